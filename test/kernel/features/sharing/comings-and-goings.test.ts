import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, onTestFinished, test } from 'vitest';
import { Client } from '../../../../src/features/sharing/client';
import { state } from '../../../support/fake-vscode';
import { FarEnd } from '../../../support/far-end';
import { connect, scratchFolder } from '../../../support/session';
import { until } from '../../../support/until.mjs';
import { dial, pyserial, RFC2217, run, share, TCP } from './rig';
import { comPort, listen } from '../../network/servers';
import { paneShows, windowWithBoard } from '../../workbench/window';

test('a program that sets no speed gets the one that the link was last given', async () => {
  const { session, far, shows } = await connect({ baudRate: 9600 });
  const link = await share(session, join(scratchFolder(), 'tty'));
  await pyserial(link, "port.write(b'a')", 'baudrate=460800').ended;
  await far.receive(1);
  await shows('has left');
  await until('the line', () => session.owner?.kind !== 'client');
  const speeds: number[] = [];
  session.record.onEntry(({ kind }) => kind === 'data' && speeds.push(session.speed));
  await run('sh', ['-c', `printf b > ${link}`]).ended;
  await far.receive(1);
  expect(speeds).toEqual([460800]);
});

test('programs that have left the link are forgotten', async () => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const left: WeakRef<object>[] = [];
  const { leave } = Client.prototype;
  Client.prototype.leave = function () {
    left.push(new WeakRef(this.outbox));
    leave.call(this);
  };
  onTestFinished(() => void (Client.prototype.leave = leave));
  const { session, far } = await connect();
  const link = await share(session, join(scratchFolder(), 'tty'));
  for (let count = 1; count <= 20; count++) {
    const program = FarEnd.open(link);
    await program.send('x');
    await far.receive(1);
    program.close();
    await until('it to leave', () => left.length === count && session.owner?.kind !== 'client');
  }
  await new Promise(setImmediate);
  collect();
  expect(left.filter((outbox) => outbox.deref()).length).toBeLessThan(3);
});

test('a program on the link is told once that another has the line, and notes go on', async () => {
  const { session, far, screen, shows } = await connect();
  const holder = await dial(await share(session, RFC2217));
  await holder.send(comPort(1, 0, 0, 0x4b, 0));
  await until('the loan', () => session.owner?.kind === 'client');
  const program = FarEnd.open(await share(session, join(scratchFolder(), 'tty')));
  onTestFinished(() => program.close());
  for (let key = 0; key < 40; key++) {
    await program.send('k');
    await far.receive(1);
  }
  await far.send('end');
  await shows('end');
  expect([screen().match(/cannot change the line/g)?.length, screen().includes('too fast')]).toEqual([1, false]);
});

test('many short connections in a row are all heard', async () => {
  const { session, far } = await connect();
  const address = await share(session, TCP);
  for (const letter of 'abcdefghijklmnopqrst') {
    await run('sh', ['-c', `printf ${letter} | socat -u - tcp:${new URL(address).host}`]).ended;
    expect(await far.receiveLike(letter)).toBe(letter);
  }
});

test('Save as Profile keeps a share whose address was in use', async () => {
  const { port } = await listen();
  const address = `tcp://127.0.0.1:${port}`;
  const { command } = await windowWithBoard({ share: address });
  await paneShows('Cannot share at');
  await command('saveProfile', { name: 'board', target: 'user' });
  expect(state.profiles.user).toMatchObject({ board: { share: address } });
});

test('a profile that is saved without its share being changed keeps the share as written', async () => {
  const written = join(scratchFolder(), '${name}');
  const { command } = await windowWithBoard({ share: written });
  await paneShows('Shared at');
  await command('saveProfile', { name: 'board', target: 'user' });
  expect(state.profiles.user).toMatchObject({ board: { share: written } });
});
