import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { encodeBlock } from '../../../../src/features/transfer/blocks';
import { receiveFiles, sendFiles } from '../../../../src/features/transfer/transfer';
import { connect, openSession, scratchFolder } from '../../../support/session';
import { until } from '../../../support/until.mjs';
import { listen } from '../../network/servers';

const [EOT, ACK, NAK] = ['\x04', '\x06', '\x15'];
const text = (letter: string) => Buffer.alloc(128, letter);
const block = (number: number, letter: string) => encodeBlock(number, text(letter), true);
const outcomeOf = (transfer: Promise<unknown>) => transfer.then(() => 'success', String);

function fileOf(content: Buffer) {
  const path = join(scratchFolder(), 'file');
  writeFileSync(path, content);
  return path;
}

describe('sending', () => {
  async function sending(protocol, timeout: number) {
    const opened = await connect();
    const outcome = outcomeOf(sendFiles(opened.session, [fileOf(text('a'))], { protocol, timeout }));
    await until('the transfer', () => opened.session.isExclusive);
    const exchange = async (said: string, length = 133) => (await opened.far.send(said), opened.far.receive(length));
    return { ...opened, outcome, exchange };
  }

  test('over a slow link, a C that crosses block 1 does not shift every answer by one', async () => {
    const ROUND_TRIP_MS = 700;
    const stored: Buffer[] = [];
    let [unread, hasCrossed, hasDamaged, hasEnded] = [Buffer.alloc(0), false, false, false];
    // A plain receiver. The line damages the last block once.
    const server = await listen((socket) => {
      const say = (byte: string, after = ROUND_TRIP_MS) => setTimeout(() => socket.write(byte), after);
      socket.on('data', (bytes: Buffer) => {
        for (unread = Buffer.concat([unread, bytes]); !hasEnded && (unread[0] === 4 || unread.length >= 133);) {
          if (unread[0] === 4) return void ((hasEnded = true), say(ACK));
          const [number, data] = [unread[1], unread.subarray(3, 131)];
          unread = unread.subarray(133);
          if (!hasCrossed) say('C', 200);
          hasCrossed = true;
          const isDamaged = number === 2 && !hasDamaged;
          hasDamaged ||= isDamaged;
          if (!isDamaged && number === stored.length + 1) stored.push(data);
          say(isDamaged ? NAK : ACK);
        }
      });
    });
    const { session } = await openSession({ device: `tcp://127.0.0.1:${server.port}` });
    const path = fileOf(Buffer.concat([text('a'), text('b')]));
    const outcome = outcomeOf(sendFiles(session, [path], { protocol: 'xmodem' }));
    await until('the transfer', () => session.isExclusive);
    (await server.client()).write('C');
    expect([await outcome, Buffer.concat(stored).length]).toEqual(['success', 256]);
  });

  test('one damaged byte in answer to EOT has it sent again', async () => {
    const { far, exchange, outcome } = await sending('xmodem', 1000);
    await exchange('C');
    await exchange(ACK, 1);
    // The NAK with which many receivers test the first EOT, with one bit wrong.
    await far.send(Uint8Array.of(0x95));
    let ended: string | undefined;
    void outcome.then((result) => (ended = result));
    expect(await until('EOT or the end', () => String(far.take()) || ended)).toBe(EOT);
  });

  test('a YMODEM receiver that boots, and so drops its USB port, has received its batch', async () => {
    const { far, exchange, outcome } = await sending('ymodem', 10_000);
    await exchange('C');
    await exchange(`${ACK}C`);
    await exchange(ACK, 1);
    await exchange(`${ACK}C`);
    far.close();
    expect(await outcome).toBe('success');
  });
});

describe('receiving', () => {
  async function afterFirstBlock(timeout: number) {
    const opened = await connect();
    const path = join(scratchFolder(), 'file');
    const outcome = outcomeOf(receiveFiles(opened.session, path, { protocol: 'xmodem', timeout }));
    const exchange = async (sent, answer: string) => {
      await opened.far.send(sent);
      expect(await opened.far.receiveLike(answer)).toBe(answer);
    };
    await exchange('', 'C');
    await exchange(block(1, 'a'), ACK);
    return { ...opened, exchange, outcome, path };
  }

  test('a sender that sends EOT once and hangs up has its file kept', async () => {
    const { far, exchange, outcome, path } = await afterFirstBlock(10_000);
    await exchange(EOT, NAK);
    far.close();
    expect(await outcome).toBe('success');
    expect(readFileSync(path)).toEqual(text('a'));
  });

  test.each([
    ['a glitch', Buffer.of(0xff)],
    ['a boot message at another speed', Buffer.from('rl\x00l\x9c\x9e|\x02\x8cl\xe0|\x03\r\nready\r\n', 'latin1')],
  ])('a sender that sends EOT once and resets with %s has its file kept', async (_, noise) => {
    const { far, outcome } = await afterFirstBlock(300);
    await far.send(Buffer.concat([Buffer.from(EOT), noise]));
    expect(await outcome).toBe('success');
  });

  test('an EOT does not end a file whose last block was refused and never came again', async () => {
    const { far, exchange, outcome } = await afterFirstBlock(500);
    await exchange(block(2, 'b').subarray(0, 60), NAK);
    await far.send(EOT);
    expect(await outcome).not.toBe('success');
  });

  test('an EOT that is noise does not cut the file of a sender that takes half its timeout', async () => {
    const { far, exchange, outcome, path } = await afterFirstBlock(2000);
    await exchange(EOT, NAK);
    // The sender's own slowness, such as reading a card.
    await delay(1000);
    let ended: string | undefined;
    void outcome.then((result) => (ended = result));
    const answerTo = async (sent) => (await far.send(sent), until('an answer', () => ended ?? String(far.take())));
    while ((await answerTo(block(2, 'b'))) === NAK);
    while ((await answerTo(EOT)) === NAK);
    expect([await outcome, readFileSync(path).length]).toEqual(['success', 256]);
  });
});

test('a YMODEM batch whose sender leaves after a stray EOT times out, and keeps its file', async () => {
  const { far, session } = await connect();
  const folder = scratchFolder();
  const outcome = outcomeOf(receiveFiles(session, folder, { protocol: 'ymodem', timeout: 500 }));
  const answers = (answer: string) => until(JSON.stringify(answer), () => String(far.take()).includes(answer));
  await answers('C');
  for (const [sent, answer] of [
    [encodeBlock(0, Buffer.from('file\x00128'), true, 0), 'C'],
    [block(1, 'a'), ACK],
    [EOT, NAK],
    [EOT, 'C'],
  ] as const) {
    await far.send(sent);
    await answers(answer);
  }
  await far.send(EOT);
  expect(await outcome).toContain('sent nothing that could be read');
  expect(readFileSync(join(folder, 'file'))).toEqual(text('a'));
});
