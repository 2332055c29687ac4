import assert from 'node:assert/strict';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseStty } from '../../src/termios';
import { until } from '../support/until.mjs';
import { script } from './support/programs';
import { openSession, test } from './support/suite';

test('a program gets its environment and keys, and its exit status is told', async () => {
  const command = script('readLine((line) => process.exit(parseInt(line))); say(process.env.GREETING)');
  const { type, shows, reaches, screen } = await openSession({ command, env: { GREETING: 'hello' } });
  await shows('hello');
  type('7\r');
  await reaches('closed');
  await shows('node.exe exited with status 7.');
  assert.doesNotMatch(screen(), /refused/);
});

test('a program gets its arguments as written, and a console of the size of the pane', async () => {
  const words = ['a b', 'q"uote', 'end \\', '', 'ü'];
  const source = 'say(JSON.stringify([process.argv.slice(1), screen.columns]))';
  const { shows } = await openSession({ command: script(source, ...words) });
  await shows(JSON.stringify([words, 100]));
});

test('the last output of a program is not lost', async () => {
  const { shows, reaches } = await openSession({ command: script('for (let i = 1; i <= 300; i++) say("line", i)') });
  await reaches('closed');
  await shows(/line 300\s+.*exited with status 0/);
});

test('a batch file is found on the Path, and its arguments are not taken for commands', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'with space '));
  writeFileSync(join(folder, 'greet.cmd'), '@echo got %1>CON\r\n');
  const { shows } = await openSession({ command: ['greet', 'a&b'], env: { PATH: folder } });
  await shows('got "a&b"');
});

test('an interrupt ends the program', async () => {
  const source = 'say("ready"); readLine(() => {}); setInterval(() => {}, 1000)';
  const { type, shows } = await openSession({ command: script(source), mode: 'line' });
  await shows('ready');
  type('\x03');
  await shows('node.exe exited');
});

test('closing ends the program and what it started', async () => {
  const source = `
    const child = child_process.spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)'], { detached: true, stdio: 'ignore' });
    say('pids', process.pid, child.pid, '.')`;
  const { session, shows, screen } = await openSession({ command: script(source) });
  await shows(/pids \d+ \d+ \./);
  const pids = /pids (\d+) (\d+)/.exec(screen())!.slice(1).map(Number);
  const isAlive = (pid: number) => {
    try {
      return process.kill(pid, 0);
    } catch {
      return false;
    }
  };
  assert.ok(pids.every(isAlive));
  await session.close();
  await until('both to end', () => !pids.some(isAlive));
});

test('a console refuses termios by name, and a missing program gets a message', async () => {
  const { session } = await openSession({ command: script('setInterval(() => {}, 1000)') });
  await assert.rejects(session.by('person').setAttributes('port', parseStty('echo')), /asked echo.*has no termios/);
  await assert.rejects(openSession({ command: ['no-such-program'] }), /not on the PATH/);
});
