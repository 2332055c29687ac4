import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { darwin } from '../../../src/ports/darwin/system';
import { openProgramPort } from '../../../src/ports/posix/program-port';
import { openVirtualPort } from '../../../src/ports/posix/virtual-port';
import { scratchFolder } from '../../support/session';
import { openMaster } from './darwin-rig';

const register = { stampOf: () => undefined, record: () => Promise.resolve() };
const openVirtual = () => openMaster(() => openVirtualPort(darwin, join(scratchFolder(), 'port'), register));

/** The program exits with status 3 when told to. */
async function openProgram() {
  const cwd = scratchFolder();
  const command = ['sh', '-c', 'while [ -d "$PWD" ] && [ ! -e go ]; do sleep 0.02; done; exit 3'];
  const system = { ...darwin, sessionMembers: () => Promise.resolve([]) };
  const opened = await openMaster(() => openProgramPort(system, { command, cwd, env: {} }));
  return { ...opened, exit: () => writeFileSync(join(cwd, 'go'), '') };
}

test("a change takes any speeds, and neither waits for the slave's output nor discards it", async () => {
  const { tty, stty, heard, settle } = await openVirtual();
  tty.output = 'pending';
  expect(await stty('ispeed 300 ospeed 74881', { when: 'TCSADRAIN' })).toMatchObject({ refused: [] });
  await settle();
  expect(heard.text).toBe('pending');
});

test("our input is the slave's output, and the other way round", async () => {
  const { tty, control } = await openVirtual();
  Object.assign(tty, { input: 'from us', output: 'to us' });
  await control.flush('port', 'TCIFLUSH');
  expect(tty).toMatchObject({ input: 'from us', output: '' });
  await control.flush('port', 'TCOFLUSH');
  expect(tty.input).toBe('');
});

test('TCOOFF holds what we send, not what we receive', async () => {
  const { tty, port, heard, settle } = await openVirtual();
  await port.flow('TCOOFF');
  tty.output = 'to us';
  await settle();
  expect([heard.text, port.write(Buffer.from('x'))]).toEqual(['to us', 0]);
  await port.flow('TCOON');
  expect(port.write(Buffer.from('x'))).toBe(1);
});

test('TCIOFF sends the stop character to the slave', async () => {
  const { tty, port } = await openVirtual();
  await port.flow('TCIOFF');
  expect(tty).toMatchObject({ input: '\x13', output: '' });
});

test('a pty has no modem lines and no break', async () => {
  const { control } = await openVirtual();
  await expect(control.setLines({ dtr: true })).rejects.toThrow('no modem lines');
  await expect(control.sendBreak()).rejects.toThrow('no wire');
});

test('the hang-up that comes before an exit status does not hide it', async () => {
  const { tty, heard, settle, exit } = await openProgram();
  Object.assign(tty, { output: 'bye', zombie: true });
  await settle();
  expect(heard.text).toBe('bye');
  expect(heard.ended).not.toHaveBeenCalled();
  exit();
  await expect.poll(() => heard.ended.mock.calls).toEqual([[expect.stringContaining('3')]]);
});

test('a hang-up with no exit behind it still ends the port', async () => {
  const { tty, heard, settle, exit } = await openProgram();
  tty.zombie = true;
  await settle();
  await vi.waitUntil(() => heard.ended.mock.calls.length, 5000);
  expect(heard.ended).toHaveBeenCalledExactlyOnceWith('The pseudoterminal was hung up.');
  exit();
});
