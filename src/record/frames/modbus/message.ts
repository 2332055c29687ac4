import type { Meaning } from '../frame';
import { phrase, Tone, type RowWriter } from '../row-writer';
import { EXCEPTION, EXCEPTIONS, FUNCTIONS, wordAt } from './functions';

const UNIT = phrase('unit');
const ADDRESS = phrase(': address');
const COUNT = phrase(', count');
const ANSWER = phrase(', answer');
const VALUES = phrase(' =');
const MORE = phrase(' ...');
const ON = phrase(' = on');
const OFF = phrase(' = off');
const MOST_VALUES = 128;

/** What a request has asked for. */
export interface Range {
  readonly address: number;
  readonly count: number;
}

/** A Modbus frame with a right checksum, which `end` leaves out. */
export class Message implements Meaning {
  readonly verdict = 'ok';

  constructor(
    private readonly bytes: Uint8Array,
    private readonly start: number,
    private readonly end: number,
    private readonly role: 'request' | 'answer' | 'exception' | 'unknown',
    /** An answer has this if its request was seen. */
    private readonly asked?: Range,
  ) {}

  summarize(row: RowWriter): void {
    const { bytes, start, role } = this;
    const code = (bytes[start + 1] ?? 0) & ~EXCEPTION.flag;
    const known = FUNCTIONS[code];
    row.put(UNIT).number(bytes[start] ?? 0);
    if (known) row.put(known.name);
    else row.text(code === 43 ? ', encapsulated interface transport' : `, function ${code}`);

    if (role === 'request') this.writeRequest(row, code);
    else if (role === 'answer') this.writeAnswer(row.put(ANSWER), code);
    else if (role === 'exception') {
      const exception = bytes[start + 2] ?? 0;
      row.text(': ').putIn(Tone.alarm, phrase(`exception ${exception}`));
      row.text(`, ${EXCEPTIONS[exception] ?? 'unknown'}`);
    }
  }

  private writeRequest(row: RowWriter, code: number): void {
    const { bytes, start, end } = this;
    const address = wordAt(bytes, start + 2);
    if (code === 15) writeBits(row.put(ADDRESS).number(address), bytes, start + 7, end, wordAt(bytes, start + 4));
    else if (code === 16) writeWords(row.put(ADDRESS).number(address), bytes, start + 7, end);
    else writeHead(row, bytes, start);
    if (code === 23) writeWords(row.text('; write at').number(wordAt(bytes, start + 6)), bytes, start + 11, end);
  }

  private writeAnswer(row: RowWriter, code: number): void {
    const { bytes, start, end, asked } = this;
    if (code > 4 && code !== 23) return writeHead(row, bytes, start);
    if (asked) row.put(ADDRESS).number(asked.address);
    if (code > 2) writeWords(row, bytes, start + 3, end);
    else writeBits(row, bytes, start + 3, end, asked?.count ?? Infinity);
  }
}

/** For the functions that begin with an address and one more word. */
function writeHead(row: RowWriter, bytes: Uint8Array, start: number): void {
  const code = bytes[start + 1] ?? 0;
  const word = wordAt(bytes, start + 4);
  if (code > 6 && ![15, 16, 22, 23].includes(code)) return;
  row.put(ADDRESS).number(wordAt(bytes, start + 2));
  if (code === 5 && (word === 0 || word === 0xff00)) row.put(word === 0 ? OFF : ON);
  else if (code === 22)
    row
      .text(', and')
      .number(word)
      .text(', or')
      .number(wordAt(bytes, start + 6));
  else row.put(code === 5 || code === 6 ? VALUES : COUNT).number(word);
}

function writeWords(row: RowWriter, bytes: Uint8Array, start: number, end: number): void {
  row.put(VALUES);
  for (let at = start; at + 1 < end; at += 2) row.number(wordAt(bytes, at));
}

function writeBits(row: RowWriter, bytes: Uint8Array, start: number, end: number, count: number): void {
  const bits = Math.min(count, 8 * (end - start));
  row.put(VALUES);
  for (let bit = 0; bit < Math.min(bits, MOST_VALUES); bit++)
    row.number(((bytes[start + (bit >> 3)] ?? 0) >> (bit & 7)) & 1);
  if (bits > MOST_VALUES) row.put(MORE);
}
