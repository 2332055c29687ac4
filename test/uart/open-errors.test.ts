import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, chownSync } from 'node:fs';
import { ftdi, receives } from './support/drivers';
import { openPorts } from './support/kernel';
import { connect } from './support/session';
import { afterTest, suite } from './support/suite';
import { becomeUser, UUCP } from './support/user';

const test = suite('open errors');

async function adapterOwnedBy(group: number, mode: number) {
  const device = await ftdi();
  chownSync(device.path, 0, group);
  chmodSync(device.path, mode);
  return device;
}

test("a user outside the port's group is told to join that very group", async () => {
  const device = await adapterOwnedBy(UUCP, 0o660);
  becomeUser();
  await assert.rejects(connect(device), { code: 'EACCES', message: /group "uucp".*usermod -aG uucp / });
});

test('a user is never told to join root', async () => {
  const device = await adapterOwnedBy(0, 0o600);
  becomeUser();
  await assert.rejects(connect(device), { code: 'EACCES', message: /mode 600.*udev rule/ });
});

test('a user in the group needs no other privilege', async () => {
  const device = await adapterOwnedBy(UUCP, 0o660);
  becomeUser({ groups: [UUCP] });
  const port = await connect(device, { baudRate: 250000, dtr: false });
  await port.write('hello');
  await receives(device, 'hello');
  const { speed, dtr } = await device.chip.state();
  assert.deepEqual([speed, dtr], [250000, false]);
});

test('a port that another program has locked names that program', async () => {
  const device = await ftdi();
  const holder = spawn('sh', ['-c', `exec 3<>${device.path} && flock 3 && echo locked && exec cat`]);
  const ended = once(holder, 'close');
  afterTest(() => {
    holder.stdin.end();
    return ended;
  });
  await once(holder.stdout, 'data');
  await assert.rejects(connect(device), { code: 'EBUSY', message: new RegExp(`\\(pid ${holder.pid}\\)`) });
});

test('a phantom UART is refused with a remedy, and nothing stays open', async () => {
  await assert.rejects(connect({ path: '/dev/ttyS2' }), { message: /No working device is behind \/dev\/ttyS2/ });
  assert.deepEqual(openPorts(), []);
});
