import { expect, test } from 'vitest';
import { receiveAt } from '../../../src/ports/demo/uart';

const TEXT = Buffer.from('The quick brown fox\r\n');

test('a receiver within 2% of the rate gets every byte', () => {
  for (const speed of [113000, 117500]) expect(Buffer.from(receiveAt(TEXT, 115200, speed))).toEqual(TEXT);
});

test('at twice the rate each bit is seen twice', () => {
  // 0x01 is low, high, then low for seven bits: the start bit's second half, 1 1, and zeros until the line rises.
  expect([...receiveAt(Uint8Array.of(0x01), 9600, 19200)]).toEqual([0b0000_0110]);
});

test('a much slower receiver gets fewer bytes, and a line that is hung up none', () => {
  expect(receiveAt(TEXT, 115200, 9600).length).toBeLessThan(4);
  expect(receiveAt(TEXT, 115200, 0).length).toBe(0);
});
