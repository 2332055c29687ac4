const DATE = String.raw`\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d`;
/** Python puts a comma before its milliseconds, which in a row of CSV would be the first value. */
const CLOCK = String.raw`\d\d?:\d\d(?::\d\d(?:[.:]\d{1,9}|,\d{3}(?= \D))?)?(?:Z|[-+]\d\d:?\d\d| [AP]M| UTC)?`;
const WHEN = String.raw`(?:${DATE})(?:[T ]${CLOCK})?|${CLOCK}`;
const LEVEL = 'trace|debug|info|notice|warn(?:ing)?|error|critical|fatal';

const TIME = new RegExp(
  String.raw`^(?:"?(?:${WHEN})"?|\[(?:${WHEN}|\s*\d[\d:.,]*)\])(?:\s*(?:->|[,;|]|[-:](?= ))\s*|\s+|(?<=\]))`,
);
const SOURCE = new RegExp(
  [
    // ESP-IDF
    String.raw`[EWIDV] \([\d:.]+\) [^:]{1,40}:`,
    // Zephyr
    String.raw`<(?:err|wrn|inf|dbg)>(?: [\w.-]{1,64}:)?`,
    // Arduino on an ESP32
    String.raw`\[[^\]]{1,64}:\d+\] \w{1,64}\(\):`,
    // Python
    String.raw`(?:${LEVEL}):[a-z_][\w.]{0,63}:(?! )`,
    String.raw`(?:${LEVEL})(?::| -(?= )|(?= ))`,
    String.raw`\[[a-z][^\]]{0,63}\]:?`,
  ]
    .map((form) => `^${form}\\s*`)
    .join('|'),
  'i',
);
const MOST_PARTS = 6;

export interface Unprefixed {
  readonly text: string;
  readonly hadTime: boolean;
  /** There was a log level, or the name of what printed the line. */
  readonly hadSource: boolean;
}

/** Takes off what a logger puts before a message. */
export function withoutPrefix(line: string): Unprefixed {
  let [text, hadTime, hadSource] = [line, false, false];
  for (let part = 0; part < MOST_PARTS; part++) {
    const time = TIME.exec(text);
    const found = time ?? SOURCE.exec(text);
    if (!found) break;
    text = text.slice(found[0].length);
    if (time) hadTime = true;
    else hadSource = true;
  }
  return { text, hadTime, hadSource };
}
