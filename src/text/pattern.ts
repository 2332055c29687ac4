import type { RE2JS } from 're2js';
import { re2 } from './libraries';
import { nativePattern, type NativePattern } from './native-pattern';

const LONGEST_PATTERN = 500;
/** Each search may read the rest of the line, so their number is bounded too. */
const MOST_SPANS = 16;
/** Matching time is linear in the text, and in this measure of the pattern. */
const LARGEST_PROGRAM = 1000;

export class Pattern {
  constructor(
    private readonly linear: RE2JS,
    private readonly native: NativePattern | undefined,
  ) {}

  isQuickOn(line: string): boolean {
    return this.quickFor(line) !== undefined;
  }

  test(line: string): boolean {
    return (this.quickFor(line) ?? this.linear).test(line);
  }

  /** Adds the start and the end of each match that is not empty. */
  addSpans(line: string, spans: number[]): void {
    const full = spans.length + 2 * MOST_SPANS;
    const expression = this.quickFor(line);
    if (expression) {
      for (let match; spans.length < full && (match = expression.exec(line));) {
        if (match[0] !== '') spans.push(match.index, expression.lastIndex);
        else expression.lastIndex += (line.codePointAt(match.index) ?? 0) > 0xffff ? 2 : 1;
      }
      return;
    }
    for (const matcher = this.linear.matcher(line); spans.length < full && matcher.find();) {
      if (matcher.end() > matcher.start()) spans.push(matcher.start(), matcher.end());
    }
  }

  private quickFor(line: string): RegExp | undefined {
    const { native } = this;
    if (!native || line.length > native.longestLine) return undefined;
    native.expression.lastIndex = 0;
    return native.expression;
  }
}

/**
 * RE2 never backtracks, and takes over wherever that could be slow, so no pattern can hang the host.
 * Case matters only if the pattern has a capital letter.
 */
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
  return new Pattern(compiled, nativePattern(source, ignoresCase));
}
