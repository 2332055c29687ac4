import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { MOST_UNREAD } from '../../../../src/features/sharing/outbox';
import { FarEnd, openFiles } from '../../../support/far-end';
import { connect, scratchFolder } from '../../../support/session';
import { until } from '../../../support/until.mjs';
import { pyserial, run, share } from './rig';

async function linked(profile = {}) {
  const opened = await connect({ baudRate: 9600, ...profile });
  return { ...opened, link: await share(opened.session, join(scratchFolder(), 'tty')) };
}

function open(link: string) {
  const program = FarEnd.open(link);
  onTestFinished(() => program.close());
  return program;
}

test('picocom talks at its own speed, which goes with it', async () => {
  const { link, far, shows } = await linked();
  const terminal = FarEnd.create();
  onTestFinished(() => terminal.close());
  const screen = open(terminal.path).fd;
  const picocom = run('picocom', ['--quiet', '--baud', '57600', link], { stdio: [screen, screen, screen] });
  await until('its speed', () => far.stty('speed') === '57600' && terminal.flags().includes('-icanon'));
  await terminal.send('hi');
  expect(await far.receiveLike('hi')).toBe('hi');
  await far.send('hello');
  expect(await terminal.receiveLike('hello')).toBe('hello');
  await terminal.send('\x01\x11');
  await picocom.ended;
  await until("the session's speed", () => far.stty('speed') === '9600');
  await shows(/tty has connected[^]*hello[^]*tty has left/);
});

test('a speed that pyserial sets is there before its next byte', async () => {
  const { link, far, session } = await linked();
  const speeds: number[] = [];
  session.record.onEntry((entry) => entry.kind === 'data' && entry.direction === 'sent' && speeds.push(session.speed));
  pyserial(link, "port.write(b'a')\nport.read(1)\nport.baudrate = 230400\nport.write(b'b')\nwait()", 'baudrate=19200');
  await far.receive(1);
  await far.send('.');
  await far.receive(1);
  expect(speeds).toEqual([19200, 230400]);
});

test('programs that come and go at once are heard, in order', async () => {
  const { link, far } = await linked();
  await run('sh', ['-c', `for word in a b c d e f; do echo $word > ${link}; done`]).ended;
  expect(await far.receiveLike('a\nb\nc\nd\ne\nf\n')).toBe('a\nb\nc\nd\ne\nf\n');
});

test("a program finds the session's speed, and no old output or echo", async () => {
  const { link, far, session, shows } = await linked();
  const first = open(link);
  await shows('has connected');
  await far.send('unread');
  await shows('unread');
  first.stty('echo');
  first.close();
  await shows('has left');
  await until('it to be tidied', () => first.flags().includes('-echo'));
  await until('the line', () => session.owner?.kind !== 'client');
  await far.send('unheard');
  await shows('unheard');

  const second = open(link);
  await until('the line', () => session.owner?.kind === 'client');
  await far.send('new');
  expect([await second.receiveLike('new'), second.stty('speed'), far.take().length]).toEqual(['new', '9600', 0]);
});

test('a program that stops reading is hung up on, and the link works again', async () => {
  const { link, far, shows, session } = await linked({ filter: 'nothing is shown' });
  const old = realpathSync(link);
  open(link);
  await shows('has connected');
  await far.send(Buffer.alloc(MOST_UNREAD + 2 ** 20, `${'x'.repeat(1023)}\n`));
  await until('a new pty', () => existsSync(link) && realpathSync(link) !== old);
  await open(link).send('back');
  expect([await far.receiveLike('back'), session.counts.received > MOST_UNREAD]).toEqual(['back', true]);
});

test('the link is for its owner alone, replaces no file, and goes with the session', async () => {
  const masters = () => openFiles().filter((path) => path.endsWith('ptmx')).length;
  const { link, session } = await linked();
  const before = masters();
  expect(statSync(link).mode & 0o777).toBe(0o600);
  const file = join(scratchFolder(), 'notes');
  writeFileSync(file, 'mine');
  await expect(share(session, file)).rejects.toThrow('something else has that name');
  await session.by('person').setAttributes('port', { ospeed: 4800 });
  await until('the new speed', () => String(execFileSync('stty', ['-F', link, 'speed'])) === '4800\n');
  await session.close();
  expect([existsSync(link), readFileSync(file, 'utf8'), masters()]).toEqual([false, 'mine', before - 1]);
});
