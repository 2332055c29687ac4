import { withoutEscapes } from '../../text/sequences';

export type Reading = readonly [name: string, value: number];

const NUMBER = String.raw`[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|nan|inf|ovf)`;
const WORD = String.raw`[\p{L}\p{N}_.()[\]/%°-]{0,31}`;
const LABEL = String.raw`[\p{L}_]${WORD}(?: (?![([]\d)[\p{L}\p{N}_([]${WORD}){0,2}`;
/** Not the next label, which a colon follows. */
const UNIT = String.raw` ?[\p{L}%°][\p{L}%°/²³]{0,5}(?!\s*[:=])`;
const END = String.raw`(?:[\s,;|]+|$)`;
const FIELD = new RegExp(String.raw`(?:(${LABEL})\s{0,8}[:=]\s{0,16}(${NUMBER})(?:${UNIT})?|(${NUMBER}))${END}`, 'iuy');
/** `>name:value`, with an optional timestamp before the value, and unit and flags after it. */
const TELEPLOT = new RegExp(String.raw`^>([^:|]{1,64}):(?:[\d.]+:)?\s*(${NUMBER})\s*(?:§[^|]*)?(?:\|(.*))?$`, 'iu');
const NOT_A_TIME_SERIES = /\b(?:xy|t|np)\b/;

/** The numbers on one line. A line with anything else on it has none, so that a log message is never plotted. */
export function parseLine(raw: string): Reading[] {
  const line = withoutEscapes(raw).trim();
  const readings = line.startsWith('>') ? teleplotReadings(line) : plainReadings(line);
  return readings.filter(([, value]) => Number.isFinite(value));
}

function teleplotReadings(line: string): Reading[] {
  const [, name, value, flags = ''] = TELEPLOT.exec(line) ?? [];
  return name === undefined || NOT_A_TIME_SERIES.test(flags) ? [] : [[name.trim(), Number(value)]];
}

function plainReadings(line: string): Reading[] {
  const readings: Reading[] = [];
  for (FIELD.lastIndex = 0; FIELD.lastIndex < line.length;) {
    const match = FIELD.exec(line);
    if (!match) return [];
    const [, label, labelled, bare] = match;
    readings.push([label ?? `value ${readings.length + 1}`, Number(labelled ?? bare)]);
  }
  return readings;
}
