import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { connect, scratchFolder } from '../../support/session';
import { until } from '../../support/until.mjs';

function fileOf(content) {
  const path = join(scratchFolder(), 'firmware.bin');
  writeFileSync(path, content);
  return path;
}

/** When each piece went to the driver. A pty delivers it at once, and a reader's own delays would only blur that. */
function watchWrites(session) {
  const { port } = session.lifecycle.connection;
  const [writes, write] = [[] as { text: string; at: number }[], port.write.bind(port)];
  vi.spyOn(port, 'write').mockImplementation(
    (bytes) => (writes.push({ text: String(Buffer.from(bytes as Uint8Array)), at: performance.now() }), write(bytes)),
  );
  return {
    texts: () => writes.map(({ text }) => text),
    gaps: () => writes.slice(1).map(({ at }, index) => at - writes[index]!.at),
  };
}

test.each([
  [undefined, 0x7f],
  ['del', 0x7f],
  ['bs', 0x08],
  ['^H', 0x08],
])('with backspace %s the key sends %i', async (backspace, byte) => {
  const { far, type } = await connect({ backspace });
  type('\x7f');
  expect([...(await far.receive(1))]).toEqual([byte]);
});

describe('pacing', () => {
  const LINES = Array.from({ length: 200 }, (_, index) => `line ${index}`);

  test.each(['character', 'line'])('200 pasted lines keep their gaps in %s mode', async (mode) => {
    const { far, type, session } = await connect({ mode, lineDelay: 10, lineEnding: 'crlf' });
    const writes = watchWrites(session);
    type(`${LINES.join('\r')}\r`);
    const expected = LINES.map((line) => `${line}\r\n`);
    expect(await far.receiveLike(expected.join(''))).toBe(expected.join(''));
    expect(writes.texts()).toEqual(expected);
    expect(Math.min(...writes.gaps())).toBeGreaterThanOrEqual(10);
  });

  test('a paste can be cancelled halfway, at the end of a line, and reception goes on meanwhile', async () => {
    const { far, type, session, shows } = await connect({ lineDelay: 50 });
    type(`${LINES.join('\r')}\r`);
    await far.receiveLike('line 0\rline 1\r');
    await far.send('still listening');
    await shows('still listening');
    await session.by('person').cancelSending();
    await session.by('person').write(Buffer.from('$'));
    let rest = '';
    await until('the end', () => (rest += String(far.take())).endsWith('$'));
    expect(rest).toMatch(/^(line \d+\r)*\$$/);
    expect(rest).not.toContain('line 199');
  });

  test('charDelay paces the API too, and adds to lineDelay', async () => {
    const { session } = await connect({ charDelay: 5, lineDelay: 20 });
    const writes = watchWrites(session);
    await session.by('person').write(Buffer.from('a\r\nb'));
    expect(writes.texts()).toEqual(['a', '\r', '\n', 'b']);
    for (const [index, least] of [5, 5, 25].entries()) expect(writes.gaps()[index]).toBeGreaterThanOrEqual(least);
  });
});

describe('a file', () => {
  test('pauses at XOFF, goes on at XON, and arrives whole with its progress told', async () => {
    const data = randomBytes(1_000_000);
    const { far, session, shows } = await connect({ flow: 'xonxoff' });
    let progress = [0, 0];
    const sent = session.by('person').sendFile(fileOf(data), { progress: (...now) => (progress = now) });
    const parts = [await far.receive(300_000)];
    await far.send('\x13paused');
    await shows('paused');
    await until('sending to be held', async () => (parts.push(far.take()), (await session.status()).sendingHeld));
    expect(far.take().length).toBe(0);
    expect(session.queuedBytes).toBeLessThanOrEqual(65536);

    await far.send('\x11');
    parts.push(await far.receive(data.length - Buffer.concat(parts).length));
    await sent;
    expect(Buffer.concat(parts).equals(data)).toBe(true);
    expect(progress).toEqual([data.length, data.length]);
  });

  test.each([
    ['its signal', ({ controller }) => controller.abort(), /abort/i],
    ['Cancel Sending', ({ session }) => session.by('person').cancelSending(), /cancelled/],
    ['Disconnect', ({ session }) => session.close(), /closed/],
  ])('is ended by %s while the device is not reading', async (_, end, message) => {
    const { far, session } = await connect();
    const controller = new AbortController();
    const sent = expect(
      session.by('person').sendFile(fileOf(randomBytes(1_000_000)), { signal: controller.signal }),
    ).rejects.toThrow(message);
    await far.receive(1000);
    await end({ controller, session });
    await sent;
    expect(session.counts.sent).toBeLessThan(200_000);
  });

  test('that is missing, or has no end, is refused', async () => {
    const { session } = await connect();
    await expect(session.by('person').sendFile('/no/such/file')).rejects.toThrow(
      'Cannot read /no/such/file: it does not exist.',
    );
    await expect(session.by('person').sendFile('/dev/zero')).rejects.toThrow('it is not an ordinary file');
  });
});
