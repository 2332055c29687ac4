import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Transcript } from '../../../src/record/transcript';
import { createDecoder } from '../../../src/text/encoding';
import { EscapeGuard } from '../../../src/text/escape-guard';

const PARTS = [
  'a',
  'err',
  '通',
  '\r',
  '\n',
  '\x1b',
  '[',
  ']',
  '31m',
  '(0',
  '(B',
  '\x07',
  '\\',
  '\x0e',
  '\x0f',
  '\x1b[5n',
  '\x1b[1m',
  'c',
  '\b',
  ' ',
  '\t',
  ...'KDCPAHG@78'.split('').map((final) => (/\d/.test(final) ? `\x1b${final}` : `\x1b[${final}`)),
];
const pieces = fc
  .array(
    fc.oneof(
      { weight: 10, arbitrary: fc.constantFrom(...PARTS).map((part) => [...Buffer.from(part)]) },
      { weight: 1, arbitrary: fc.array(fc.integer({ min: 0, max: 255 }), { maxLength: 3 }) },
    ),
    { maxLength: 40 },
  )
  .map((parts) => Buffer.from(parts.flat()));

const received = (bytes) => ({ direction: 'received', bytes, time: 0 }) as const;

const STAGES = {
  'the escape guard'() {
    const [guard, decoder] = [new EscapeGuard(true, () => {}), new TextDecoder()];
    return { add: (bytes) => guard.filter(decoder.decode(bytes, { stream: true })), end: () => guard.settle() };
  },
  'a text log'() {
    const transcript = new Transcript(() => '[time] ', false);
    return { add: (bytes) => transcript.add(received(bytes)), end: () => transcript.end() };
  },
};

test.each(Object.keys(STAGES))('%s does not depend on how bytes are split', (name) => {
  const through = (chunks) => {
    const stage = STAGES[name]();
    return chunks.map(stage.add).join('') + stage.end();
  };
  fc.assert(
    fc.property(
      pieces,
      (bytes) => void expect(through([...bytes].map((byte) => Uint8Array.of(byte)))).toBe(through([bytes])),
    ),
    { seed: 6, numRuns: 2000 },
  );
});

test('UTF-8 is decoded as the standard says, wherever it is split', () => {
  const byte = fc.constantFrom(0x41, 0x80, 0x90, 0xa0, 0xbf, 0xc0, 0xc2, 0xe0, 0xe2, 0xed, 0xef, 0xf0, 0xf4, 0xf5);
  fc.assert(
    fc.property(fc.array(fc.array(byte, { maxLength: 4 })), (chunks) => {
      const [decode, all] = [createDecoder('utf8'), [...chunks, [0x0a]].map((chunk) => Uint8Array.from(chunk))];
      expect(all.map(decode).join('')).toBe(new TextDecoder('utf-8', { ignoreBOM: true }).decode(Buffer.concat(all)));
    }),
    { seed: 6, numRuns: 2000 },
  );
});

test.each([true, false])("the guard's quick way gives what the slow one does (noise: %s)", (isWire) => {
  const pieces = fc.array(fc.constantFrom(...PARTS, '\x9b', '\x9c', 'm', '\x1b[0;32m'), {
    maxLength: 8,
  });
  const chunk = fc.oneof(
    { weight: 8, arbitrary: pieces.map((parts) => parts.join('')) },
    { weight: 1, arbitrary: fc.constant('\ufffd') },
  );
  fc.assert(
    fc.property(fc.array(chunk, { maxLength: 12 }), (chunks) => {
      const [slow, quick] = [new EscapeGuard(isWire, () => {}), new EscapeGuard(isWire, () => {})];
      const quickly = chunks.map((text) => quick.filterAny(text));
      expect(quickly.join('') + quick.settle()).toBe(slow.filter(chunks.join('')) + slow.settle());
    }),
    { seed: 6, numRuns: 5000 },
  );
});
