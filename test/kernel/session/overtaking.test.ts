// Requests that meet at the beginning or the end of a lease.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { sendFiles } from '../../../src/features/transfer/transfer';
import { FarEnd } from '../../support/far-end';
import { connect, connectWired, openSession, scratchFolder } from '../../support/session';
import { blockHost } from '../../support/stall.mjs';
import { until } from '../../support/until.mjs';
import { scriptedServer } from '../network/servers';

const [PURGE, CONTROL, DTR_ON, DTR_OFF] = [12, 5, 8, 9];

function fileOf(size: number) {
  const path = join(scratchFolder(), 'file');
  writeFileSync(path, 'a'.repeat(size));
  return path;
}

/** A board that has sent XOFF and hung, in the middle of a file. */
async function withStuckFile() {
  const opened = await connectWired({ flow: 'xonxoff' });
  const { far, session } = opened;
  await far.send('\x13.');
  await until('XOFF', () => session.counts.received > 0);
  const file = session
    .by('person')
    .sendFile(fileOf(100))
    .catch((error) => error.message);
  await until('the file to be held', async () => (await session.status()).sendingHeld);
  return { ...opened, file };
}

test('Reset Board reaches a board that hung during a file when it is forced', async () => {
  const { session, wire, file } = await withStuckFile();
  const reset = session.by('person').resetBoard('esp32');
  (await until('the wait', () => session.waits.all[0])).force();
  await reset;
  expect([wire.history, await file]).toEqual([['DTR+RTS', 'RTS', ''], 'Not sent: it was overtaken.']);
});

test('changes asked for just before an exclusive lease begins do not land inside it', async () => {
  const { session, far, wire } = await connectWired();
  const state = () => ({ ixon: far.flags().includes('ixon'), dtr: wire.dtr });
  const lease = session.by('person').withLease('A file transfer', async () => {
    const atStart = state();
    await changes;
    return [atStart, state()];
  });
  const changes = Promise.allSettled([
    session.by('person').setAttributes('port', { cstopb: true }),
    session.by('person').setAttributes('port', { ixon: true }),
    session.by('person').setLines({ dtr: false }),
  ]);
  const [atStart, later] = await lease;
  expect(later).toEqual({ ...atStart, ixon: false });
});

test('a change that a forced transfer has overtaken cannot be forced into the middle of it', async () => {
  const { session, far } = await connect();
  await session.by('person').flow('port', 'TCOOFF');
  session
    .by('person')
    .write(Buffer.from('held'))
    .catch(() => {});
  const [forceChange, forceTransfer] = [new AbortController(), new AbortController()];
  const change = session
    .by('person')
    .setAttributes('port', { ospeed: 9600 }, { when: 'TCSADRAIN', force: forceChange.signal })
    .catch(() => {});
  const lease = session.by('person').withLease(
    'A file transfer',
    async (line) => {
      const atStart = far.stty('speed');
      forceChange.abort();
      await Promise.race([change, line.pause(500)]);
      return [atStart, far.stty('speed')];
    },
    { force: forceTransfer.signal },
  );
  await until('both to wait', () => session.waits.all.length === 2);
  forceTransfer.abort();
  const [atStart, later] = await lease;
  expect(later).toBe(atStart);
});

test('output that only waited behind a lease is not taken for stuck by the next one', async () => {
  const drops: number[] = [];
  const server = await scriptedServer((command, [value]) => {
    if (command === CONTROL && value === DTR_OFF) drops.push(performance.now());
    return undefined;
  });
  const { session } = await openSession({ device: server.device, baudRate: 9600 });
  let writtenAt = 0;
  // A second on the wire.
  await Promise.all([
    session.by('person').hangUp(600),
    session
      .by('person')
      .write(Buffer.alloc(960, 'a'))
      .then(() => (writtenAt = performance.now())),
    session.by('person').hangUp(1),
  ]);
  expect(drops[1]! - writtenAt).toBeGreaterThan(900);
});

test('a pulse whose line could not be put back is not reported as done', async () => {
  let isStuckLow = false;
  const server = await scriptedServer((command, [value]) => {
    isStuckLow ||= command === CONTROL && value === DTR_OFF;
    return command === CONTROL && value === DTR_ON && isStuckLow ? [DTR_OFF] : undefined;
  });
  const { session } = await openSession({ device: server.device });
  await expect(session.by('person').pulseLines(['dtr'], 1)).rejects.toThrow('DTR');
});

test('a transfer on a virtual port does not undo what the other software has restored', async () => {
  const path = join(scratchFolder(), 'virtual');
  const { session } = await openSession({ virtual: path });
  const software = FarEnd.open(path);
  onTestFinished(() => software.close());
  const saved = software.stty('-g');
  // As pyserial and many XMODEM receivers set it.
  software.stty('min', '0', 'time', '10');
  await session.by('person').withLease('A file transfer', () => Promise.resolve(software.stty(saved)));
  expect(software.stty('-a')).toContain('min = 1; time = 0');
});

test('a transfer that is forced discards a file that is stuck, and begins', async () => {
  const { session, file } = await withStuckFile();
  const lease = session.by('person').withLease('A file transfer', () => Promise.resolve('begun'));
  (await until('the wait', () => session.waits.all[0])).force();
  expect(await Promise.all([lease, file])).toEqual(['begun', 'Not sent: it was overtaken.']);
});

test('a cancelled transfer does not purge the CANs that wait behind its block on a slow line', async () => {
  const commands: number[] = [];
  const server = await scriptedServer((command) => void commands.push(command));
  const { session } = await openSession({ device: server.device, baudRate: 1200 });
  const stop = new AbortController();
  const run = sendFiles(session, [fileOf(4096)], { protocol: 'xmodem-1k', signal: stop.signal });
  await until('the lease', () => session.isExclusive);
  server.clients[0]!.write('C');
  await until('the first block', () => server.seen.data.length >= 1029);
  stop.abort();
  await expect(run).rejects.toThrow('aborted');
  expect([server.seen.data.endsWith('\x18'), commands.includes(PURGE)]).toEqual([true, false]);
});

test("a transfer's time-out does not pass over what a network sent while the host was blocked", async () => {
  const server = await scriptedServer();
  const { session } = await openSession({ device: server.device });
  const answer = await session.by('person').withLease('A file transfer', async ({ input }) => {
    // From here, timers are the next to run.
    await nextTurn();
    const reading = input.readByte(20);
    server.clients[0]!.write('C');
    blockHost(100);
    return reading;
  });
  expect(answer).toBe(0x43);
});
