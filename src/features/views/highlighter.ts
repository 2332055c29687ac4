import { compilePattern } from '../../text/pattern';
import type { RowContent, Run } from '../../text/row';
import { PLAIN, restyled } from '../../text/style';
import { COLORS, type Highlight } from './settings';

type StyledText = Pick<RowContent, 'text' | 'runs'>;

const LONGEST_SEARCHED = 1024;
/** Rules that a line has no time left for are passed over. */
const LINE_BUDGET_MS = 10;

/** Returns a function that gives a line's runs with its matches coloured: the same array, if there is none. */
export function createHighlighter(highlights: readonly Highlight[]): (line: StyledText) => readonly Run[] {
  const rules = highlights.map(({ pattern, color }) => ({
    pattern: compilePattern(pattern),
    parameters: `1;${31 + COLORS.indexOf(color)}`,
  }));

  // Used again for each line: the start and end of each match, and the parameters of its rule.
  const spans: number[] = [];
  const colors: string[] = [];

  return (line) => {
    const text = line.text.length > LONGEST_SEARCHED ? line.text.slice(0, LONGEST_SEARCHED) : line.text;
    let deadline: number | undefined;
    for (const { pattern, parameters } of rules) {
      // Looking at the clock takes longer than a quick search.
      if (!pattern.isQuickOn(text) && performance.now() > (deadline ??= performance.now() + LINE_BUDGET_MS)) break;
      pattern.addSpans(text, spans);
      while (2 * colors.length < spans.length) colors.push(parameters);
    }
    if (spans.length === 0) return line.runs;
    const runs = colored(line, spans, colors);
    // Setting the length would free their memory.
    while (spans.pop() !== undefined) colors.pop();
    return runs;
  };
}

/** An earlier match wins. */
function colored({ text, runs: own }: StyledText, spans: readonly number[], colors: readonly string[]): Run[] {
  const runs: Run[] = [];
  for (let at = 0, index = 0; at < text.length;) {
    const style = own[index]?.style ?? PLAIN;
    const runEnd = index + 1 < own.length ? (own[index + 1]?.at ?? 0) : text.length;
    let next = runEnd;
    let color: string | undefined;
    for (let match = 0; match < colors.length; match++) {
      const start = spans[2 * match] ?? 0;
      const end = spans[2 * match + 1] ?? 0;
      if (start <= at && at < end) color ??= colors[match];
      if (end > at) next = Math.min(next, start > at ? start : end);
    }
    runs.push({ at, style: color ? restyled(style, color) : style });
    at = next;
    if (at === runEnd) index++;
  }
  return runs;
}
