import { DebugInfo, type Frame } from '../dwarf/debug-info';
import type { Load } from './cursor';
import { demangle } from './demangle';
import { ElfFile } from './elf-file';
import { SpanIndex, type Span } from './spans';
import { Symbols } from './symbols';

export type { Frame };

/** One linked program. Its debug information is read as far as addresses need it. */
export class Image {
  readonly code: readonly Span[];
  /** Why some or all addresses get a symbol and no line. */
  problem: string | undefined;
  private readonly file: ElfFile;
  private readonly codeIndex: SpanIndex<Span>;
  private symbols: Symbols | undefined;
  private debugInfo: DebugInfo | 'unreadable' | undefined;

  constructor(bytes: Buffer, load?: Load) {
    this.file = new ElfFile(bytes, load);
    this.code = this.file.sections.filter(({ isCode }) => isCode);
    this.codeIndex = new SpanIndex(this.code);
  }

  /** The innermost first, then those that it is inlined into. None for an address that is in no function. */
  framesAt(given: number): Frame[] {
    const address = this.file.hasModeBit ? given - (given % 2) : given;
    if (!this.codeIndex.first(address)) return [];
    const symbols = (this.symbols ??= new Symbols(this.file));
    const frames = this.debugFrames(address, symbols);
    const outermost = frames.at(-1);
    const symbol = symbols.at(address) ?? (outermost && !outermost.name ? symbols.labelAt(address) : undefined);
    if (!symbol) return outermost?.name === undefined ? [] : frames;
    const name = demangle(symbols.nameOf(symbol));
    if (!outermost) return [{ name, offset: address - symbol.start }];
    // With -g1, DWARF leaves out the namespace of a local function.
    const isBetter = !outermost.name || name.endsWith(`::${outermost.name}`);
    return isBetter ? frames.with(-1, { ...outermost, name }) : frames;
  }

  private debugFrames(address: number, symbols: Symbols): Frame[] {
    if (this.debugInfo === 'unreadable') return [];
    try {
      this.debugInfo ??= new DebugInfo(this.file, { code: this.codeIndex, symbols });
      if (this.debugInfo.isEmpty && symbols.isEmpty)
        throw new Error('It has no symbols. Name a file that is not stripped.');
      return this.debugInfo.framesAt(address);
    } catch (error) {
      this.debugInfo = 'unreadable';
      this.problem = error instanceof Error ? error.message : String(error);
      return [];
    }
  }
}
