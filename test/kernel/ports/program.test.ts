import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseStty } from '../../../src/termios';
import { openFiles } from '../../support/far-end';
import { openSession, scratchFolder } from '../../support/session';
import { until } from '../../support/until.mjs';

const shell = (script, profile = {}, options = {}) =>
  openSession({ command: ['sh', '-c', script], ...profile }, options);
const isAlive = (pid) => existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));

test('the pty is its controlling terminal, with our size, folder, environment and attributes', async () => {
  const cwd = scratchFolder();
  const { shows } = await shell('echo via-tty >/dev/tty; stty size; stty speed; pwd; echo "$TERM $GREETING"', {
    cwd,
    env: { GREETING: 'a  b' },
    baudRate: 9600,
  });
  await shows(`via-tty\n24 100\n9600\n${realpathSync(cwd)}\nxterm-256color a  b`);
});

test('arguments reach it as they are, with no shell reading them', async () => {
  const { shows } = await openSession({ command: ['printf', '<%s>', '$(id)', 'a b', '*', '${HOME}'] });
  await shows('<$(id)><a b><*><${HOME}>');
});

test('a resize sends SIGWINCH', async () => {
  const { session, shows } = await shell('trap "stty size" WINCH; echo ready; while :; do sleep 0.05; done');
  await shows('ready');
  session.resize(132, 50);
  await shows('50 132');
});

test.each([
  ['exit 3', 'sh exited with status 3.'],
  ['kill -TERM $$', 'sh was ended by SIGTERM.'],
])('reports how it ended: %s', async (script, message) => {
  const { shows, reaches } = await shell(script);
  await shows(message);
  await reaches('closed');
});

test('none of its last output is lost', async () => {
  for (let round = 0; round < 50; round++) {
    const { received, reaches } = await openSession({ command: ['head', '-c', '20480', '/dev/zero'] });
    await reaches('closed');
    expect(received().length).toBe(20480);
  }
});

test.each([
  ["the kernel's discipline", {}],
  ["the pane's", { mode: 'line', port: '-isig' }],
])('^C reaches the foreground job through %s', async (_, profile) => {
  const { type, shows } = await shell('echo ready; exec sleep 1000', profile);
  await shows('ready');
  type('\x03');
  await shows('sh was ended by SIGINT.');
});

test('job control works in an interactive shell', async () => {
  const { type, shows } = await openSession({ command: 'bash --norc -i', env: { PS1: 'prompt> ' } });
  await shows('prompt>');
  type('sh -c "echo run$((1+1)); exec cat"\r');
  await shows('run2');
  type('\x1a');
  await shows('Stopped');
  type('fg\r');
  await shows(/fg\n.*sh -c/);
  type('\x04');
  await shows(/prompt> ?$/);
});

test('its own changes to the pty can be read, and it sees ours', async () => {
  const { session, type, shows } = await shell('read a; stty -icanon; head -c1 >/dev/null; stty speed');
  expect((await session.getAttributes('port')).icanon).toBe(true);
  type('\r');
  await until('icanon to go off', async () => !(await session.getAttributes('port')).icanon);
  await session.by('person').setAttributes('port', parseStty('1200'));
  type('x');
  await shows('1200');
});

test('closing leaves no orphan, not even a background job that ignores SIGHUP', async () => {
  const { session, screen, shows } = await shell('set -m; trap "" HUP; sleep 1000 & echo pids $$ $! end; sleep 1000');
  await shows(' end');
  const pids = /pids (\d+) (\d+)/.exec(screen())!.slice(1);
  expect(pids.map(isAlive)).toEqual([true, true]);
  await session.close();
  expect(pids.map(isAlive)).toEqual([false, false]);
  expect(openFiles().filter((file) => /^\/dev\/(pts|ptmx)/.test(file))).toEqual([]);
});

test('its exit ends the session, though a child still holds the pty', async () => {
  const { screen, reaches, shows } = await shell('set -m; sleep 1000 & echo pid $!');
  await reaches('closed');
  await shows('exited');
  expect(isAlive(/pid (\d+)/.exec(screen())![1])).toBe(false);
});

test('a program that cannot start gets a message', async () => {
  await expect(openSession({ command: ['no-such-program'] })).rejects.toThrow(
    'Cannot start no-such-program: it is not on the PATH.',
  );
  await expect(openSession({ command: ['/etc/passwd'] })).rejects.toThrow('is not executable');
  await expect(openSession({ command: ['sh'], cwd: '/no/such/folder' })).rejects.toThrow(
    'the folder /no/such/folder does not exist',
  );
});

test('a pane that is behind slows the program, and skips nothing', async () => {
  const { session, thaw, shows, screen, received } = await openSession({ command: 'seq 400000' }, { isFrozen: true });
  await until('the pane to fall behind', () => !session.pane.wantsData);
  expect(session.state).toBe('connected');
  expect(thaw()).toBeLessThan(600_000);
  await shows('399999\n400000\n[seq exited with status 0.]');
  expect(screen()).not.toContain('Skipped');
  expect(String(received()).split('\r\n').length).toBe(400_001);
});
