import { writeFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { portLister } from '../../../src/ports/darwin/discovery';
import { darwin } from '../../../src/ports/darwin/system';
import { systemCallError } from '../../../src/ports/errors';
import { scratchFolder } from '../../support/session';

test('a change keeps the flags that only Darwin has', () => {
  const found = Buffer.alloc(72);
  found.writeUInt32LE(0x200, 24); // ALTWERASE
  const change = { noflsh: true, tabdly: 3, status: 20, dsusp: null, ospeed: 9600 };
  const struct = darwin.encode(change, found);
  expect([8, 24, 56, 64].map((at) => struct.readUInt32LE(at))).toEqual([4, 0x8000_0200, 9600, 9600]);
  expect(darwin.decode(struct)).toMatchObject(change);
});

test('a custom rate is set, and comes back when the next is refused', async () => {
  let held = darwin.encode({ ospeed: 9600 }, Buffer.alloc(72));
  const descriptor: any = {
    ioctlRead: async () => held,
    async ioctl(action, request, argument) {
      const isSpeed = request === 0x80085402;
      const next = isSpeed ? darwin.encode({ ospeed: Buffer.from(argument).readUInt32LE() }, held) : argument;
      if (darwin.decode(next).ospeed > (isSpeed ? 1e6 : 9600)) throw systemCallError(action, 'EINVAL');
      held = next;
    },
  };
  await darwin.writeStruct(descriptor, darwin.encode({ ospeed: 250000 }, held));
  await expect(darwin.writeStruct(descriptor, darwin.encode({ ospeed: 9e6 }, held))).rejects.toThrow('EINVAL');
  expect(darwin.decode(held).ospeed).toBe(250000);
});

test('the registry is read only when the nodes change', async () => {
  const dev = scratchFolder();
  const read = vi.fn(async () => `+-o A\n  | "idVendor" = 12346\n  +-o B\n    "IOCalloutDevice" = "${dev}/cu.a"`);
  const list = portLister(dev, read);
  await list();
  for (const name of ['cu.a', 'tty.a']) writeFileSync(`${dev}/${name}`, '');
  await list();
  expect(await list()).toMatchObject([{ path: `${dev}/cu.a`, usb: { vendorId: '303a' } }]);
  expect(read).toHaveBeenCalledTimes(2);
});
