// One feature's work is cut short by another's, or by the device.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { encodeBlock } from '../../../src/features/transfer/blocks';
import { secrets } from '../../../src/text/secrets';
import { state } from '../../support/fake-vscode';
import { scratchFolder } from '../../support/session';
import { until } from '../../support/until.mjs';
import { paneShows, windowWithBoard } from '../workbench/window';
import { call, fileWith, logged, outcome, outputIn, say, startTask, textLog, transferHasLine } from './scripting';
import { dial, RFC2217, speed } from './sharing/rig';

const [SOH, EOT, ACK, CAN] = ['\x01', '\x04', '\x06', '\x18'];

describe('a transfer that ends in the middle of a block', () => {
  const endings = {
    unplugged: (board) => board.plug.unplug(board.far),
    released: (board) => board.session.release(),
    cancelled: (board) => board.command('cancelSending'),
  };

  async function breakOff(board, ending: string) {
    const path = join(scratchFolder(), 'old-results.txt');
    const receiving = outcome(board.command('transferReceive', { path, protocol: 'xmodem-checksum' }));
    await board.far.receive(1);
    await say(board, Buffer.from(`${SOH}\x01\xfeyesterday:\nPASS\nand so on`, 'latin1') as never);
    await endings[ending](board);
    await receiving;
  }

  test.each(Object.keys(endings))('does not pass an expect with the text of the file, when %s', async (ending) => {
    const board = await windowWithBoard({ macros: { go: { steps: [{ expect: '^PASS\\n' }] } } });
    const running = outcome(board.session.runMacro('go'));
    await breakOff(board, ending);
    await board.session.close();
    expect(await running).not.toBe('passed');
  });

  test.each(Object.keys(endings))('sets off no trigger with the text of the file, when %s', async (ending) => {
    const board = await windowWithBoard({ triggers: [{ pattern: '^PASS', notify: true }] });
    await breakOff(board, ending);
    await board.session.close();
    expect(state.messages).not.toContain('board: PASS');
  });
});

describe('a board that crashes in the middle of a transfer', () => {
  async function crashDuringTransfer(log) {
    const board = await windowWithBoard({ log });
    const sending = outcome(board.command('transferSend', { path: fileWith('x'.repeat(999)), protocol: 'xmodem' }));
    await transferHasLine(log);
    await board.far.send('C');
    await board.far.receive(133);
    await say(board, '\r\npanic: flash write failed at 0x4000\r\n', CAN + CAN);
    await sending;
    return board;
  }

  test('has its message in the text log', async () => {
    const log = textLog();
    const board = await crashDuringTransfer(log);
    await board.session.close();
    expect(logged(log)).toContain('panic: flash write failed');
  });

  test('has its message shown when it was the sender', async () => {
    const board = await windowWithBoard();
    const path = join(scratchFolder(), 'received');
    void outcome(board.command('transferReceive', { path, protocol: 'xmodem-checksum' }));
    await board.far.receive(1);
    await board.far.send(encodeBlock(1, Buffer.from('a file\n'), false));
    await board.far.receiveLike(ACK);
    await board.far.send('\r\npanic: flash read failed\r\n' + CAN + CAN);
    await paneShows('panic: flash read failed');
    expect(state.panes.board).not.toContain('a file');
  });

  test('has its message read by an agent', async () => {
    await crashDuringTransfer(textLog());
    expect(await call('read', { cursor: 0 })).toContain('panic: flash write failed');
  });
});

test('an agent is not shown a secret whose echo the start of a transfer has cut', async () => {
  secrets.add('Kestrel-4711');
  const log = textLog();
  const board = await windowWithBoard({ log });
  await say(board, 'loadx --key Kest');
  const sending = board.command('transferSend', { path: fileWith('x'), protocol: 'xmodem' });
  await transferHasLine(log);
  await say(board, 'rel-4711\r\n', 'C');
  await board.far.receive(133);
  await board.far.send(ACK);
  await board.far.receiveLike(EOT);
  await board.far.send(ACK);
  await sending;
  expect(outputIn(await call('read', { cursor: 0 })).join('\n')).not.toMatch(/Kest|rel-4711/);
});

describe('what an agent has queued behind held output', () => {
  async function flasherOvertakes(name: string, input: object) {
    const board = await windowWithBoard({ baudRate: 9600 });
    const address = await board.session.share(RFC2217);
    await board.session.flow('TCOOFF');
    const earlier = board.session.write('earlier');
    const asked = outcome(call(name, input));
    await paneShows('An agent');
    const flasher = await dial(address);
    await flasher.send(speed(19200));
    await until('its speed', () => board.far.stty('speed') === '19200');
    await board.session.flow('TCOON');
    await Promise.all([earlier, asked]);
    await board.session.write('.');
    let heard = '';
    await until('the last write', () => (heard += String(board.far.take())).endsWith('.'));
    return { speed: board.far.stty('speed'), heard };
  }

  test('does not change the speed under a flasher', async () => {
    expect((await flasherOvertakes('set_attributes', { words: '300' })).speed).toBe('19200');
  });

  test('is not sent under a flasher', async () => {
    expect((await flasherOvertakes('send', { text: 'help\\r' })).heard).not.toContain('help');
  });
});

test('a task waits for a trigger that begins while it waits for onConnect', async () => {
  const board = await windowWithBoard({
    onConnect: 'wake',
    triggers: [{ pattern: 'login: $', macro: 'login' }],
    macros: {
      wake: { steps: [{ expect: 'login: ' }] },
      login: { steps: [{ send: 'root\\r' }, { expect: '# $' }] },
      go: { steps: [{ send: 'test\\r' }, { expect: '# $', fail: 'FAIL' }] },
    },
  });
  const task = await startTask('go');
  await until('the task to wait', () => task.printed.includes('waits for'));
  await say(board, 'login: ');
  let heard = '';
  const hears = (text: string) => until(text, () => (heard += String(board.far.take())).includes(text));
  await hears('root\r');
  await say(board, 'root\r\n# ');
  await hears('test\r');
  await until('the expect', () => task.printed.includes('step 2'));
  await say(board, 'test\r\nFAIL: dac\r\n# ');
  expect(await task.status, task.printed).toBe(1);
});
