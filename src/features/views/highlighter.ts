import { compilePattern } from '../../text/pattern';
import { ESCAPE_SEQUENCE, withoutEscapes } from '../../text/sequences';
import { COLORS, type Highlight } from './settings';

const LONGEST_SEARCHED = 1024;
/** Rules that a line has no time left for are passed over. */
const LINE_BUDGET_MS = 10;
const SETS_STYLE = /^\x1b\[[\d;:]*m$/;

/** Returns a function that colours the matches in `line`, and gives back its part from `from` on. */
export function createHighlighter(highlights: readonly Highlight[]): (line: string, from: number) => string {
  const rules = highlights.map(({ pattern, color }) => ({
    pattern: compilePattern(pattern),
    style: `\x1b[1;${31 + COLORS.indexOf(color)}m`,
  }));

  /** The style of each character. An earlier rule wins. */
  function stylesOf(plain: string): (string | undefined)[] {
    const styles: (string | undefined)[] = [];
    const deadline = performance.now() + LINE_BUDGET_MS;
    for (const [index, { pattern, style }] of rules.entries()) {
      if (index > 0 && performance.now() > deadline) break;
      for (const [start, end] of pattern.spans(plain)) for (let at = start; at < end; at++) styles[at] ??= style;
    }
    return styles;
  }

  return (line, from) => {
    const styles = rules.length === 0 ? [] : stylesOf(withoutEscapes(line).slice(0, LONGEST_SEARCHED));
    if (styles.length === 0) return line.slice(from);

    // A match is over when the device's own style is back.
    let [result, deviceStyle, inLine, inPlain] = ['', '\x1b[0m', 0, 0];
    for (const [index, part] of line.split(ESCAPE_SEQUENCE).entries()) {
      const isEscape = index % 2 === 1;
      if (isEscape && SETS_STYLE.test(part)) deviceStyle += part;
      let current: string | undefined;
      for (let at = 0; at < part.length; at++, inLine++) {
        const style = isEscape ? undefined : styles[inPlain++];
        if (inLine < from) continue;
        if (style !== current) result += style ?? deviceStyle;
        current = style;
        result += part.charAt(at);
      }
      if (current) result += deviceStyle;
    }
    return result;
  };
}
