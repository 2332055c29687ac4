import { describe, expect, test } from 'vitest';
import { Output } from '../../../../src/features/agents/output';
import { hexWithChecksum } from '../../../../src/text/checksums';
import { secrets } from '../../../../src/text/secrets';
import { hexBytes } from '../../../../src/text/sequences';
import { hex, rtu } from '../../../support/frames';
import { connect, sendInPieces } from '../../../support/session';
import { until } from '../../../support/until.mjs';
import { windowWithBoard } from '../../workbench/window';
import { call, outputIn, say } from '../scripting';

const SECRET = 'Kestrel7';
const marked = { start: '3C', end: '3E' };
const hexOf = (text: string) => hexBytes(Buffer.from(text));
const stars = (count: number) => Array(count).fill('**').join(' ');
const read = async (input = {}) => outputIn(await call('read', input));

async function pages(): Promise<string[]> {
  const found: string[] = [];
  for (let cursor = 0, more = true; more;) {
    const result = await call('read', { cursor });
    found.push(...outputIn(result));
    cursor = Number(/^Next cursor: (\d+)$/m.exec(result)![1]);
    more = result.includes('more characters follow');
  }
  return found;
}

secrets.add(SECRET);

describe('a secret does not show', () => {
  test('in the summary of an NMEA sentence, if it has a digit', async () => {
    const board = await windowWithBoard({ frames: { protocol: 'nmea' } });
    await say(board, `$PWIFI,home,${SECRET}\r\n`);
    expect((await read())[0]).not.toContain('Kestrel');
  });

  test('in the oldest row that is kept', async () => {
    const board = await windowWithBoard({ frames: marked });
    const batch = `<${'.'.repeat(180)}${SECRET}>`.repeat(100);
    let result = '';
    while (!result.includes('were dropped: only the last megabyte')) {
      await say(board, batch);
      result = await call('read', { cursor: 0 });
    }
    expect(outputIn(result)[0]).not.toContain(hexOf(SECRET));
  });

  test('in the registers of a Modbus ASCII answer', async () => {
    const board = await windowWithBoard({ frames: { protocol: 'modbus-ascii' } });
    const body = Buffer.from(hexWithChecksum(`01 03 08 ${hexOf(SECRET)}`, 'lrc'));
    await say(board, `:${body.toString('hex').toUpperCase()}\r\n`);
    expect((await read())[0]).not.toContain('19301 29556 29285 27703');
  });

  test('where a block of COBS ends within it', async () => {
    const board = await windowWithBoard({ frames: { protocol: 'cobs' } });
    const data = Buffer.from(`${'.'.repeat(250)}${SECRET}.`);
    await say(board, Buffer.concat([hex('FF'), data.subarray(0, 254), hex('06'), data.subarray(254), hex('00')]));
    const [row] = await read();
    expect(row).toContain('*** bytes: ');
    expect(row!.slice(740)).not.toContain(hexOf('Kest'));
  });

  test('where SLIP escapes one of its bytes', async () => {
    secrets.add('رمز۱۲');
    const board = await windowWithBoard({ frames: { protocol: 'slip' } });
    await say(board, hex(`${hexOf('رمز۱۲').replaceAll('DB', 'DB DD')} C0`));
    expect((await read())[0]).not.toContain(hexOf('رمز۱۲'));
  });

  test('in old rows after a change of encoding', async () => {
    secrets.add('Größe-9');
    const board = await windowWithBoard({ frames: marked, encoding: 'latin1' });
    await say(board, Buffer.from('<Größe-9>', 'latin1'));
    const before = await read();
    expect(before).toEqual([`RX    9  3C ${stars(7)} 3E`]);
    await board.session.setView({ encoding: 'utf8' });
    expect(await read({ cursor: 0 })).toEqual(before);
  });

  test('when the view changes to frames within its echo', async () => {
    const board = await windowWithBoard();
    await say(board, 'pw Kest');
    await board.command('setView', 'frames');
    await say(board, 'rel7\r\n');
    expect((await read()).join('\n')).not.toMatch(/Kest|72 65 6C 37/);
  });

  test('when the view changes to text within its echo', async () => {
    const board = await windowWithBoard({ view: 'frames' });
    await say(board, 'pw Kest');
    await board.command('setView', 'text');
    await say(board, 'rel7\r\n');
    expect((await read()).join('\n')).not.toMatch(/4B 65 73 74|rel7/);
  });
});

describe('a row that ends as a secret begins', () => {
  test('is in the result of the send that waited for it', async () => {
    const { far } = await windowWithBoard({ view: 'frames' });
    const sending = call('send', { text: 'AT\\r', expect: 'OK' });
    await far.receive(3);
    await far.send('status=ready OK');
    expect(await sending).toContain(hexOf('status=ready'));
  });

  test("ends a read's wait once it is no longer held", async () => {
    const board = await windowWithBoard({ view: 'frames' });
    await say(board, 'OK');
    let result = '';
    void call('read', { timeout: 60_000 }).then((text) => (result = text));
    await until('the read to end', () => result, 10_000);
    expect(outputIn(result)).toEqual(['RX    2  4F 4B']);
  });

  test('is not held for the whole of a transfer', async () => {
    const board = await connect({ view: 'frames' });
    const output = new Output(board.session);
    await sendInPieces(board, ['OK']);
    await output.settle();
    await board.session.by('person').withLease('A file transfer', async () => {
      const hasRow = async () => {
        await sendInPieces(board, ['\x06']);
        return output.read(0).text.includes('RX    2  4F 4B');
      };
      await until('the row', hasRow, 10_000);
    });
  });

  test('is not given again, with all after it, on a return to the frames view', async () => {
    const board = await windowWithBoard({ view: 'frames' });
    await say(board, 'OK');
    await board.command('setView', 'text');
    await say(board, 'boot\r\n');
    expect(await read()).toEqual(['RX    2  4F 4B', 'boot']);
    await board.command('setView', 'frames');
    const sending = call('send', { text: '?\\r' });
    await board.far.receive(2);
    await board.far.send('!');
    expect(outputIn(await sending)).toEqual(['TX    2  3F 0D', 'RX    1  21']);
  });
});

describe('masking holds', () => {
  test.each([
    ['a silence', { gap: 20 }, `a${SECRET}.`],
    ['a bad checksum', { gap: 20, checksum: 'crc16-modbus' }, `a${SECRET}..`],
    ['stray bytes', marked, `${SECRET}<a>`],
    ['an unfinished frame', marked, `<${SECRET}`],
    ['a frame that ends within it', { end: '74' }, `${SECRET}t`],
    ['a length field', { start: 'AA', length: { offset: 1, size: 1 } }, hex(`AA 08 ${hexOf(SECRET)}`)],
    ['COBS', { protocol: 'cobs' }, hex(`09 ${hexOf(SECRET)} 00`)],
    ['SLIP', { protocol: 'slip' }, hex(`C0 ${hexOf(SECRET)} C0`)],
    ['Modbus RTU', { protocol: 'modbus-rtu' }, rtu(`01 10 00 00 00 04 08 ${hexOf(SECRET)}`)],
    ['text on a Modbus ASCII line', { protocol: 'modbus-ascii' }, `${SECRET}\r\n`],
    ['text on an NMEA line', { protocol: 'nmea' }, `${SECRET}\r\n`],
  ])('with %s', async (_, frames, bytes) => {
    const board = await windowWithBoard({ frames });
    await say(board, bytes);
    const rows = (await read()).join('\n');
    expect(rows).toContain('** ** **');
    expect(rows).not.toMatch(/4B 65|73 74|72 65|6C 37|Kest|19301/);
  });

  test('across two long frames and their pages, and nothing else is lost', async () => {
    const board = await windowWithBoard({ frames: { length: 4096 } });
    const text = `${'.'.repeat(2660)}${SECRET}`.padEnd(4092, '.') + SECRET.padEnd(4100, '.');
    await say(board, text);
    const shown = (await pages()).join('').replaceAll('RX 4096  ', ' ').trim();
    expect(shown).toBe(hexOf(text).replaceAll(hexOf(SECRET), stars(8)));
  });

  test('across a change of framing, a replug and a release, and after a close', async () => {
    const board = await windowWithBoard({ frames: { length: 2 } });
    await say(board, 'Ke');
    await board.command('setFraming', { frames: { gap: 20 } });
    await say(board, 'st');
    board.plug.unplug(board.far);
    await until('the loss', () => board.session.state === 'waiting');
    const again = { ...board, far: board.plug.plug() };
    await board.connected('board');
    await say(again, 're');
    await board.session.release();
    await board.session.resume();
    await say(again, 'l7');
    await board.command('disconnect');
    const rows = (await read({ session: 'board' })).filter((row) => row.startsWith('RX'));
    expect(rows).toEqual(Array(4).fill('RX    2  ** **'));
  });

  test('in a send that times out', async () => {
    const { far } = await windowWithBoard({ frames: marked });
    const sending = call('send', { text: `<${SECRET}>\\r`, expect: 'never', timeout: 500 });
    await far.send(await far.receive(11));
    const result = await sending;
    expect(result).toContain('Timed out');
    expect(result).toContain(`TX   10  3C ${stars(8)} 3E`);
    expect(result).not.toMatch(/Kest|4B 65/);
  });
});
