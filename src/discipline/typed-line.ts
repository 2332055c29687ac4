import type { Termios } from '../termios/termios';
import { TAB, isContinuation, isControl, isWordByte, utf8Length } from './bytes';
import { cellWidth } from './width';

/** The most bytes in a line, not counting its terminator. */
export const LINE_LIMIT = 4095;

const STORAGE_END = LINE_LIMIT + 2;

const movesCursor = (byte: number) => isControl(byte) && byte !== TAB;
/** WERASE's Latin-1 test would leave out some scripts, such as Hebrew. */
const isInWord = (byte: number) => byte > 0x7f || isWordByte(byte);

/**
 * The canonical line being typed, and how its bytes group into characters and cells. `bytes` and `length` end at the
 * cursor, so Linux's editing applies to them as it is. What follows the cursor is the tail, at the far end of `storage`.
 */
export class TypedLine {
  /** The spare room takes a terminator, which `parmrk` can double. */
  readonly storage = new Uint8Array(STORAGE_END);
  length = 0;
  /** Some of it was typed with echo off. */
  isSecret = false;
  /** Typed into this line when it was full. */
  refusedBytes = 0;
  private tailStart = STORAGE_END;

  constructor(
    public termios: Termios,
    private readonly wideErase: boolean,
  ) {}

  get bytes(): Uint8Array {
    return this.storage.subarray(0, this.length);
  }

  get tail(): Uint8Array {
    return this.storage.subarray(this.tailStart);
  }

  get tailLength(): number {
    return STORAGE_END - this.tailStart;
  }

  /** How many more bytes fit. */
  get room(): number {
    return LINE_LIMIT - this.length - this.tailLength;
  }

  /** Whether the line may be drawn again, and would only move the cursor forward. */
  get canBeRedrawn(): boolean {
    const { echo, echoctl } = this.termios;
    return echo && !this.isSecret && (echoctl || !(this.bytes.some(movesCursor) || this.tail.some(movesCursor)));
  }

  at(index: number): number {
    return this.storage[index] ?? 0;
  }

  push(byte: number): void {
    this.storage[this.length++] = byte;
    this.isSecret ||= !this.termios.echo;
  }

  append(bytes: Uint8Array, start: number, end: number): void {
    const { storage } = this;
    let { length } = this;
    for (let index = start; index < end; index++) storage[length++] = bytes[index] ?? 0;
    this.length = length;
    this.isSecret ||= !this.termios.echo;
  }

  truncate(length: number): void {
    this.length = length;
    if (this.room < LINE_LIMIT) return;
    this.isSecret = false;
    this.refusedBytes = 0;
  }

  clear(): void {
    this.tailStart = STORAGE_END;
    this.truncate(0);
  }

  /** Removes the first bytes of the tail. */
  deleteAhead(count: number): void {
    this.tailStart += count;
    this.truncate(this.length);
  }

  moveCursorTo(index: number): void {
    const { storage, length, tailStart } = this;
    this.tailStart += index - length;
    this.length = index;
    if (index < length) storage.copyWithin(this.tailStart, index, length);
    else storage.copyWithin(length, tailStart, this.tailStart);
  }

  /** The bytes of the character under the cursor, with its combining marks. */
  nextCharacterLength(): number {
    const { tailStart, termios } = this;
    const takesMarks = !isControl(this.at(tailStart));
    const belongs = (index: number) => isContinuation(this.at(index)) || (takesMarks && this.isMark(index));
    let end = Math.min(tailStart + 1, STORAGE_END);
    while (termios.iutf8 && end < STORAGE_END && belongs(end)) end++;
    return end - tailStart;
  }

  get isBeforeWideCharacter(): boolean {
    return this.termios.iutf8 && this.widthAt(this.tailStart) === 2;
  }

  /** The bytes from the cursor to the end of this word or the next. */
  nextWordLength(): number {
    let end = this.tailStart;
    while (end < STORAGE_END && !isInWord(this.at(end))) end++;
    while (end < STORAGE_END && isInWord(this.at(end))) end++;
    return end - this.tailStart;
  }

  lastWordStart(): number {
    let start = this.length;
    while (start > 0 && !isInWord(this.at(start - 1))) start--;
    while (start > 0 && isInWord(this.at(start - 1))) start--;
    return start;
  }

  /** Where the last character starts, or -1 if the line holds nothing but continuation bytes. */
  lastCharacterStart(): number {
    let start = this.startBefore(this.length);
    // A combining mark has no cell of its own to erase, so it goes with the character that it marks.
    while (start > 0 && this.isMark(start)) {
      const previous = this.startBefore(start);
      if (previous < 0 || isControl(this.at(previous))) break;
      start = previous;
    }
    return start;
  }

  /** The cells that the echo of a range without tabs took. */
  cells(start: number, end: number, countWide = this.wideErase): number {
    const { echoctl, iutf8 } = this.termios;
    let cells = 0;
    for (let index = start; index < end; index++) {
      const byte = this.at(index);
      if (isControl(byte)) cells += echoctl ? 2 : 0;
      else if (!iutf8) cells++;
      else if (!isContinuation(byte)) cells += countWide ? this.widthAt(index) : 1;
    }
    return cells;
  }

  /** The index after the last tab before `end`; 0 if there is none. */
  afterTabBefore(end: number): number {
    return end === 0 ? 0 : this.storage.lastIndexOf(TAB, end - 1) + 1;
  }

  private startBefore(end: number): number {
    let start = end - 1;
    if (this.termios.iutf8) while (start >= 0 && isContinuation(this.at(start))) start--;
    return start;
  }

  private isMark(index: number): boolean {
    return this.wideErase && this.termios.iutf8 && this.widthAt(index) === 0;
  }

  /** A malformed character shows as one replacement mark. */
  private widthAt(start: number): number {
    const size = utf8Length(this.at(start));
    if (size === 1 || start + size > (start < this.length ? this.length : STORAGE_END)) return 1;
    let codePoint = this.at(start) & (0x7f >> size);
    for (let index = start + 1; index < start + size; index++) {
      if (!isContinuation(this.at(index))) return 1;
      codePoint = (codePoint << 6) | (this.at(index) & 0x3f);
    }
    return codePoint > 0x10ffff ? 1 : cellWidth(codePoint);
  }
}
