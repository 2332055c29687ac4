import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseShare, textOf } from '../../../../src/features/sharing/address';
import { Shares } from '../../../../src/features/sharing/shares';
import { state } from '../../../support/fake-vscode';
import { memoryRegister } from '../../../support/headless-session';
import { connect, createFarEnd, openSession, scratchFolder } from '../../../support/session';
import { until } from '../../../support/until.mjs';
import { dial, pyserial, RFC2217, share, speed, TCP } from './rig';
import { freePort } from '../../network/servers';
import { openWindow, paneShows } from '../../workbench/window';

async function withHolder(profile = {}) {
  const opened = await connect({ baudRate: 9600, ...profile });
  const host = { links: memoryRegister(), isTrusted: () => true, consent: () => Promise.reject(new Error('No.')) };
  const shares = new Shares(opened.session, host);
  const holder = await dial(textOf(await shares.add(parseShare(RFC2217, String))));
  await holder.send(speed(19200));
  await until('its speed', () => opened.far.stty('speed') === '19200');
  return { ...opened, shares, holder };
}

test("a task is not given another board's share when the active board's address is taken", async () => {
  const address = `rfc2217://127.0.0.1:${await freePort()}`;
  const [a, b] = [createFarEnd(), createFarEnd()].map(({ path }) => ({ device: path, share: address }));
  const { command, connected } = openWindow({ profiles: { user: { a, b } } });
  await command('openProfile', 'a');
  await paneShows('Shared at', 'a');
  await command('openProfile', 'b');
  await connected('b');
  await paneShows('Cannot share at', 'b');
  await command('copyShareAddress');
  await until('b to be the active one', () => state.messages.join().includes('b is not shared'));
  expect(await Promise.resolve(command('shareAddress')).catch(() => undefined)).toBeUndefined();
});

test('Send File is refused while a client has the line', async () => {
  const { session } = await withHolder();
  const path = join(scratchFolder(), 'file');
  writeFileSync(path, 'x');
  await expect(session.by('person').sendFile(path)).rejects.toThrow('has the line');
});

test("the session's speed is back when a client has left during a release", async () => {
  const { session, far, holder } = await withHolder();
  const task = { role: 'task', name: 'Upload' } as const;
  await session.by(task).release();
  holder.socket.end();
  await until('the line', () => session.owner?.kind !== 'client');
  await session.by(task).resume();
  expect(far.stty('speed')).toBe('9600');
});

test('Stop Sharing frees a line whose output is held', async () => {
  const { session, far, holder, shares } = await withHolder();
  await session.by('person').flow('port', 'TCOOFF');
  await holder.send('held');
  await until('its bytes to wait', () => session.queuedBytes > 0);
  await shares.stop();
  expect([session.owner?.name, far.stty('speed')]).toEqual([undefined, '9600']);
});

test.each([TCP, RFC2217])('pyserial connects to the share of a port that is itself at %s', async (kind) => {
  const { session: inner, far } = await connect({ baudRate: 9600 });
  const { session } = await openSession({ device: await share(inner, kind) });
  const { errors } = await pyserial(await share(session, RFC2217), "port.write(b'hi')", 'baudrate=57600').ended;
  expect([errors, await far.receiveLike('hi')]).toEqual(['', 'hi']);
});

test('a close with a client ends it', async () => {
  const { session, holder } = await withHolder();
  await session.close();
  await holder.closed();
});
