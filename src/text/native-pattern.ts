// JavaScript's own engine is tens of times quicker than RE2's port, but it backtracks. For a simple pattern, the
// most that this can cost is known from the length of the line.

const MOST_STEPS = 1_000_000;
const ESCAPED_MARK = String.raw`\\[ -/:-@[-\x60{-~]`;
const IN_CLASS = String.raw`(?:[0-9A-Za-z]-[0-9A-Za-z]|[ !-,.-Z_-~^]|\\[dw]|${ESCAPED_MARK})`;
const TOKEN = new RegExp(
  String.raw`(?<atom>[^\\^$.|?*+()[\]{}]|\.|\\[dDwWsSt]|${ESCAPED_MARK}|\[\^?(?!\^)${IN_CLASS}+-?\])` +
    String.raw`(?:(?<many>[*+]|\{\d+,\})|(?<optional>\?)|\{(?<least>\d+)(?:,(?<most>\d+))?\})?` +
    String.raw`|(?<mark>[$^|]|\\b|\((?:\?:)?|\)\??)`,
  'guy',
);
const SPELLED_OTHERWISE: Partial<Record<string, string>> = { '\\s': '[ \\t\\n\\f\\r]', '\\S': '[^ \\t\\n\\f\\r]' };

export interface NativePattern {
  /** Global. */
  readonly expression: RegExp;
  /** Up to this length, no line takes it long. */
  readonly longestLine: number;
}

/** For a valid RE2 pattern. Undefined unless it is so simple that it means the same to both engines. */
export function nativePattern(source: string, ignoresCase: boolean): NativePattern | undefined {
  // For each open group: the ways through its branches so far, and through the one being read.
  const groups = [{ before: 0, ways: 1 }];
  let [length, loops] = [0, 0];
  for (const { 0: token, groups: parts = {} } of source.matchAll(TOKEN)) {
    const { many, optional, least, most = least, mark = '' } = parts as Partial<Record<string, string>>;
    const closed = mark.startsWith(')') ? groups.pop() : undefined;
    const group = groups.at(-1);
    if (!group) return undefined;
    length += token.length;
    if (many) loops++;
    if (optional) group.ways *= 2;
    if (most) group.ways *= Number(most) * (Number(most) - Number(least) + 1) || 1;
    if (closed) group.ways *= closed.before + closed.ways + Number(mark === ')?');
    if (mark === '|') {
      group.before = group.before + group.ways;
      group.ways = 1;
    }
    if (mark.startsWith('(')) groups.push({ before: 0, ways: 1 });
  }
  const [{ before, ways } = { before: 0, ways: 1 }] = groups;
  if (length < source.length) return undefined;

  // Unicode mode allows few marks to be escaped.
  const spell = (escape: string) =>
    SPELLED_OTHERWISE[escape] ?? (/[a-z]/i.test(escape) ? escape : `\\x${escape.charCodeAt(1).toString(16)}`);
  try {
    const expression = new RegExp(source.replace(/\\./g, spell), ignoresCase ? 'gisu' : 'gsu');
    return { expression, longestLine: Math.floor((MOST_STEPS / (before + ways)) ** (1 / (loops + 1))) };
  } catch {
    return undefined;
  }
}
