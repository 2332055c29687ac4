import { parseObject } from './json';
import { parseList } from './list';
import { withoutPrefix } from './prefix';
import type { Row } from './row';
import { parseTeleplot } from './teleplot';

const IN_BRACKETS = /^(?:\((.*)\)|\[(.*)\]|\{(.*)\}|<(.*)>),?$/;
const NAMED_TUPLE = /^([\p{L}_][\p{L}\p{N}_ ]{0,31})[:=] *[([]([^:=]*)[)\]]$/u;
/** A driver or a function, after the rest of a prefix. */
const TAG = /^[a-z_][\w.()-]{0,63}: +/i;

/** The values on one trimmed line. A line with anything else after its prefix has none, so that prose is never plotted. */
export function parseLine(line: string): Row | undefined {
  const whole = parseValues(line);
  if (whole) return whole;
  const { text, hadTime, hadSource } = withoutPrefix(line);
  if (text === line) return afterBareTag(line);
  // The prefix has taken the only sign that commas do not part the values.
  const isDecimal = line.slice(0, -text.length).trimEnd().endsWith(';') && /^[-+]?\d+,\d+$/.test(text);
  const row = parseValues(isDecimal ? text.replace(',', '.') : text) ?? parseValues(text.replace(TAG, ''));
  // One number by itself in a log message is more often a code or a count than a measurement.
  if (!row || (hadSource && row.cells.length === 1 && row.cells[0]?.name === undefined)) return undefined;
  return { ...row, isTimed: hadTime };
}

/** `bme280: temp=21`. Only `name=value` will do, since much prose has a word and a colon before a number. */
function afterBareTag(line: string): Row | undefined {
  const row = TAG.test(line) && line.includes('=') ? parseList(line.replace(TAG, '')) : undefined;
  return row?.cells.every(({ name }) => name !== undefined) ? row : undefined;
}

function parseValues(text: string): Row | undefined {
  // Other plotters take `>a:1,b:2`. Without a label, `>` is a prompt.
  if (text.startsWith('>'))
    return parseTeleplot(text) ?? (/^>\w+:[^|]*$/.test(text) ? parseList(text.slice(1)) : undefined);
  const [, name, items] = NAMED_TUPLE.exec(text) ?? [];
  if (name && items) {
    const row = parseList(items.trim());
    return row && { ...row, cells: row.cells.map(({ value }, index) => ({ name: `${name.trim()}[${index}]`, value })) };
  }
  const inside = IN_BRACKETS.exec(text)?.slice(1).join('');
  return parseObject(text) ?? parseList(inside?.trim() ?? text);
}
