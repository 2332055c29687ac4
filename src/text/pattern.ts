import { re2 } from './libraries';
import { nativePattern } from './native-pattern';

const LONGEST_PATTERN = 500;
/** Each search may read the rest of the line, so their number is bounded too. */
const MOST_SPANS = 16;
/** Matching time is linear in the text, and in this measure of the pattern. */
const LARGEST_PROGRAM = 1000;

type Span = readonly [start: number, end: number];
const NO_SPANS: readonly Span[] = [];

export interface Pattern {
  isQuickOn(line: string): boolean;
  test(line: string): boolean;
  /** Where it matches, leaving out empty matches. */
  spans(line: string): readonly Span[];
}

/** RE2 never backtracks, and takes over wherever that could be slow, so no pattern can hang the host. Case matters only if the pattern has a capital letter. */
export function compilePattern(source: string): Pattern {
  const tooLarge = new Error('The pattern is too large to match quickly. Shorten it, or lower its repeat counts.');
  if (source.length > LONGEST_PATTERN) throw tooLarge;
  const { RE2JS } = re2();
  const ignoresCase = !/\p{Lu}/u.test(source.replace(/\\./g, ''));
  let compiled;
  try {
    compiled = RE2JS.compile(source, ignoresCase ? RE2JS.CASE_INSENSITIVE : 0);
  } catch (error) {
    throw new Error(
      `"${source}" is not a regular expression (${error instanceof Error ? error.message : ''}). Lookaround and backreferences are not supported.`,
      { cause: error },
    );
  }
  if (compiled.programSize() > LARGEST_PROGRAM) throw tooLarge;
  const native = nativePattern(source, ignoresCase);
  const quickFor = (line: string) => (native && line.length <= native.longestLine ? native.expression : undefined);
  return {
    isQuickOn: (line) => quickFor(line) !== undefined,
    test(line) {
      const expression = quickFor(line);
      if (expression) expression.lastIndex = 0;
      return (expression ?? compiled).test(line);
    },
    spans(line) {
      const expression = quickFor(line);
      if (expression) return nativeSpans(expression, line);
      const spans: Span[] = [];
      for (const matcher = compiled.matcher(line); spans.length < MOST_SPANS && matcher.find();) {
        if (matcher.end() > matcher.start()) spans.push([matcher.start(), matcher.end()]);
      }
      return spans;
    },
  };
}

function nativeSpans(expression: RegExp, line: string): readonly Span[] {
  let spans: Span[] | undefined;
  expression.lastIndex = 0;
  for (let match; (spans?.length ?? 0) < MOST_SPANS && (match = expression.exec(line));) {
    if (match[0] !== '') (spans ??= []).push([match.index, expression.lastIndex]);
    else expression.lastIndex += (line.codePointAt(match.index) ?? 0) > 0xffff ? 2 : 1;
  }
  return spans ?? NO_SPANS;
}
