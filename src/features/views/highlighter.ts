import type { TextLine } from '../../text/lines';
import { compilePattern } from '../../text/pattern';
import type { Run } from '../../text/row';
import { PLAIN, restyled } from '../../text/style';
import { COLORS, type Highlight } from './settings';

const LONGEST_SEARCHED = 1024;
/** Rules that a line has no time left for are passed over. */
const LINE_BUDGET_MS = 10;

/** Returns a function that gives a line's runs with its matches coloured: the same array, if there is none. */
export function createHighlighter(highlights: readonly Highlight[]): (line: TextLine) => readonly Run[] {
  const rules = highlights.map(({ pattern, color }) => ({
    pattern: compilePattern(pattern),
    parameters: `1;${31 + COLORS.indexOf(color)}`,
  }));

  return (line) => {
    const text = line.text.length > LONGEST_SEARCHED ? line.text.slice(0, LONGEST_SEARCHED) : line.text;
    let matches: { start: number; end: number; parameters: string }[] | undefined;
    let deadline: number | undefined;
    for (const { pattern, parameters } of rules) {
      // Looking at the clock takes longer than a quick search.
      if (!pattern.isQuickOn(text) && performance.now() > (deadline ??= performance.now() + LINE_BUDGET_MS)) break;
      for (const span of pattern.spans(text)) (matches ??= []).push({ start: span[0], end: span[1], parameters });
    }
    if (!matches) return line.runs;

    const runs: Run[] = [];
    for (let at = 0, own = 0; at < line.text.length;) {
      if (line.runs[own + 1]?.at === at) own++;
      let next = line.runs[own + 1]?.at ?? line.text.length;
      let parameters: string | undefined;
      for (const match of matches) {
        // An earlier rule wins.
        if (match.start <= at && at < match.end) parameters ??= match.parameters;
        if (match.end > at) next = Math.min(next, match.start > at ? match.start : match.end);
      }
      const style = line.runs[own]?.style ?? PLAIN;
      runs.push({ at, style: parameters ? restyled(style, parameters) : style });
      at = next;
    }
    return runs;
  };
}
