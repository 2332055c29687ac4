/** ESC, the C1 controls that open a sequence, the shifts, and what noise and its end look like. */
const NOTABLE = /[\x1b\x90\x98\x9b\x9d-\x9f\x0e\x0f\ufffd]/g;
const NOTABLE_OR_NEWLINE = /[\x1b\x90\x98\x9b\x9d-\x9f\x0e\x0f\ufffd\n]/g;
const NOTABLE_IN_ASCII = ['\x1b', '\x0e', '\x0f'];

const CSI = String.raw`(?:\x1b\[|\x9b)[\x20-\x3f]{0,256}`;
const STRING = String.raw`(?:\x1b[P\]X^_]|[\x90\x98\x9d-\x9f])`;
const SHORT = String.raw`\x1b(?![[P\]X^_])[\x20-\x2f]{0,4}`;

function grammar(stringBody: string) {
  return {
    whole: new RegExp(
      String.raw`${CSI}[\x40-\x7e]|${STRING}${stringBody}(?:\x07|\x9c|\x1b\\)|${SHORT}[\x30-\x7e]`,
      'y',
    ),
    begun: new RegExp(String.raw`(?:${CSI}|${STRING}${stringBody}\x1b?|${SHORT})$`, 'y'),
  };
}

/** From a device, a title or link is short and on one line. A program may send whole images. */
const DEVICE = grammar(String.raw`[^\x00-\x1f\x9c\ufffd]{0,4096}`);
const PROGRAM = grammar(String.raw`[^\x07\x18\x1a\x1b\x9c]{0,1048576}`);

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

  /** The same as `filter`, and much quicker on text with no sequence in it. */
  filterAscii(chunk: string): string {
    if (this.held || this.repair || NOTABLE_IN_ASCII.some((character) => chunk.includes(character)))
      return this.filter(chunk);
    this.position += chunk.length;
    return chunk;
  }

  filter(chunk: string): string {
    const text = this.held + chunk;
    this.held = '';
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

function matchAt(pattern: RegExp, text: string, start: number): string | undefined {
  pattern.lastIndex = start;
  return pattern.exec(text)?.[0];
}
