import { styleEnd } from './style';

/** ESC, the C1 controls that open a sequence, the shifts, and what noise and its end look like. */
const NOTABLE = /[\x1b\x90\x98\x9b\x9d-\x9f\x0e\x0f\ufffd]/g;
const NOTABLE_OR_NEWLINE = /[\x1b\x90\x98\x9b\x9d-\x9f\x0e\x0f\ufffd\n]/g;
const NOTABLE_BEYOND_ASCII = Array.from('\x90\x98\x9b\x9d\x9e\x9f\ufffd');
const LONGEST_PARAMETERS = 256;

const CSI = String.raw`(?:\x1b\[|\x9b)[\x20-\x3f]{0,${LONGEST_PARAMETERS}}`;
const STRING = String.raw`(?:\x1b[P\]X^_]|[\x90\x98\x9d-\x9f])`;
const SHORT = String.raw`\x1b(?![[P\]X^_])[\x20-\x2f]{0,4}`;

/** No string holds a character that opens another, as in the terminal. So no character is scanned for two of them. */
function grammar(notInString: string, longestString: number) {
  const stringBody = `[^${notInString}]{0,${longestString}}`;
  return {
    longestString,
    endsString: new RegExp(`[${notInString}]`),
    whole: new RegExp(
      String.raw`${CSI}[\x40-\x7e]|${STRING}${stringBody}(?:\x07|\x9c|\x1b\\)|${SHORT}[\x30-\x7e]`,
      'y',
    ),
    begun: new RegExp(String.raw`(?:${CSI}|${STRING}${stringBody}\x1b?|${SHORT})$`, 'y'),
  };
}

/** From a device, a title or link is short and on one line. A program may send whole images. */
const DEVICE = grammar(String.raw`\x00-\x1f\x80-\x9f\ufffd`, 4096);
const PROGRAM = grammar(String.raw`\x07\x18\x1a\x1b\x80-\x9f`, 1024 * 1024);

const OPENS_STRING = new RegExp(`^${STRING}`);
const CHANGES_CHARACTER_SET = /^\x1b(?:[()*+\-./%]|[no|}~])/;
const CLEARS_OR_ASKS = /^\x1b[cZ]$/;
/** An escape this soon after an undecodable byte is taken to be part of the same noise. */
const NOISE_REACH = 32;
const PLAIN_CHARACTER_SET = '\x0f\x1b(B';
/** DECSTR: default colours, character set, margins and modes, with the text and the cursor left as they are. */
export const SOFT_RESET = '\x1b[!p';

/**
 * Lets only whole escape sequences through, so that the terminal is never left inside one: text cannot vanish
 * into an unterminated string, and our own sequences are safe between any two writes.
 * For a device it also undoes what line noise does to the terminal's state.
 */
export class EscapeGuard {
  private readonly grammar;
  private held = '';
  /** Whether `held` is a string that has not begun to end. */
  private holdsString = false;
  /** Characters seen before `held`, and the position of the last undecodable byte among them. */
  private position = 0;
  private noiseAt = Number.NEGATIVE_INFINITY;
  private stateChanged = false;
  private shifted = false;
  /** Full-screen programs draw boxes in another character set. They can be told by switching back themselves. */
  private switchesBack = false;
  private repair = '';

  constructor(
    private readonly expectsNoise: boolean,
    private readonly statusRequested: () => void,
  ) {
    this.grammar = expectsNoise ? DEVICE : PROGRAM;
  }

  /** Whether `settle` has anything to do. */
  get isUnsettled(): boolean {
    return this.expectsNoise && (this.held !== '' || this.repair !== '');
  }

  /** Searching for each of a few characters is quicker than one pattern for them all. */
  filterAny(chunk: string): string {
    return NOTABLE_BEYOND_ASCII.some((character) => chunk.includes(character))
      ? this.filter(chunk)
      : this.filterAscii(chunk);
  }

  /** The same as `filter`, and much quicker on text with no sequence in it but colours. */
  filterAscii(chunk: string): string {
    const isNearNoise = this.position - this.noiseAt <= NOISE_REACH;
    if (this.repair || isNearNoise || chunk.includes('\x0e') || chunk.includes('\x0f')) return this.filter(chunk);
    // Only the ends of a chunk can cut a colour in two.
    const head = this.held ? chunk.slice(0, chunk.indexOf('m') + 1) : '';
    const start = head ? this.filter(head) : '';
    const lastEscape = chunk.includes('\x1b', head.length) ? chunk.lastIndexOf('\x1b') : chunk.length;
    const body = chunk.slice(head.length, lastEscape);
    if (this.held || this.isUnsettled || !hasOnlyColours(body)) return start + this.filter(chunk.slice(head.length));
    this.stateChanged ||= this.expectsNoise && body.includes('\x1b');
    this.position += body.length;
    return start + body + this.filter(chunk.slice(lastEscape));
  }

  filter(chunk: string): string {
    // A long string that comes in small pieces is not scanned again for each.
    const { longestString, endsString } = this.grammar;
    if (this.holdsString && this.held.length + chunk.length <= longestString && !endsString.test(chunk)) {
      this.held += chunk;
      return '';
    }
    const text = this.held + chunk;
    this.held = '';
    this.holdsString = false;
    let [result, copied, at] = ['', 0, 0];
    const replace = (start: number, end: number, replacement: string) => {
      result += text.slice(copied, start) + replacement;
      copied = end;
    };
    for (;;) {
      const search = this.repair ? NOTABLE_OR_NEWLINE : NOTABLE;
      search.lastIndex = at;
      if (!search.test(text)) break;
      const start = search.lastIndex - 1;
      const character = text.charAt(start);
      at = start + 1;
      if (character === '\n') replace(start, start, this.takeRepair());
      else if (character === '\ufffd') this.noteNoise(start);
      else if (character === '\x0e' || character === '\x0f') this.noteShift(character === '\x0e');
      else {
        const sequence = matchAt(this.grammar.whole, text, start);
        if (sequence) {
          at = start + sequence.length;
          if (!this.admit(sequence, start)) replace(start, at, '');
        } else if (matchAt(this.grammar.begun, text, start)) {
          this.held = text.slice(start);
          this.holdsString = OPENS_STRING.test(this.held) && !this.held.endsWith('\x1b');
          break;
        } else replace(start, at, '');
      }
    }
    this.position += text.length - this.held.length;
    return result + text.slice(copied, text.length - this.held.length);
  }

  /** Call when the line has gone quiet, or bytes were skipped: gives up on a sequence that never ended. */
  settle(): string {
    let text = '';
    while (this.held) {
      const rest = this.held.slice(1);
      this.held = '';
      this.holdsString = false;
      text += this.filter(rest);
    }
    return this.takeRepair() + text;
  }

  private admit(sequence: string, start: number): boolean {
    if (sequence === '\x1b[5n') this.statusRequested();
    if (!this.expectsNoise) return true;
    const inNoise = this.position + start - this.noiseAt <= NOISE_REACH;
    if (inNoise && CLEARS_OR_ASKS.test(sequence)) return false;
    if (CHANGES_CHARACTER_SET.test(sequence)) this.noteShift(sequence !== '\x1b(B');
    this.stateChanged = true;
    if (inNoise) this.repair = SOFT_RESET;
    return true;
  }

  private noteShift(away: boolean): void {
    this.shifted = away;
    if (!away) this.switchesBack = true;
    else if (this.expectsNoise && !this.switchesBack) this.repair ||= PLAIN_CHARACTER_SET;
  }

  private noteNoise(start: number): void {
    if (!this.expectsNoise) return;
    this.noiseAt = this.position + start;
    this.switchesBack = false;
    if (this.stateChanged || this.shifted) this.repair = SOFT_RESET;
  }

  private takeRepair(): string {
    const { repair } = this;
    if (repair) this.shifted = false;
    if (repair === SOFT_RESET) this.stateChanged = false;
    this.repair = '';
    return repair;
  }
}

/** Whether every ESC begins a whole change of colour. A pattern for this is twice as slow on a coloured log. */
function hasOnlyColours(text: string): boolean {
  for (let at = text.indexOf('\x1b'); at >= 0; at = text.indexOf('\x1b', at)) {
    const start = at;
    at = styleEnd(text, start);
    if (at === start || at - start > LONGEST_PARAMETERS + '\x1b[m'.length) return false;
  }
  return true;
}

function matchAt(pattern: RegExp, text: string, start: number): string | undefined {
  pattern.lastIndex = start;
  return pattern.exec(text)?.[0];
}
