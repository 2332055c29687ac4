import { inflateSync } from 'node:zlib';
import { Decompress } from 'fzstd';
import { Cursor, Damaged, type Load, type Region } from './cursor';
import { LARGEST_FILE, tooLarge } from './limits';
import type { Span } from './spans';

const TYPE = { relocatable: 1 };
const MACHINE = { arm: 40, mips: 8 };
const SECTION = { noBits: 8 };
const FLAG = { allocated: 0x2, executable: 0x4, compressed: 0x800 };
const COMPRESSION = { zlib: 1, zstd: 2 };
const EXTENDED_INDEX = 0xffff;
const MOST_SECTIONS = 100_000;

export interface Section extends Span {
  readonly name: string;
  readonly type: number;
  readonly flags: number;
  readonly offset: number;
  readonly size: number;
  readonly link: number;
  readonly isCode: boolean;
}

const isElf = (bytes: Buffer): boolean => bytes.toString('latin1', 0, 4) === '\x7fELF';

/** The container: 32 or 64 bits, in either byte order. */
export class ElfFile {
  readonly wordSize: number;
  /** Thumb and microMIPS code is called at its address plus 1. */
  readonly hasModeBit: boolean;
  readonly sections: readonly Section[];
  /** The file's size, and that of what has been decompressed. */
  size: number;
  private readonly whole: Region;

  constructor(bytes: Buffer, load?: Load) {
    load?.(0, 6);
    if (bytes.length < 4 || bytes.readUInt32LE() === 0) throw new Damaged('it has no header');
    if (!isElf(bytes))
      throw new Error('It is not an ELF file. Name the file that the linker wrote, not a .bin or .hex.');
    const [wordClass = 0, order = 0] = bytes.subarray(4, 6);
    if (![wordClass, order].every((value) => value === 1 || value === 2)) throw new Damaged('its header is wrong');
    this.whole = { name: 'the file', bytes, isLittleEndian: order === 1, load };
    this.wordSize = 4 * wordClass;
    this.size = bytes.length;

    const header = new Cursor(this.whole, 16);
    if (header.number(2) === TYPE.relocatable) throw new Error('It is an object file, which has not been linked.');
    this.hasModeBit = Object.values(MACHINE).includes(header.number(2));
    header.skip(4 + 2 * this.wordSize);
    const tableOffset = header.number(this.wordSize);
    header.skip(10);
    this.sections = this.readSections(tableOffset, header.number(2), header.number(2), header.number(2));
  }

  /** Empty if there is none. */
  debugSection(name: string): Region {
    const section = this.sections.find((one) => one.name === `.debug_${name}` || one.name === `.zdebug_${name}`);
    return section ? this.contents(section) : { ...this.whole, name: `.debug_${name}`, bytes: Buffer.alloc(0) };
  }

  contents({ name, type, flags, offset, size }: Omit<Section, 'isCode' | keyof Span>): Region {
    const stored = type === SECTION.noBits ? 0 : size;
    const { bytes, load } = this.whole;
    if (stored > 0 && offset + stored > bytes.length) throw new Damaged('the file is cut short');
    const loadPart: Load | undefined = load && ((start, end) => load(offset + start, offset + end) - offset);
    const region = { ...this.whole, name, bytes: bytes.subarray(offset, offset + stored), load: loadPart };
    if (flags & FLAG.compressed) {
      const header = new Cursor(region);
      const method = header.number(4);
      header.skip(this.wordSize - 4);
      return this.decompress(region, method, header.number(this.wordSize), header.skip(this.wordSize) + this.wordSize);
    }
    if (!name.startsWith('.zdebug_')) return region;
    return this.decompress(region, COMPRESSION.zlib, new Cursor({ ...region, isLittleEndian: false }, 4).number(8), 12);
  }

  private decompress(region: Region, method: number, size: number, from: number): Region {
    if (this.size + size > 2 * LARGEST_FILE) throw tooLarge();
    region.load?.(0, region.bytes.length);
    const packed = region.bytes.subarray(from);
    let bytes: Buffer | undefined;
    try {
      if (method === COMPRESSION.zlib) bytes = inflateSync(packed, { maxOutputLength: size + 1 });
      if (method === COMPRESSION.zstd) bytes = unpackZstd(packed, size);
    } catch {
      // Told below.
    }
    if (bytes?.length !== size) throw new Damaged(`${region.name} cannot be decompressed`);
    this.size += size;
    return { ...region, bytes, load: undefined };
  }

  private readSections(tableOffset: number, entrySize: number, count: number, namesIndex: number): Section[] {
    if (tableOffset === 0)
      throw new Error('It has no sections, so it has no symbols. Name a file that is not stripped.');
    const read = (index: number) => {
      const entry = new Cursor(this.whole, tableOffset + index * entrySize);
      const word = () => entry.number(this.wordSize);
      const [nameOffset, type, flags] = [entry.number(4), entry.number(4), word()];
      const [start, offset, size, link] = [word(), word(), word(), entry.number(4)];
      const isCode = flags % 8 >= FLAG.allocated + FLAG.executable;
      return { name: 'a section', nameOffset, type, flags, start, end: start + size, offset, size, link, isCode };
    };
    // The first entry has what does not fit the header.
    const length = count || read(0).size;
    if (length > MOST_SECTIONS || entrySize < 40) throw new Damaged('its table of sections is wrong');
    const names = this.contents(read(namesIndex === EXTENDED_INDEX ? read(0).link : namesIndex));
    return Array.from({ length }, (_, index) => {
      const section = read(index);
      return { ...section, name: new Cursor(names, section.nameOffset).string() };
    });
  }
}

/** As a stream, so that it stops at the size that was promised. */
function unpackZstd(packed: Buffer, size: number): Buffer {
  const parts: Uint8Array[] = [];
  let length = 0;
  const stream = new Decompress((part) => {
    if ((length += part.length) > size) throw new RangeError('It is longer than it says.');
    parts.push(part);
  });
  stream.push(packed, true);
  return Buffer.concat(parts);
}
