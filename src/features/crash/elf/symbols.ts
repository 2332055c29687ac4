import { Cursor } from './cursor';
import type { ElfFile } from './elf-file';
import { lastAtMost, SpanIndex, type Span } from './spans';

const TABLE = { full: 2, dynamic: 11 };
const KIND = { none: 0, object: 1, function: 2 };
const WEAK = 2;

export interface FunctionSymbol extends Span {
  readonly nameOffset: number;
}

/** The functions that the linker kept. */
export class Symbols {
  readonly isEmpty: boolean;
  private readonly index: SpanIndex<FunctionSymbol>;
  private readonly names;
  private readonly table;
  private labels: SpanIndex<FunctionSymbol> | undefined;

  constructor(private readonly file: ElfFile) {
    const ofType = (wanted: number) => file.sections.find(({ type }) => type === wanted);
    const table = ofType(TABLE.full) ?? ofType(TABLE.dynamic);
    const names = table && file.sections[table.link];
    this.names = names && file.contents(names);
    this.table = table && names && file.contents(table);
    const functions = this.table ? readFunctions(file, new Cursor(this.table), () => false) : [];
    this.index = new SpanIndex(functions);
    this.isEmpty = functions.length === 0;
  }

  at(address: number): FunctionSymbol | undefined {
    return this.index.first(address);
  }

  /** Assembly has labels with no kind and no size. Most of them are no functions, so ask only where there is a line. */
  labelAt(address: number): FunctionSymbol | undefined {
    const { file, table, names } = this;
    if (!table || !names) return undefined;
    const isNamed = (nameOffset: number) => !'\0$.'.includes(String.fromCharCode(new Cursor(names, nameOffset).byte()));
    return (this.labels ??= new SpanIndex(readFunctions(file, new Cursor(table), isNamed))).first(address);
  }

  nameOf({ nameOffset }: FunctionSymbol): string {
    return this.names ? new Cursor(this.names, nameOffset).string() : '';
  }
}

function readFunctions(file: ElfFile, table: Cursor, takesLabel: (nameOffset: number) => boolean): FunctionSymbol[] {
  const isWide = file.wordSize === 8;
  const [strong, weak]: [FunctionSymbol[], FunctionSymbol[]] = [[], []];
  const unsized: FunctionSymbol[] = [];
  const starts: number[] = [];
  // Reads it in one piece.
  table.at = table.skip(table.end);
  while (!table.isDone) {
    const nameOffset = table.number(4);
    let value = isWide ? 0 : table.number(4);
    let size = isWide ? 0 : table.number(4);
    const info = table.byte();
    table.skip(1);
    const section = file.sections[table.number(2)];
    if (isWide) {
      value = table.number(8);
      size = table.number(8);
    }
    const kind = info & 0xf;
    if (!section?.isCode || kind > KIND.function || (kind === KIND.none && size === 0 && !takesLabel(nameOffset)))
      continue;
    const start = file.hasModeBit && kind === KIND.function ? value - (value % 2) : value;
    starts.push(start);
    if (kind === KIND.object) continue;
    if (size === 0) unsized.push({ start, end: section.end, nameOffset });
    else (info >> 4 === WEAK ? weak : strong).push({ start, end: start + size, nameOffset });
  }
  starts.sort((a, b) => a - b);
  const toNext = (symbol: FunctionSymbol) => ({
    ...symbol,
    end: Math.min(symbol.end, starts[lastAtMost(starts, symbol.start) + 1] ?? Infinity),
  });
  // Every unused interrupt is a weak name for the default handler.
  return [...strong, ...weak, ...unsized.map(toNext)];
}
