import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeLinux, encodeLinux, type LinuxTermios } from '../../../src/termios';
import { anyChange, runs, UNSET_ON_LINUX } from './arbitraries';

const word = fc.integer({ min: 0, max: 0xffff_ffff });
const anyRaw: fc.Arbitrary<LinuxTermios> = fc.record({
  ...{ iflag: word, oflag: word, cflag: word, lflag: word, ispeed: word, ospeed: word },
  line: fc.nat(30),
  cc: fc.array(fc.nat(255), { minLength: 19, maxLength: 19 }),
});

const ALL = 0xffff_ffff;
const FULL: LinuxTermios = {
  ...{ iflag: ALL, oflag: ALL, cflag: ALL, lflag: ALL, ispeed: 1, ospeed: 2 },
  line: 3,
  cc: new Array<number>(19).fill(0xff),
};
const EMPTY: LinuxTermios = { ...FULL, cflag: 0 };

test('encoding changes the named fields and no others', () => {
  fc.assert(
    fc.property(anyRaw, anyChange, (raw, change) => {
      const expected = { ...decodeLinux(raw), ...change, ...UNSET_ON_LINUX };
      expect(decodeLinux(encodeLinux(change, raw))).toEqual(expected);
      expect(encodeLinux({}, raw)).toEqual(raw);
    }),
    runs(300),
  );
});

test('bits and slots with no name survive a change of every field', () => {
  const zero = decodeLinux({ ...FULL, iflag: 0, oflag: 0, cflag: 0, lflag: 0, cc: [] });
  expect(encodeLinux(zero, FULL)).toEqual({
    ...{ iflag: 0xffff_8000, oflag: 0xffff_0000, cflag: 0x2ff0_e000, lflag: 0xfffe_2000 },
    ...{ line: 3, cc: [...new Array<number>(17).fill(0), 0xff, 0xff], ispeed: 0, ospeed: 0 },
  });
});

test.each([
  [{ ospeed: 9600 }, 0xd],
  [{ ospeed: 115200 }, 0x1002],
  [{ ospeed: 250000 }, 0x1000],
  [{ ispeed: 115200 }, 0x1002_0000],
  [{ ispeed: 31250 }, 0x1000_0000],
  [{ crtscts: true }, 0x8000_0000],
])('%j is cflag %i', (change, cflag) => expect(encodeLinux(change, EMPTY).cflag).toBe(cflag));

test('input speed 0 clears CIBAUD, and decodes as 0 whatever number the kernel fills in', () => {
  const raw = encodeLinux({ ispeed: 0 }, FULL);
  expect(raw.cflag).toBe(0xeff0_ffff);
  expect(decodeLinux({ ...raw, ispeed: 9600 }).ispeed).toBe(0);
});
