import { distance } from 'fastest-levenshtein';

const LONGEST_QUOTE = 40;

/** Text that is not valid stty. The message is fit to show to the user. */
export class SttyError extends Error {
  override readonly name = 'SttyError';

  constructor(
    message: string,
    /** The word at fault. */
    readonly word: string,
    /** The valid word that was probably meant. */
    readonly suggestion?: string,
  ) {
    super(suggestion === undefined ? message : `${message} Did you mean "${suggestion}"?`);
  }
}

/** Quotes the user's text for a message: short, and with control characters made visible. */
export function quoted(text: string): string {
  const short = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  const escape = (character: string) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
  return `"${short.replace(/[\0-\x1f\x7f-\x9f]/g, escape)}"`;
}

const sortedLetters = (word: string) => word.split('').sort().join('');

/** The candidate that `word` is most likely a misspelling of, if any is close. Case does not count. */
export function nearest(word: string, candidates: readonly string[]): string | undefined {
  const typed = word.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.min(3, Math.ceil(typed.length / 3)) + 1;
  for (const candidate of candidates) {
    const known = candidate.toLowerCase();
    if (Math.abs(known.length - typed.length) >= bestDistance) continue;
    let edits = distance(typed, known);
    // Two swapped letters count as two edits, yet are a likelier slip than any single one.
    if (edits === 2 && sortedLetters(typed) === sortedLetters(known)) edits = 0.5;
    if (edits < bestDistance) {
      best = candidate;
      bestDistance = edits;
    }
  }
  return best;
}
