import { re2 } from './libraries';

const LONGEST_PATTERN = 500;
/** Each search may read the rest of the line, so their number is bounded too. */
const MOST_SPANS = 16;
/** Matching time is linear in the text, and in this measure of the pattern. */
const LARGEST_PROGRAM = 1000;

export interface Pattern {
  test(line: string): boolean;
  /** Where it matches, leaving out empty matches. */
  spans(line: string): [start: number, end: number][];
}

/** RE2 never backtracks, so no pattern can hang the host. Case matters only if the pattern has a capital letter. */
export function compilePattern(source: string): Pattern {
  const tooLarge = new Error('The pattern is too large to match quickly. Shorten it, or lower its repeat counts.');
  if (source.length > LONGEST_PATTERN) throw tooLarge;
  const { RE2JS } = re2();
  let compiled;
  try {
    compiled = RE2JS.compile(source, /\p{Lu}/u.test(source.replace(/\\./g, '')) ? 0 : RE2JS.CASE_INSENSITIVE);
  } catch (error) {
    throw new Error(
      `"${source}" is not a regular expression (${error instanceof Error ? error.message : ''}). Lookaround and backreferences are not supported.`,
      { cause: error },
    );
  }
  if (compiled.programSize() > LARGEST_PROGRAM) throw tooLarge;
  return {
    test: (line) => compiled.test(line),
    spans(line) {
      const spans: [number, number][] = [];
      for (const matcher = compiled.matcher(line); spans.length < MOST_SPANS && matcher.find();) {
        if (matcher.end() > matcher.start()) spans.push([matcher.start(), matcher.end()]);
      }
      return spans;
    },
  };
}
