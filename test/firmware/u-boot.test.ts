import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { sendFiles } from '../../src/features/transfer/transfer';
import { Lease } from '../../src/session/line/lease';
import { run, share } from '../kernel/features/sharing/rig';
import { scratchFolder } from '../support/session';
import { boot } from './qemu';

const ADDRESS = '0x40200000';

async function stopAutoboot() {
  const board = await boot('U-Boot');
  await board.shows('Hit any key to stop autoboot');
  board.type(' ');
  await board.shows(/^=>/m);
  return board;
}

test('a key stops autoboot, and the banner is there from its first byte', async () => {
  const { received, screen } = await stopAutoboot();
  expect(String(received())).toMatch(/^\r\n\r\nU-Boot 20/);
  expect(screen()).toMatch(/Hit any key to stop autoboot: +0 *\n=>$/);
});

const byUs = (protocol, timeout?: number) => (session, path) => sendFiles(session, [path], { protocol, timeout });

async function load(command: string, send) {
  const { session, type, shows, screen } = await stopAutoboot();
  // More than 256 short blocks, so that their numbers wrap. U-Boot would take a last byte of 1A for padding.
  const data = Buffer.concat([randomBytes(40_000), Buffer.from('end')]);
  const path = join(scratchFolder(), 'image.bin');
  writeFileSync(path, data);

  type(`${command} ${ADDRESS}\r`);
  await shows('Ready for binary');
  await send(session, path);
  await shows(/Total Size.* = 40003 Bytes\n[^]*=>/);
  type(`crc32 ${ADDRESS} \${filesize}\r`);
  await shows(/==> \w{8}/);
  expect(/==> (\w{8})/.exec(screen())?.[1]).toBe(crc32(data).toString(16).padStart(8, '0'));
}

test.each([
  ['xmodem', 'loadx'],
  ['xmodem-1k', 'loadx'],
  ['ymodem', 'loady'],
])('a file sent by %s to %s has the same crc32 there', (protocol, command) => load(command, byUs(protocol)));

test('lrzsz sends a file through a shared pty, with the pane open', () =>
  load('loady', async (session, path) => {
    const link = await share(session, join(scratchFolder(), 'tty'));
    expect((await run('sh', ['-c', `sb --1k ${path} < ${link} > ${link}`]).ended).status).toBe(0);
  }));

test('a damaged first block, which U-Boot refuses with C, is sent again without a timeout', async () => {
  const { write } = Lease.prototype;
  const spy = vi.spyOn(Lease.prototype, 'write').mockImplementationOnce(function (this: Lease, block) {
    return write.call(this, block.with(10, ~block[10]!));
  });
  onTestFinished(() => spy.mockRestore());
  await load('loadx', byUs('xmodem-1k', 600_000));
  expect(spy.mock.calls.slice(0, 3).map(([block]) => block[1])).toEqual([1, 1, 2]);
});
