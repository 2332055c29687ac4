import { Cursor, Damaged, type Region } from '../elf/cursor';
import type { Abbreviations, Attribute, Kind } from './abbreviations';
import { readValue, type Dwarf, type Encoding, type Value } from './forms';

const UNIT_TYPE = { compile: 1, type: 2, partial: 3, splitType: 6 };

export interface Entry {
  readonly offset: number;
  readonly kind: Kind | undefined;
  readonly hasChildren: boolean;
  readonly values: Partial<Record<Attribute, Value>>;
}

/** One source file's part of .debug_info. */
export class Unit implements Encoding {
  readonly version: number;
  readonly addressSize: number;
  readonly offsetSize: number;
  readonly end: number;
  /** Absent if it is empty. */
  readonly root: Entry | undefined;
  private readonly abbreviations: Abbreviations;

  constructor(
    readonly dwarf: Dwarf,
    readonly start: number,
    abbreviationsAt: (offset: number) => Abbreviations,
  ) {
    const header = new Cursor(dwarf.info, start);
    this.offsetSize = header.enterRecord();
    this.end = header.end;
    this.version = header.number(2);
    if (this.version < 2 || this.version > 5) throw new Damaged(`it has DWARF ${this.version}, and 2 to 5 are known`);
    const [type, addressSize] = this.version === 5 ? [header.byte(), header.byte()] : [UNIT_TYPE.compile];
    this.abbreviations = abbreviationsAt(header.number(this.offsetSize));
    this.addressSize = addressSize ?? header.byte();
    if (![2, 4, 8].includes(this.addressSize)) throw new Damaged(`it has addresses of ${this.addressSize} bytes`);
    if (type !== UNIT_TYPE.compile && type !== UNIT_TYPE.partial) header.skip(8);
    if (type === UNIT_TYPE.type || type === UNIT_TYPE.splitType) header.skip(this.offsetSize);
    this.root = header.isDone ? undefined : this.read(header);
  }

  cursorAt(offset: number): Cursor {
    return new Cursor(this.dwarf.info, offset, this.end);
  }

  /** Undefined at the end of a list of children. */
  read(cursor: Cursor): Entry | undefined {
    const offset = cursor.at;
    const code = cursor.leb();
    this.dwarf.budget.spend(1);
    if (code === 0) return undefined;
    const { kind, hasChildren, fields } = this.abbreviations.get(code);
    this.dwarf.budget.spend(fields.length);
    const values: Entry['values'] = {};
    for (const { attribute, form, constant } of fields) {
      const value = readValue(cursor, form, this);
      if (attribute) values[attribute] = constant === undefined ? value : { ...value, number: constant };
    }
    return { offset, kind, hasChildren, values };
  }

  /** Most entries are members and variables, and need only be passed. Returns false, and stays, at any other. */
  skipLeaf(cursor: Cursor): boolean {
    const offset = cursor.at;
    const code = cursor.leb();
    const abbreviation = code === 0 ? undefined : this.abbreviations.get(code);
    if (!abbreviation || abbreviation.kind || abbreviation.hasChildren) {
      cursor.at = offset;
      return false;
    }
    const { fields, size } = abbreviation;
    this.dwarf.budget.spend(1 + fields.length);
    if (size) cursor.skip(size.bytes + size.offsets * this.offsetSize);
    else for (const { form } of fields) readValue(cursor, form, this);
    return true;
  }

  /** `within` is where a string that stands in place is. */
  string(value: Value | undefined, within: Region = this.dwarf.info): string | undefined {
    if (!value) return undefined;
    const { meaning, number } = value;
    if (meaning === 'inlineString') return this.stringAt(within, number);
    if (meaning === 'str' || meaning === 'line_str') return this.stringAt(this.dwarf[meaning], number);
    if (meaning !== 'stringIndex') return undefined;
    return this.stringAt(this.dwarf.str, this.indexed(this.dwarf.str_offsets, 'stringsBase', number, this.offsetSize));
  }

  address(value: Value | undefined): number | undefined {
    if (value?.meaning === 'addressIndex') return this.addressAtIndex(value.number);
    return value?.meaning === 'address' ? value.number : undefined;
  }

  addressAtIndex(index: number): number {
    return this.indexed(this.dwarf.addr, 'addressesBase', index, this.addressSize);
  }

  /** As an offset in .debug_info. */
  reference(value: Value | undefined): number | undefined {
    if (value?.meaning === 'unitReference') return this.start + value.number;
    return value?.meaning === 'reference' ? value.number : undefined;
  }

  /** From one of the tables that DWARF 5 gives each unit. */
  indexed(table: Region, base: Attribute, index: number, size: number): number {
    return new Cursor(table, (this.root?.values[base]?.number ?? 0) + index * size).number(size);
  }

  private stringAt(region: Region, offset: number): string {
    const cursor = new Cursor(region, offset);
    const text = cursor.string();
    // Many entries share a string.
    this.dwarf.budget.spend((cursor.at - offset) / 16);
    return text;
  }
}
