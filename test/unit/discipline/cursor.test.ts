import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Cursor } from '../../../src/discipline/cursor';

const piece = fc.constantFrom('a', 'word', ' ', '    ', '\r', '\n', '\r\n', '\b', '\t', '\x1b[3D', '\x1b[K', '漢');

function placeAfter(chunks: Uint8Array[], columns: number) {
  const cursor = new Cursor();
  cursor.resize(columns);
  for (const chunk of chunks) cursor.follow(chunk, 0, chunk.length);
  return [cursor.column, cursor.textEnd];
}

test('runs of text and whole lines, taken in one step, leave the cursor where single bytes do', () => {
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 30 }), fc.integer({ min: 1, max: 12 }), (pieces, columns) => {
      const bytes = Buffer.from(pieces.join(''));
      const singles = Array.from(bytes, (byte) => Uint8Array.of(byte));
      expect(placeAfter([bytes], columns)).toEqual(placeAfter(singles, columns));
    }),
    { numRuns: 3000 },
  );
});
