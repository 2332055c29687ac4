import { expect, onTestFinished, test, vi } from 'vitest';
import { factsFromName } from '../../../src/ports/darwin/device-node';
import { darwin } from '../../../src/ports/darwin/system';
import { openTerminal } from '../../../src/ports/posix/open-device';
import { parseStty } from '../../../src/termios';
import { ACTIONS, BITS, INDEX, OFFSET, REQUESTS } from './darwin-headers';

const blank = () => Buffer.alloc(OFFSET.end);

test.each(Object.keys(BITS))('every setting in %s has the value in the header, and no other bit', (word) => {
  for (const [constant, bits] of Object.entries<number>(BITS[word])) {
    const change = parseStty(constant.toLowerCase());
    const expected = blank();
    expected.writeUInt32LE(bits, OFFSET[word]);
    expect(darwin.encode(change, blank()), constant).toEqual(expected);
    expect(darwin.decode(expected), constant).toMatchObject(change);
  }
});

test.each(Object.entries(INDEX))('%s is c_cc[%i]', (name, index) => {
  const expected = blank();
  expected[OFFSET.cc + index] = 7;
  expect(darwin.encode({ [name]: 7 }, blank())).toEqual(expected);
  expect(darwin.decode(expected)[name]).toBe(7);
});

test('0xFF disables a character, but is a count for min', () => {
  const struct = darwin.encode({ intr: null, min: 255 }, blank());
  expect(struct[OFFSET.cc + INDEX.intr]).toBe(0xff);
  expect(darwin.decode(struct)).toMatchObject({ intr: null, min: 255, quit: 0 });
});

test('speeds are plain numbers', () => {
  const struct = darwin.encode({ ispeed: 300, ospeed: 250000 }, blank());
  expect([OFFSET.ispeed, OFFSET.ospeed].map((at) => struct.readBigUInt64LE(at))).toEqual([300n, 250000n]);
});

test('requests and actions have the values in the headers', () => {
  expect(REQUESTS).toMatchObject(darwin.requests);
  expect(darwin.actions).toEqual(ACTIONS);
});

test('the flags that only Darwin has survive raw and sane', () => {
  const found = blank();
  const extras = {
    oflag: BITS.oflag.ONOEOT,
    cflag: BITS.cflag.DSRFLOW,
    lflag: BITS.lflag.ALTWERASE | BITS.lflag.NOKERNINFO,
  };
  for (const [word, bits] of Object.entries(extras)) found.writeUInt32LE(bits, OFFSET[word]);
  const struct = darwin.encode(parseStty('sane'), darwin.encode(parseStty('raw'), found));
  for (const [word, bits] of Object.entries(extras)) expect(struct.readUInt32LE(OFFSET[word]) & bits).toBe(bits);
});

test.each([
  ['cu.usbmodem1101', { isTerminal: true, isPty: false, usbKind: 'acm' }],
  ['tty.usbserial-A5', { isTerminal: true, isPty: false, usbKind: 'adapter' }],
  ['cu.Bluetooth-Incoming-Port', { isTerminal: true, isPty: false }],
  ['ttys004', { isTerminal: true, isPty: true }],
  ['rdisk0', { isTerminal: false, isPty: false }],
])('what /dev/%s is', (name, facts) => {
  expect(factsFromName(`/dev/${name}`)).toEqual(facts);
});

test('another character device is refused, with a Mac port as the example', async () => {
  await expect(openTerminal(darwin, '/dev/null')).rejects.toThrow(/not a terminal device.*\/dev\/cu\./);
});

test.each([
  ['arm64', 9],
  ['x64', 3],
])('on %s the variadic argument of ioctl is number %i', async (arch, position) => {
  vi.resetModules();
  vi.stubGlobal('process', Object.create(process, { platform: { value: 'darwin' }, arch: { value: arch } }));
  onTestFinished(() => void vi.unstubAllGlobals());
  const onMac = await import('../../../src/ports/posix/descriptor');
  const ioctl = vi.fn();
  const call = vi.fn().mockReturnValue(ioctl);
  Reflect.construct(onMac.Descriptor, [{ call }, 5]).ioctlNow(REQUESTS.TIOCSIG, 2);
  expect(call.mock.calls[0]![0].split(',')).toHaveLength(position);
  expect(ioctl.mock.calls[0]!.slice(position - 1)).toEqual([2]);
});
