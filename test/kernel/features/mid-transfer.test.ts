// Transfers, tasks and readers, when the device or the line misbehaves at an awkward moment.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { encodeBlock } from '../../../src/features/transfer/blocks';
import { expect as expectText } from '../../../src/session';
import { secrets } from '../../../src/text/secrets';
import { state } from '../../support/fake-vscode';
import { connect, createFarEnd, scratchFolder } from '../../support/session';
import { FROM_DEVICE } from '../../support/traffic';
import { until } from '../../support/until.mjs';
import { openWindow, paneShows, windowWithBoard } from '../workbench/window';
import { build, CODE, rowFor } from './crash/firmware';
import { call, fileWith, logged, outcome, outputIn, say, startTask, textLog, transferHasLine } from './scripting';

const [EOT, ACK, NAK, CAN] = ['\x04', '\x06', '\x15', '\x18'];
const block = (number: number, text: string) => encodeBlock(number, Buffer.from(text.padEnd(128, '.')), false);

function listenTo({ far }) {
  let heard = '';
  const all = () => (heard += String(far.take()));
  return { all, hears: (text: string, times = 1) => until(text, () => all().split(text).length > times) };
}

async function startReceiving(board, goodBlocks: number) {
  const path = join(scratchFolder(), 'received');
  const ended = outcome(board.command('transferReceive', { path, protocol: 'xmodem-checksum' }));
  await board.far.receive(1);
  for (let number = 1; number <= goodBlocks; number++) {
    await board.far.send(block(number, 'filler'));
    await board.far.receiveLike(ACK);
  }
  return { ended };
}

/** All that the pane has shown, up to a line that comes now. */
async function paneUpToNow(board) {
  await board.far.send('\r\nthe end\r\n');
  await paneShows('the end');
  return state.panes.board;
}

describe("a file's text stays out of the console", () => {
  const TEXT = 'yesterday:\nPASS\nand so on';

  test.each([
    ['the first byte of block 2 is damaged', 2, (bytes) => bytes.fill(0x41, 0, 1)],
    ['the first byte of block 6 is damaged', 6, (bytes) => bytes.fill(0x41, 0, 1)],
    ['an overrun takes the first three bytes of a block', 2, (bytes) => bytes.subarray(3)],
  ])('when %s', async (_, number, damage) => {
    const board = await windowWithBoard({ triggers: [{ pattern: '^PASS', notify: true }] });
    const { ended } = await startReceiving(board, number - 1);
    await board.far.send(damage(block(number, TEXT)));
    await board.far.receiveLike(NAK);
    await board.far.send(CAN + CAN);
    await ended;
    expect.soft(await paneUpToNow(board)).not.toContain('yesterday');
    expect(state.messages).not.toContain('board: PASS');
  });

  test('when the first block crosses a cancel', async () => {
    const board = await windowWithBoard();
    const { ended } = await startReceiving(board, 0);
    void board.command('cancelSending');
    await board.far.receiveLike(CAN);
    await board.far.send(block(1, TEXT).subarray(0, 60));
    await ended;
    expect(await paneUpToNow(board)).not.toContain('yesterday');
  });
});

describe("a board's message reaches the console", () => {
  test('when it answers the cancel of a receive', async () => {
    const board = await windowWithBoard();
    const { ended } = await startReceiving(board, 1);
    void board.command('cancelSending');
    await board.far.receiveLike(CAN);
    await board.far.send('\r\nTransfer aborted\r\n=> ');
    await ended;
    expect(await paneUpToNow(board)).toContain('Transfer aborted');
  });

  test('whole, when the next block leaves in the middle of it', async () => {
    const log = textLog();
    const board = await windowWithBoard({ log });
    const ended = outcome(board.command('transferSend', { path: fileWith('x'.repeat(999)), protocol: 'xmodem' }));
    await transferHasLine(log);
    await board.far.send('C');
    await board.far.receive(133);
    await board.far.send(`${ACK}panic: flash wr`);
    await board.far.receive(133);
    await board.far.send(`ite failed\r\n${CAN}${CAN}`);
    await ended;
    expect(await paneUpToNow(board)).toContain('panic: flash write failed');
  });

  test('when the noise of its reset follows', async () => {
    const board = await windowWithBoard();
    const { ended } = await startReceiving(board, 1);
    await board.far.send(Buffer.from('\r\npanic: flash read failed\r\n\xe0\x1c\x00boot\r\n', 'latin1'));
    await board.far.receiveLike(NAK);
    await board.far.send(CAN + CAN);
    await ended;
    expect(await paneUpToNow(board)).toContain('panic: flash read failed');
  });
});

describe('a task', () => {
  test('is not passed by the prompt that answers a poll', async () => {
    const board = await windowWithBoard({
      macros: {
        poll: { steps: [{ send: 'status\\r' }, { expect: '# $' }], repeat: 3_600_000 },
        go: { steps: [{ send: 'test\\r' }, { expect: '# $', fail: 'FAIL' }] },
      },
    });
    const { hears } = listenTo(board);
    void outcome(board.session.runMacro('poll'));
    await hears('status\r');
    const task = await startTask('go');
    await until('the task', () => /waits for|step 2/.test(task.printed));
    await say(board, 'status\r\nidle\r\n# ');
    await hears('test\r');
    await until('the expect', () => task.printed.includes('step 2'));
    await say(board, 'test\r\nFAIL: dac\r\n# ');
    expect(await task.status, task.printed).toBe(1);
  });

  test('gets its turn although a trigger always has a further run waiting', async () => {
    const board = await windowWithBoard({
      triggers: [{ pattern: '^tick', macro: 'feed' }],
      macros: { feed: { steps: [{ send: 'feed\\r' }, { expect: 'fed\\n' }] }, go: { steps: [{ send: 'test\\r' }] } },
    });
    const { all, hears } = listenTo(board);
    await say(board, 'tick\r\n');
    await hears('feed\r');
    const task = await startTask('go');
    await until('the task to wait', () => task.printed.includes('waits for'));
    for (let runs = 2; runs <= 15; runs++) {
      await say(board, 'tick\r\n', 'fed\r\n');
      await hears('feed\r', runs);
    }
    expect(all()).toContain('test\r');
  });
});

test("onConnect's failure is told, although it came during a transfer", async () => {
  const board = await windowWithBoard({
    onConnect: 'watch',
    macros: { watch: { steps: [{ expect: 'ready', fail: 'panic', timeout: 60_000 }] } },
  });
  const { ended } = await startReceiving(board, 1);
  await board.far.send('\r\npanic: flash read failed\r\n');
  await board.far.receiveLike(NAK);
  await board.far.send(CAN + CAN);
  await ended;
  expect(`${await paneUpToNow(board)}${state.messages.join('\n')}`).toContain('came instead');
});

test('an expect does not take a damaged byte for the end of the line', async () => {
  const opened = await connect();
  const matching = outcome(expectText(opened.session, 'script', 'errors=0\\n'));
  opened.session.record.changeConditions({ marksErrors: true });
  // The board printed errors=012.
  opened.session.record.addData({ ...FROM_DEVICE, bytes: Buffer.from('errors=0\xff\x0012\n', 'latin1') }, Date.now());
  await opened.session.close();
  expect(await matching).not.toBe('passed');
});

test('an agent is not shown a passphrase that a transfer has cut after a space', async () => {
  secrets.add('correct horse battery');
  const log = textLog();
  const board = await windowWithBoard({ log });
  await say(board, 'loadx --key correct ');
  const sending = board.command('transferSend', { path: fileWith('x'), protocol: 'xmodem' });
  await transferHasLine(log);
  await say(board, 'horse battery\r\n', 'C');
  await board.far.receive(133);
  await board.far.send(ACK);
  await board.far.receiveLike(EOT);
  await board.far.send(ACK);
  await sending;
  expect(outputIn(await call('read', { cursor: 0 })).join('\n')).not.toMatch(/correct|horse battery/);
});

test('three sessions that each crash twice, once in a transfer, have their own rows in every reader', async () => {
  const folder = scratchFolder();
  build(folder, 'app.elf');
  const boards = ['a', 'b', 'c'].map((name) => ({ name, far: createFarEnd(), log: textLog() }));
  const user = Object.fromEntries(
    boards.map(({ name, far, log }) => [name, { device: far.path, elf: 'app.elf', log }]),
  );
  const window = openWindow({ profiles: { user }, folder });
  for (const { name } of boards) await window.command('openProfile', name);
  await Promise.all(
    boards.map(async ({ name, far, log }) => {
      const session = await window.connected(name);
      const crash = `panic in ${name}\r\nBacktrace: ${CODE}\r\n`;
      await say({ far, session }, crash);
      const path = fileWith('x'.repeat(999));
      const sending = outcome(window.command('transferSend', { session: name, path, protocol: 'xmodem' }));
      await transferHasLine(log);
      await far.send('C');
      await far.receive(133);
      await far.send(crash + CAN + CAN);
      await sending;
      await say({ far, session }, 'the end\r\n');
      await paneShows('the end', name);
      await until('the log', () => logged(log).includes('the end'));
      const once = [`panic in ${name}`, `Backtrace: ${CODE}`, rowFor()];
      const wanted = [...once, expect.stringContaining('took the line'), ...once, 'the end'];
      expect(logged(log).trimEnd().split('\n')).toEqual(wanted);
      expect(outputIn(await call('read', { session: name, cursor: 0 }))).toEqual(wanted);
      expect(state.panes[name].split(rowFor()).length).toBe(3);
    }),
  );
});
