// Requests that arrive while the port is being opened.
import { expect, onTestFinished, test, vi } from 'vitest';
import { Descriptor } from '../../../src/ports/posix/descriptor';
import { threadCount } from '../../support/far-end';
import { openSession, socket } from '../../support/session';

const MOMENTS = ['before the open', 'after the open', 'while it is set up'] as const;

/** Releases a port that was found at 9600 baud, and resumes it with `interrupt` called at that moment. */
async function resumeAndInterrupt(moment: (typeof MOMENTS)[number], interrupt: (session) => Promise<void>) {
  const board = socket();
  const far = board.plug();
  far.stty('9600');
  const { session } = await openSession({ device: board.path, baudRate: 115200 });
  await session.by('person').release();
  const opens = vi.spyOn(Descriptor, 'open');
  onTestFinished(() => opens.mockRestore());

  let interrupted: Promise<void> | undefined;
  const reach = (now: string) => now === moment && void (interrupted ??= interrupt(session));
  const open = session.endpoint.open.bind(session.endpoint);
  session.endpoint.open = async (options) => {
    reach('before the open');
    const port = await open(options);
    const setAttributes = port.setAttributes.bind(port);
    port.setAttributes = (change) => (reach('while it is set up'), setAttributes(change));
    reach('after the open');
    return port;
  };
  await session.by('person').resume();
  await interrupted;
  return { state: session.state, speed: far.stty('speed'), isLocked: far.isLocked(), opens: opens.mock.calls.length };
}

test.each(MOMENTS.slice(0, 2))('a task that starts %s finds the port untouched', async (moment) => {
  const outcome = await resumeAndInterrupt(moment, (session) => session.by({ role: 'task', name: 'Upload' }).release());
  expect(outcome).toEqual({ state: 'released', speed: '9600', isLocked: false, opens: MOMENTS.indexOf(moment) });
});

test.each(MOMENTS)('a close or a release %s leaves the attributes that were found', async (moment) => {
  const asFound = { speed: '9600', isLocked: false };
  expect(await resumeAndInterrupt(moment, (session) => session.close())).toMatchObject({ state: 'closed', ...asFound });
  expect(await resumeAndInterrupt(moment, (session) => session.by('person').release())).toMatchObject({
    state: 'released',
    ...asFound,
  });
});

test('the reader thread stands by while a port is released, and ends with the session', async () => {
  const board = socket();
  board.plug();
  const { session } = await openSession({ device: board.path });
  const whileOpen = threadCount();
  await session.by('person').release();
  expect(threadCount()).toBe(whileOpen);
  await session.close();
  await expect.poll(threadCount).toBe(whileOpen - 1);
});
