import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { acm, DRIVERS, receives } from './support/drivers';
import { heldBySilentBoard, showsHeld } from './support/held';
import { openPorts } from './support/kernel';
import { connect } from './support/session';
import { suite } from './support/suite';
import { becomeUser } from './support/user';

const test = suite('release');
const isLocked = ({ path }) => spawnSync('flock', ['-n', path, 'true']).status === 1;

for (const [driver, plug] of DRIVERS) {
  test(`${driver}: an uploader gets the lock at once, and resume brings back the live settings`, async () => {
    const device = await plug();
    const port = await connect(device);
    assert.equal(isLocked(device), true);
    await port.stty('19200 cstopb');
    await port.session.by('person').setLines({ dtr: false, rts: false });
    await port.session.by('person').release();
    execFileSync('flock', [
      '-n',
      device.path,
      'sh',
      '-c',
      `stty -F ${device.path} 57600; printf firmware >${device.path}`,
    ]);
    await receives(device, 'firmware');

    await port.session.by('person').resume();
    const { speed, ...rest } = await device.chip.state();
    assert.deepEqual(rest, { frame: '8N2', dtr: false, rts: false, breaking: false });
    assert.equal(speed, 19200);
    await port.write(' monitor');
    await receives(device, 'firmware monitor');
  });
}

test('a board that restarts while released is left alone until resume', async () => {
  const device = await acm();
  const port = await connect(device, { baudRate: 57600 });
  const task = { role: 'task', name: 'Upload' } as const;
  await port.session.by(task).release();
  await device.unplug();
  const bootloader = await acm();
  await bootloader.unplug();
  assert.deepEqual([port.session.state, await bootloader.chip.takeChanges()], ['released', []]);

  await port.session.by(task).resume();
  assert.equal(port.session.state, 'waiting');
  const flashed = await acm();
  await port.reaches('connected');
  assert.equal((await flashed.chip.state()).speed, 57600);
});

test('an ordinary user can free a board that has stopped reading', async () => {
  const { device, port } = await heldBySilentBoard();
  chmodSync(device.path, 0o666);
  becomeUser();
  await port.write('never read');
  await showsHeld(port);
  await port.session.by('person').release();
  assert.deepEqual([openPorts(), isLocked(device)], [[], false]);
});
