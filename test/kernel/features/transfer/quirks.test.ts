// Other sides that bend the protocol, played by the test.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { encodeBlock } from '../../../../src/features/transfer/blocks';
import { receiveFiles, sendFiles } from '../../../../src/features/transfer/transfer';
import { connect, scratchFolder } from '../../../support/session';
import { until } from '../../../support/until.mjs';

const [EOT, ACK, NAK] = ['\x04', '\x06', '\x15'];
/** Longer than a test may take, so one that passes has not waited for it. */
const NEVER = 600_000;
const text = (letter: string) => Buffer.alloc(128, letter);
const block = (number: number, letter: string) => encodeBlock(number, text(letter), true);

describe('an XMODEM sender', () => {
  async function afterFirstBlock() {
    const opened = await connect();
    const path = join(scratchFolder(), 'file');
    const received = receiveFiles(opened.session, path, { protocol: 'xmodem', timeout: 4000 });
    const exchange = async (sent, answer: string) => {
      await opened.far.send(sent);
      expect(await opened.far.receiveLike(answer)).toBe(answer);
    };
    await exchange('', 'C');
    await exchange(block(1, 'a'), ACK);
    return { ...opened, exchange, file: () => received.then(() => readFileSync(path)) };
  }

  test.each([
    ['nothing', '', ''],
    ['a message at once', 'Terminé\r\n', ''],
    ['a message later', '', '\x1b[1mSent\x1b[0m\r\n'],
    ['an echo of our NAK', '', `Sent\r\n${NAK}`],
    ['both', 'Terminé\r\n', 'Sent\r\n'],
  ])('that sends EOT once and then %s has its file kept', async (_, atOnce, later) => {
    const { far, exchange, file, shows, screen } = await afterFirstBlock();
    await exchange(EOT + atOnce, NAK);
    await far.send(later);
    expect(await file()).toEqual(text('a'));
    await shows('did not confirm the end of the file');
    expect([screen().includes('Terminé'), screen().includes('Sent')]).toEqual([atOnce !== '', later !== '']);
  });

  test.each([
    ['noise', Buffer.from(EOT)],
    ['a damaged first byte', Buffer.from([4, ...block(2, 'b').subarray(1)])],
    ['a block 4 without its first byte', block(4, 'b').subarray(1)],
  ])('goes on after an EOT that is %s', async (_, damage) => {
    const { far, exchange, file } = await afterFirstBlock();
    await exchange(damage, NAK);
    do await far.send(block(2, 'b'));
    while ((await far.receiveLike(ACK)) === NAK);
    await exchange(EOT, NAK);
    await exchange(EOT, ACK);
    expect(await file()).toEqual(Buffer.concat([text('a'), text('b')]));
  });
});

describe('a receiver', () => {
  async function sending(protocol, timeout: number) {
    const opened = await connect();
    const path = join(scratchFolder(), 'file');
    writeFileSync(path, text('a'));
    const sent = sendFiles(opened.session, [path], { protocol, timeout });
    await until('the transfer', () => opened.session.isExclusive);
    const exchange = async (said: string, length = 133) => (await opened.far.send(said), opened.far.receive(length));
    async function finish() {
      expect(String(await exchange(ACK, 1))).toBe(EOT);
      await opened.far.send(ACK);
      await sent;
    }
    return { ...opened, sent, exchange, finish };
  }

  test.each([
    ['C', 50, 133],
    ['CCC', 2, 133],
    [NAK, 20, 132],
  ])('that asks with %j every %i ms is answered', async (request, interval, length) => {
    const { far, finish } = await sending('xmodem', NEVER);
    const asking = setInterval(() => void far.send(request), interval);
    onTestFinished(() => clearInterval(asking));
    expect(await far.receive(length)).toEqual(encodeBlock(1, text('a'), length === 133));
    clearInterval(asking);
    await finish();
  });

  test('is not taken to ask by the letters of its message', async () => {
    const { far, shows, exchange, finish } = await sending('xmodem', NEVER);
    await far.send('ECC at 0xCCCCCCCC\r\n');
    await shows('ECC at 0xCCCCCCCC');
    expect(await exchange(NAK, 132)).toEqual(encodeBlock(1, text('a'), false));
    await finish();
  });

  test('that refuses a block with C gets it again at once', async () => {
    const { exchange, finish } = await sending('xmodem', NEVER);
    expect([await exchange('C'), await exchange('C')]).toEqual([block(1, 'a'), block(1, 'a')]);
    await finish();
  });

  test('whose C has crossed the block gets it once', async () => {
    const { far, exchange, sent } = await sending('xmodem', NEVER);
    await exchange('C');
    expect(String(await exchange(`C${ACK}`, 1))).toBe(EOT);
    await far.send(ACK);
    await sent;
  });

  test('that prints in place of acknowledging the end of an XMODEM file is shown, with a notice', async () => {
    const { far, exchange, sent, shows } = await sending('xmodem', 3000);
    await exchange('C');
    await exchange(ACK, 1);
    await far.send('Booting\r\n');
    await sent;
    await shows(/Booting\n.*did not acknowledge the end of the file/);
  });

  test.each([
    ['says nothing after the closing header', true, ''],
    ['boots after the closing header', true, 'CPU: Cortex-M4'],
    ['boots without asking for the closing header', false, 'CPU: Cortex-M4'],
  ])('that %s has received its YMODEM batch', async (_, asks, words) => {
    const { far, exchange, sent, shows } = await sending('ymodem', 3000);
    await exchange('C');
    await exchange(`${ACK}C`);
    await exchange(ACK, 1);
    await (asks ? exchange(`${ACK}C`) : far.send(ACK));
    await far.send(words);
    await sent;
    await shows(words);
    expect(far.take()).toHaveLength(0);
  });
});
