// Features that meet must agree on what has happened, and on who may act.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { state } from '../../support/fake-vscode';
import { connect, scratchFolder } from '../../support/session';
import { until } from '../../support/until.mjs';
import { paneShows, windowWithBoard } from '../workbench/window';
import { call, outcome, say, startUpload } from './scripting';
import { dial, RFC2217, speed } from './sharing/rig';

const [EOT, ACK] = ['\x04', '\x06'];

async function replug(board) {
  board.plug.unplug(board.far);
  await until('the loss', () => board.session.state === 'waiting');
  board.far = board.plug.plug();
  await board.connected('board');
}

function fileWith(content: string | Buffer) {
  const path = join(scratchFolder(), 'file');
  writeFileSync(path, content);
  return path;
}

describe('macros', () => {
  test("a task is not passed by the prompt that onConnect's login has matched", async () => {
    const macros = {
      login: { steps: [{ expect: 'login: ' }, { send: 'root\\r' }, { expect: '# $' }] },
      go: { steps: [{ send: 'test\\r' }, { expect: '# $', fail: 'FAIL' }] },
    };
    const board = await windowWithBoard({ macros, onConnect: 'login' });
    const { execution } = state.taskProvider.resolveTask({ definition: { macro: 'go' }, name: 'test' });
    const terminal = await execution.callback({ macro: 'go' });
    let printed = '';
    terminal.onDidWrite((text) => (printed += text));
    const status = new Promise((resolve) => terminal.onDidClose(resolve));
    terminal.open();
    await until('the task to wait', () => printed.includes('waits for'));
    await say(board, 'login: ');
    await board.far.receiveLike('root\r');
    await say(board, 'root\r\n# ');
    await board.far.receiveLike('test\r');
    await until('the expect', () => printed.includes('step 2'));
    await say(board, 'test\r\nFAIL: dac\r\n# ');
    expect(await status, printed).toBe(1);
  });

  test('a trigger sees what the device says at the end of a transfer', async () => {
    const board = await windowWithBoard({
      triggers: [
        { pattern: 'Total Size', notify: true },
        { pattern: '^END', macro: 'end' },
      ],
      macros: { end: '.' },
    });
    const sending = board.command('transferSend', { path: fileWith('x'), protocol: 'xmodem' });
    await until('the transfer', () =>
      board.session.write('').then(
        () => false,
        () => true,
      ),
    );
    await board.far.send('C');
    await board.far.receive(133);
    await board.far.send(ACK);
    await board.far.receiveLike(EOT);
    await board.far.send(`${ACK}## Total Size = 1 Bytes\r\n`);
    await sending;
    await paneShows('Total Size');
    await say(board, 'END\r\n');
    await board.far.receiveLike('.');
    expect(state.messages.join('\n')).toContain('Total Size');
  });

  test("an expect does not match a transfer's blocks", async () => {
    const board = await windowWithBoard({ macros: { go: { steps: [{ expect: '^PASS\\n', fail: '^FAIL' }] } } });
    const running = outcome(board.session.runMacro('go'));
    const path = join(scratchFolder(), 'old-results.txt');
    const receiving = board.command('transferReceive', { path, protocol: 'xmodem-checksum' });
    await board.far.receive(1);
    const data = Buffer.from('yesterday:\nPASS\n'.padEnd(128, '\x1a'));
    await board.far.send(Buffer.from([1, 1, 254, ...data, data.reduce((sum, byte) => sum + byte) & 0xff]));
    await board.far.receiveLike(ACK);
    do await board.far.send(EOT);
    while ((await board.far.receiveLike(ACK)) !== ACK);
    await receiving;
    await say(board, '\r\nFAIL\r\n');
    expect(await running).toContain('came instead');
  });

  test('Stop Macros ends a macro that sends a file', async () => {
    const board = await windowWithBoard({ charDelay: 20, macros: { go: { file: fileWith('x'.repeat(100)) } } });
    const running = outcome(board.session.runMacro('go'));
    await board.far.receive(1);
    await board.command('stopMacros');
    expect(await running).not.toBe('passed');
  });

  test('a dismissed question for a secret ends a repeated macro', async () => {
    const board = await windowWithBoard({ macros: { go: { steps: [{ send: '${secret:pin}\\r' }], repeat: 20 } } });
    state.answers.push('4711-0815');
    void outcome(board.session.runMacro('go'));
    await board.far.receive(10);
    await board.command('forgetSecret', { all: true });
    await sleep(1000);
    expect(state.questions.length).toBeLessThanOrEqual(2);
  });
});

describe('agents', () => {
  test.each([
    ['send', { text: 'help\\r', timeout: 0 }],
    ['set_attributes', { words: '300' }],
    ['release', {}],
  ])('%s is refused while a flasher has the line', async (name, input) => {
    const board = await windowWithBoard({ baudRate: 9600 });
    const flasher = await dial(await board.session.share(RFC2217));
    await flasher.send(speed(19200));
    await until('its speed', () => board.far.stty('speed') === '19200');
    const result = await outcome(call(name, input));
    expect([result === 'passed', board.session.state, board.far.stty('speed'), String(board.far.take())]).toEqual([
      false,
      'connected',
      '19200',
      '',
    ]);
  });

  test('resume does not take the port from an upload that began after release', async () => {
    const { far, session } = await windowWithBoard({ releaseDuring: 'Upload' });
    await call('release');
    await startUpload(session);
    await outcome(call('resume'));
    expect([session.state, far.isLocked()]).toEqual(['released', false]);
  });

  test('open does not take the port from an upload by another of its names', async () => {
    const { far, session } = await windowWithBoard({ releaseDuring: 'Upload' });
    await startUpload(session);
    await outcome(call('open', { device: far.path }));
    expect(far.isLocked()).toBe(false);
  });

  test('a file that is sent does not cost an agent what the device printed before', async () => {
    const board = await windowWithBoard();
    await say(board, 'Guru Meditation\r\n');
    await Promise.all([board.session.sendFile(fileWith(Buffer.alloc(4_300_000, 'x'))), board.far.receive(4_300_000)]);
    expect(await call('read', { cursor: 0 })).toContain('Guru Meditation');
  });
});

describe('log', () => {
  test('a text log does not join the lines of two connections', async () => {
    const path = join(scratchFolder(), 'a.log');
    const board = await windowWithBoard({ log: { path, format: 'text' } });
    await say(board, 'temp=2');
    await replug(board);
    await say(board, '1 boot\r\n');
    await board.session.close();
    expect(readFileSync(path, 'utf8')).not.toContain('temp=21');
  });
});

describe('frames', () => {
  test('what the pane has yet to show is not lost at a change to frames', async () => {
    const { far, session, view, thaw, shows, screen } = await connect({}, { isFrozen: true });
    const text = `${'0123456789'.repeat(7)}\r\n`.repeat(7000) + 'the last line\r\n';
    await far.send(text);
    await until('it to arrive', () => session.counts.received === text.length);
    view.change({ view: 'frames' });
    thaw();
    session.pane.notice('end');
    await shows('[end]');
    expect(screen().slice(-300)).toMatch(/the last line|6C 61 73 74|Skipped/);
  });
});
