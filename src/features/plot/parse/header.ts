import { withoutPrefix } from './prefix';
import type { Row } from './row';

/** The first that a line has parts its names. A unit in brackets stays with its name. */
const SEPARATORS = [/[,;|]/, /\t+/, / {2,}/, / (?![([])/];
const NAME = /^(?=.*\p{L})[\p{L}\p{N}_+-][\p{L}\p{N}_ .()[\]/%°^*\ufffd-]{0,39}$/u;
const PROSE =
  /\.$|\b(?:hello|ready|ok|done|start(?:ing|ed)|init(?:iali[sz]\w+)?|boot(?:ing|ed)|connect(?:ing|ed)|calibrat(?:ing|ed)|wait(?:ing)?|complete|found|failed|warning|the|is|not)\b/i;
const LONG_WORD = /(?:^| )\p{L}{4,}(?: |$)/u;

interface Candidate {
  readonly names: readonly string[];
  /** Plain words with spaces between them are as likely to be a message. */
  readonly mayBeProse: boolean;
  readonly hasSpace: boolean;
}

const TAKEN = 'The series are named by the words before the first row. If those were a message, press Clear.';
const NOT_TAKEN =
  'Words before a row were taken for a message. If they are a header, print commas and no spaces between them.';

/** Names the columns of unlabelled rows by a line of as many names before them. */
export class Header {
  private current: Candidate | undefined;
  private candidate: Candidate | undefined;
  private lastWidth = 0;

  constructor(private readonly tell: (doubt: string) => void) {}

  /** Takes a line that has no values. */
  consider(line: string): void {
    const found = candidateIn(withoutPrefix(line).text.replace(/^(?:#|\/\/|\|)\s*|[,;|]$/g, ''));
    // Messages may come between a clear header and its first row.
    if (found?.mayBeProse === false || this.candidate?.mayBeProse !== false) this.candidate = found;
  }

  namesFor(row: Row, line: string): readonly string[] {
    if (row.cells.some(({ name }) => name !== undefined)) return [];
    const { candidate } = this;
    if (candidate && fitted(candidate, row, line) && candidate.names.join() !== this.current?.names.join()) {
      const isAmongRows = row.cells.length === this.lastWidth;
      const isPartedOtherwise = candidate.mayBeProse && /[,;|]/.test(line);
      if (isAmongRows ? candidate.hasSpace : isPartedOtherwise) {
        // Among rows with commas, plain words are no doubtful case.
        if (!(isAmongRows && isPartedOtherwise)) this.tell(NOT_TAKEN);
      } else {
        this.current = candidate;
        if (candidate.mayBeProse) this.tell(TAKEN);
      }
    }
    this.candidate = undefined;
    this.lastWidth = row.cells.length;
    return (this.current && fitted(this.current, row, line)) ?? [];
  }

  /** A device prints its header once, so a clear one is kept. */
  forgetDoubtful(): void {
    if (this.current?.mayBeProse) this.current = undefined;
    this.lastWidth = 0;
  }
}

function candidateIn(text: string): Candidate | undefined {
  const separator = SEPARATORS.find((candidate) => candidate.test(text));
  if (!separator) return undefined;
  const names = text.split(separator).map((name) => name.trim().replace(/^"(.*)"$/, '$1'));
  if (new Set(names).size < names.length || !names.every((name) => NAME.test(name))) return undefined;
  const isSpaced = separator === SEPARATORS.at(-1);
  // `ready` can be a column, but not in `Sensor ready` or `Hello, world`.
  if (text.includes(' ') && PROSE.test(text)) return undefined;
  return { names, mayBeProse: isSpaced && LONG_WORD.test(text), hasSpace: text.includes(' ') };
}

/** The names of a row's cells, if the header has as many. */
function fitted({ names }: Candidate, { cells, isTimed }: Row, line: string): readonly string[] | undefined {
  const spare = names.length - cells.length;
  // A date and a time can have a column each, and a last separator can come before an empty cell.
  if (isTimed && (spare === 1 || spare === 2)) return names.slice(/[,;]$/.test(line) ? 1 : spare);
  return spare === 0 || (spare === 1 && /[,;]$/.test(line)) ? names : undefined;
}
