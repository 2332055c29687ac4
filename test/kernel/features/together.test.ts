// Features that meet must agree on what has happened, and on who may act.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { follow, PlotFeed } from '../../../src/features/plot/feed';
import { recentText } from '../../../src/features/views/recent-text';
import { state } from '../../support/fake-vscode';
import { connect, connectWired, openSession, scratchFolder, sendInPieces } from '../../support/session';
import { FROM_DEVICE } from '../../support/traffic';
import { until } from '../../support/until.mjs';
import { paneShows, windowWithBoard } from '../workbench/window';
import { call, fileWith, logged, outcome, say, startTask, startUpload, textLog, transferHasLine } from './scripting';
import { dial, RFC2217, speed } from './sharing/rig';

const [EOT, ACK] = ['\x04', '\x06'];

async function replug(board) {
  board.plug.unplug(board.far);
  await until('the loss', () => board.session.state === 'waiting');
  board.far = board.plug.plug();
  await board.connected('board');
}

/** Plays an XMODEM receiver, which says `lastWords` together with its last answer. */
async function transferTo(board, log, lastWords: string) {
  const sending = board.command('transferSend', { path: fileWith('v=7\n'), protocol: 'xmodem' });
  await transferHasLine(log);
  await board.far.send('C');
  await board.far.receive(133);
  await board.far.send(ACK);
  await board.far.receiveLike(EOT);
  await board.far.send(ACK + lastWords);
  await sending;
}

describe('macros', () => {
  test("a task is not passed by the prompt that onConnect's login has matched", async () => {
    const macros = {
      login: { steps: [{ expect: 'login: ' }, { send: 'root\\r' }, { expect: '# $' }] },
      go: { steps: [{ send: 'test\\r' }, { expect: '# $', fail: 'FAIL' }] },
    };
    const board = await windowWithBoard({ macros, onConnect: 'login' });
    const task = await startTask('go');
    await until('the task to wait', () => task.printed.includes('waits for'));
    await say(board, 'login: ');
    await board.far.receiveLike('root\r');
    await say(board, 'root\r\n# ');
    await board.far.receiveLike('test\r');
    await until('the expect', () => task.printed.includes('step 2'));
    await say(board, 'test\r\nFAIL: dac\r\n# ');
    expect(await task.status, task.printed).toBe(1);
  });

  test('a trigger sees what the device says at the end of a transfer', async () => {
    const log = textLog();
    const board = await windowWithBoard({
      log,
      triggers: [
        { pattern: 'Total Size', notify: true },
        { pattern: '^END', macro: 'end' },
      ],
      macros: { end: '.' },
    });
    await transferTo(board, log, '## Total Size = 1 Bytes\r\n');
    await paneShows('Total Size');
    await say(board, 'END\r\n');
    await board.far.receiveLike('.');
    expect(state.messages.join('\n')).toContain('Total Size');
  });

  test("a trigger's macro answers the prompt that ends a transfer", async () => {
    const log = textLog();
    const board = await windowWithBoard({ log, triggers: [{ pattern: '^=> ', macro: 'go' }], macros: { go: 'go\\r' } });
    await transferTo(board, log, '\r\n=> ');
    expect([await board.far.receiveLike('go\r'), state.messages]).toEqual(['go\r', ['Sent file.']]);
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
    const running = outcome(board.session.runMacro('go'));
    await board.far.receive(10);
    await board.command('forgetSecret', { all: true });
    expect([await running, state.questions.length]).toEqual([expect.stringContaining('Cancelled'), 2]);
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

  test('a text log marks a lost port and a release, and has one line for a transfer', async () => {
    const log = textLog({ sent: true });
    const board = await windowWithBoard({ log });
    await say(board, 'before');
    await replug(board);
    await say(board, 'loadx');
    await transferTo(board, log, 'done\r\n');
    await paneShows('done');
    await board.session.release();
    await board.session.close();
    expect(logged(log).split('\n')).toEqual([
      'RX before',
      expect.stringMatching(/^\[Lost .*\]$/),
      'RX loadx',
      '[A file transfer took the line here, and its bytes are left out.]',
      'RX done',
      '[The port was released.]',
      '',
    ]);
  });

  test('a text log has a line for a break that the port has marked', async () => {
    const log = textLog();
    const { session } = await connect({ log });
    session.record.changeConditions({ marksErrors: true });
    session.record.addData({ ...FROM_DEVICE, bytes: Buffer.from('a\xff\0\0b\n', 'latin1') }, 0);
    await session.close();
    expect(logged(log)).toBe('a\n[BREAK]\nb\n');
  });

  test('onData has each byte of a transfer once', async () => {
    const log = textLog();
    const board = await windowWithBoard({ log });
    let heard = '';
    board.session.onData((bytes) => (heard += String(bytes)));
    await transferTo(board, log, 'done');
    await paneShows('done');
    expect(heard).toBe(`C${ACK}${ACK}done`);
  });

  test('an answer is never stamped before its request', async () => {
    const { session } = await openSession({ command: ['cat'], port: 'raw -echo' });
    const times: number[] = [];
    session.record.onEntry((entry) => {
      if (entry.kind !== 'data') return;
      times.push(entry.time);
      if (entry.direction === 'received' && times.length < 4000) void session.by('script').write(Buffer.from('x'));
    });
    await session.by('script').write(Buffer.from('x'));
    await until('the exchanges', () => times.length >= 4000);
    expect(times).toEqual(times.toSorted((a, b) => a - b));
  });
});

describe('looking back', () => {
  async function plotted(session, last: number) {
    const feed = new PlotFeed();
    const values: number[] = [];
    const following = follow(session.record, feed, () => {
      for (const series of feed.takeBatch().series) values.push(...series.values);
    });
    await until('the last value', () => values.includes(last)).finally(() => following.dispose());
    return values;
  }

  test('the plot joins no numbers across a replug, and plots no transfer', async () => {
    const { board, session, far } = await connectWired();
    await sendInPieces({ far, session }, ['v=1\nv=2']);
    board.unplug(far);
    await until('the loss', () => session.state === 'waiting');
    const again = { far: board.plug(), session };
    await until('the connection', () => session.state === 'connected');
    await sendInPieces(again, ['3\nv=4\n']);
    await session.by('person').withLease('A file transfer', async (lease) => {
      await sendInPieces(again, ['\nv=5\n']);
      await lease.input.discard();
    });
    await sendInPieces(again, ['v=6\n']);
    expect(await plotted(session, 6)).toEqual([1, 4, 6]);
  });

  test.each(['text', 'hex', 'frames'])('Open Recent Output says when its beginning is gone, as %s', async (name) => {
    const opened = await connect({}, { isFrozen: true });
    const settings = { ...opened.view.settings, view: name } as never;
    await sendInPieces(opened, ['first\n']);
    expect(await recentText(opened.session, settings)).not.toContain('dropped');
    await sendInPieces(opened, [`${'x'.repeat(1023)}\n`.repeat(4096)]);
    expect((await recentText(opened.session, settings)).slice(0, 100)).toMatch(
      /^(\[[\d:.]+\] )?\[6 bytes were dropped here: only the last 4 MiB are kept.\]\n/,
    );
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
