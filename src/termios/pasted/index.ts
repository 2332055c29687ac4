import { SttyError } from '../errors';
import { COMMON_SPEEDS } from '../line';
import { standsAlone, takesValue } from '../vocabulary';
import { LISTING_SIGN, PROMPT, readItems, SAVED_SIGN, type Words } from './items';
import { fromQnx, QNX_SIGN } from './qnx';

export type { Words };

const PRINTING_COMMAND = /\bstty\b.{0,200}?\s(?:-[age]|--all|--save|all)\b/;
const COMMAND = /(?<![\w-])stty(?!\S)/;
export const DEVICE_OPTION =
  /(?<!\S)(?:(?:-[Ff]|--file)\s+|--file=|(?:-[Ff]|<\s*)(?=\/))(?:'[^']*'|"[^"]*"|\\.|[^\s'"\\])+/g;
const OUTPUT_SIGNS = [LISTING_SIGN, QNX_SIGN, SAVED_SIGN];

const hasOutputSign = (line: string) => OUTPUT_SIGNS.some((sign) => sign.test(line));

/** Whether the text is what stty printed, rather than words for it. */
export function looksPrinted(text: string): boolean {
  if (LISTING_SIGN.test(text) || QNX_SIGN.test(text)) return true;
  const lastBreak = text.lastIndexOf('\n');
  const hasCommandAbove = PRINTING_COMMAND.test(text.slice(0, lastBreak + 1));
  const hasPromptBelow = /\n\S*[$#%>]$/.test(text);
  return hasCommandAbove || (SAVED_SIGN.test(text) && (hasPromptBelow || PRINTING_COMMAND.test(text)));
}

/** Reads what any system's stty printed, among whatever else was copied from the screen. */
export function readPrinted(text: string): Words {
  const isQuotedMail = !/^[^>\n]/m.test(text);
  const { ours, others } = byCommand((isQuotedMail ? text.replace(/^>+/gm, '') : text).split('\n'));
  const lastOutput = ours.findLastIndex(hasOutputSign);
  const output = ours.map((line, index) => withoutCommand(line, index > lastOutput)).join('\n');
  const lines = unfoldTables(QNX_SIGN.test(output) ? fromQnx(output) : output).split('\n');
  const { words, leftOut } = readItems(lines.filter(isListed).join('\n'));
  if (words.filter((word) => word === 'speed').length > 1) {
    throw new SttyError('The text holds more than one listing. Paste only the one to use.', 'speed');
  }
  const unlisted = lines.filter((line) => !isListed(line) && !PROMPT.test(line));
  const otherLines = [...unlisted, ...others].map((line) => line.trim()).filter(Boolean);
  if (words.length + leftOut.length + otherLines.length === 0 && text.includes('stty')) {
    throw new SttyError('The text holds no settings, only a command or its error.', 'stty');
  }
  return { words, leftOut: [...leftOut, ...otherLines] };
}

/** Sets aside what another command printed, which can hold words such as `raw` too. */
function byCommand(lines: readonly string[]): Record<'ours' | 'others', string[]> {
  const sorted = { ours: [] as string[], others: [] as string[] };
  let isOthers = false;
  for (const line of lines) {
    const isOurs = COMMAND.test(line) || hasOutputSign(line);
    const isCommand = !isOurs && /(?<!<undef)[$#%>❯➜] +\S/.test(line) && !isListed(line);
    isOthers = isCommand || (isOthers && !isOurs);
    (isOthers && !PROMPT.test(line) ? sorted.others : sorted.ours).push(line);
  }
  return sorted;
}

/** Of a command that sets after the listing, its words stay. A box of one line joins the prompt and the command to the output. */
function withoutCommand(line: string, isAfterOutput: boolean): string {
  const starts = OUTPUT_SIGNS.map((sign) => line.search(sign)).filter((start) => start >= 0);
  const start = Math.min(line.length, ...starts);
  const command = COMMAND.exec(line.slice(0, start));
  if (!command) return line;
  if (!isAfterOutput || PRINTING_COMMAND.test(line)) return line.slice(start);
  const words = line.slice(command.index + command[0].length).replace(DEVICE_OPTION, '');
  return /\bspeed\b/.test(words) ? '' : words;
}

/** Prose and other commands hold words such as `echo` and `2026` too, so a line is judged as a whole. */
function isListed(line: string): boolean {
  if (LISTING_SIGN.test(line) || SAVED_SIGN.test(line) || /^[\s;]*(\w+ ?=|stty: )/.test(line)) return true;
  const words = line.match(/[^\s;]+/g) ?? [];
  const isSetting = (word: string) => standsAlone(word) || takesValue(word) || /^-[a-z]{3}/.test(word);
  if (words.length === 1 && COMMON_SPEEDS.includes(Number(words[0]))) return true;
  if (PROMPT.test(line) && !isSetting(words[0] ?? '')) return false;
  return words.filter(isSetting).length * 2 >= words.length;
}

/** On BSD and macOS, `stty -e` and a bare `stty` print a row of names above a row of values. */
function unfoldTables(text: string): string {
  const lines = text.split('\n');
  const cells = (index: number) => lines[index]?.trim().split(/\s+/) ?? [];
  for (let index = 0; index < lines.length; index++) {
    const [names, values] = [cells(index), cells(index + 1)];
    if (!names.every((name) => takesValue(name) || name === 'erase2') || names.length !== values.length) continue;
    lines[index] = names.map((name, column) => `${name} = ${values[column] ?? ''};`).join(' ');
    lines[++index] = '';
  }
  return lines.join('\n');
}
