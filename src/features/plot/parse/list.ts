import { NUMBER, type Cell, type Row } from './row';

/** U+FFFD is what a degree or micro sign in another encoding becomes. */
const WORD = String.raw`[\p{L}\p{N}_.()[\]/%°^\ufffd-]{0,31}`;
/** A supply such as 5V, 3.3V or -12V, but not a date or an address. */
const RAIL = String.raw`[-+]?(?:[1-9]\d{0,2}(?:\.\d{1,2})?|0\.\d{1,2})\p{L}`;
const LABEL = String.raw`(?:[\p{L}_]|${RAIL})${WORD}(?: (?![([]\d)[\p{L}\p{N}_([]${WORD}){0,2}`;
const UNIT_START = String.raw`[\p{L}%‰°℃℉\ufffd]|[*']\p{L}`;
const UNIT_PART = String.raw`[\p{L}%°/²³·*⁻¹\ufffd]|\^-?\d|(?<=[ms])[23]`;
const UNIT = [
  String.raw`(?:°|deg|degrees) [CF]`,
  String.raw`[([](?:${UNIT_START})(?:${UNIT_PART}){0,11}[)\]]`,
  String.raw`(?:${UNIT_START})(?:${UNIT_PART}){0,5}`,
  // A long word may be the start of the next label.
  String.raw`(?:${UNIT_START})(?:${UNIT_PART}){6,11}(?= ?[,;|\t]|  |$)`,
].join('|');
/** `23,5`, unless a third number makes it a list. */
const WITH_COMMA = String.raw`[-+]?\d+,\d+(?!,[-+.\d]+(?![\p{L}\d.]))`;
/** The look ahead tells a unit from the next label. */
const LABELLED = String.raw`(${LABEL})\s{0,8}[:=]\s{0,16}(?:(${WITH_COMMA})|(${NUMBER}))( ?(?:${UNIT})(?!\s*[:=]))?`;
const FIELD = new RegExp(String.raw`(?:${LABELLED}|(${NUMBER}))([\s,;|]+|$)`, 'iuy');

const LOG_LEVEL =
  /\b(?:error|errno|err|warn(?:ing)?|wrn|info?|debug|dbg|panic|trace|fatal|critical|notice|fail(?:ed|ure)?)(?: (?:code|number|no))?$/i;
const SPACED_WORD = /^ [a-z]{2,}$/i;
const KNOWN_UNIT =
  /^ (?:[numckh]?(?:[msgvawnlc]|hz|pa|bar|ohms?|rad|sec|[aw]h|nm)|deg(?:rees|[cf])?|db[am]?|rpm|ppm|lsb|psi|px|in|ft|min|steps|counts|ticks)$/i;
/** `23,5;40`, or `23,5 40,2`: the commas are not what parts the numbers. */
const COMMA_NUMBERS = /^[-+]?\d+(?:,\d+)?(?: *[;\t|][\s;]*[-+]?\d+(?:,\d+)?)+;?$|^[-+]?\d+,\d+(?: +[-+]?\d+,\d+)+$/;
const MAYBE_THOUSANDS = /^[-+]?[1-9]\d{0,2},\d{3}$/;

const DECIMAL_COMMA = 'A number such as "23,5" is read as 23.5. If it is two values, print a space after the comma.';
const THOUSANDS =
  'A value such as "1,234" is left out, since it may be 1.234, 1234 or two values. Print it with a point or no comma.';

/** Numbers with or without labels, and nothing else. What is surely a message has no cells. */
export function parseList(text: string): Row | undefined {
  if (text.includes(',') && COMMA_NUMBERS.test(text)) {
    const row = parseList(text.replaceAll(',', '.'));
    return row && { ...row, doubt: DECIMAL_COMMA };
  }
  const start = /^[\s,;|]*/.exec(text)?.[0] ?? '';
  if (start === text) return undefined;
  // A leading bar is a table's border.
  const cells = gaps(start.replace('|', ''), 0);
  let doubt: string | undefined;
  for (FIELD.lastIndex = start.length; FIELD.lastIndex < text.length;) {
    const match = FIELD.exec(text);
    if (!match) return undefined;
    const [, name, withComma, labelled, unit, bare, separator = ''] = match;
    if (name && unit && isLogMessage(name, labelled ?? '', unit)) return { cells: [] };
    if (withComma === undefined) cells.push({ name, value: Number(labelled ?? bare) });
    else {
      const isUnclear = MAYBE_THOUSANDS.test(withComma);
      cells.push({ name, value: isUnclear ? NaN : Number(withComma.replace(',', '.')) });
      doubt = isUnclear ? THOUSANDS : (doubt ?? DECIMAL_COMMA);
    }
    if (separator.length > 1) cells.push(...gaps(separator, 1));
  }
  return { cells, doubt };
}

/** `error: 404 found` is a message. A control loop's `error: 3 mm` or `error: 0.5 inches` is a value. */
function isLogMessage(label: string, value: string, unit: string): boolean {
  if (/^err/i.test(label) && value.includes('.')) return false;
  const word = unit.replace(/^ ?[([](.*)[)\]]$/, ' $1');
  return LOG_LEVEL.test(label) && SPACED_WORD.test(word) && !KNOWN_UNIT.test(word);
}

/** Each mark beyond those expected stands for an empty cell. Spaces and tabs may be padding, and never do. */
function gaps(separator: string, expected: number): Cell[] {
  const marks = separator.replace(/\s/g, '').length;
  return marks > expected ? Array.from({ length: marks - expected }, () => ({ value: NaN })) : [];
}
