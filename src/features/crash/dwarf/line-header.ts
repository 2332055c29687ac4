import { posix } from 'node:path';
import { Cursor, Damaged } from '../elf/cursor';
import { readValue, type Encoding } from './forms';
import type { Unit } from './unit';

const CONTENT = { path: 1, folder: 2 };

interface Named {
  readonly name: string;
  readonly folder: number;
}

/** What comes before a unit's line program: its constants, and the names of its files. */
export class LineHeader {
  readonly program: Cursor;
  readonly instructionSize: number;
  readonly lineBase: number;
  readonly lineRange: number;
  /** By opcode. Those beyond it are special. */
  readonly argumentCounts: readonly number[];
  private readonly folders: readonly Named[];
  private readonly files: readonly Named[];

  constructor(
    private readonly unit: Unit,
    offset: number,
  ) {
    const cursor = new Cursor(unit.dwarf.line, offset);
    const [offsetSize, version] = [cursor.enterRecord(), cursor.number(2)];
    unit.dwarf.budget.spend(cursor.end - offset);
    if (version >= 5) cursor.skip(2);
    const length = cursor.number(offsetSize);
    this.program = new Cursor(unit.dwarf.line, cursor.at + length, cursor.end);
    this.instructionSize = cursor.byte();
    cursor.skip(version >= 4 ? 2 : 1);
    this.lineBase = (cursor.byte() << 24) >> 24;
    this.lineRange = cursor.byte();
    if (version < 2 || version > 5 || this.lineRange === 0) throw new Damaged('a header in .debug_line is wrong');
    this.argumentCounts = Array.from({ length: cursor.byte() }, (_, opcode) => opcode && cursor.byte());

    const encoding = { version, offsetSize, addressSize: unit.addressSize };
    this.folders = version >= 5 ? this.readTable(cursor, encoding) : readOldTable(cursor, 0);
    this.files = version >= 5 ? this.readTable(cursor, encoding) : readOldTable(cursor, 3);
  }

  /** With forward slashes, whatever system it was built on. */
  pathOf(index: number): string | undefined {
    const file = this.files[index];
    if (!file?.name) return undefined;
    const builtIn = this.unit.string(this.unit.root?.values.folder) ?? '';
    const folder = this.folders[file.folder]?.name ?? '';
    // The first folder of DWARF 5 is that one again.
    const parts = [file.folder === 0 && folder ? '' : builtIn, folder, file.name].map((part) =>
      part.replaceAll('\\', '/'),
    );
    return posix.join(
      ...parts.slice(
        Math.max(
          0,
          parts.findLastIndex((part) => /^(?:[a-z]:)?\//i.test(part)),
        ),
      ),
    );
  }

  private readTable(cursor: Cursor, encoding: Encoding): Named[] {
    const { unit } = this;
    const columns = Array.from({ length: cursor.byte() }, () => ({ content: cursor.leb(), form: cursor.leb() }));
    const table: Named[] = [];
    for (let left = cursor.leb(); left > 0; left--) {
      unit.dwarf.budget.spend(4 + columns.length);
      const row = new Map(columns.map(({ content, form }) => [content, readValue(cursor, form, encoding)]));
      const name = unit.string(row.get(CONTENT.path), unit.dwarf.line) ?? '';
      table.push({ name, folder: row.get(CONTENT.folder)?.number ?? 0 });
    }
    return table;
  }
}

/** Before DWARF 5 they count from 1. */
function readOldTable(cursor: Cursor, numbers: number): Named[] {
  const table = [{ name: '', folder: 0 }];
  for (let name = cursor.string(); name !== ''; name = cursor.string())
    table.push({ name, folder: Array.from({ length: numbers }, () => cursor.leb())[0] ?? 0 });
  return table;
}
