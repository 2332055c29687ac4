import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { checkClosedPort, checkSession } from '../../../../src/features/diagnostics/check/check';
import type { Trial } from '../../../../src/features/diagnostics/check/findings';
import { writeReport } from '../../../../src/features/diagnostics/check/report';
import { DeviceEndpoint, journal, PortError, type Endpoint, type Port } from '../../../../src/ports';
import { allFieldsBut } from '../../../../src/ports/fixed-attributes';
import { answerWith } from '../../../support/answering';
import { openFiles } from '../../../support/far-end';
import { resolveProfile } from '../../../support/profiles';
import { connect, connectWired, createFarEnd, endBy, openSession, scratchFolder } from '../../../support/session';

const STEP = { speeds: 3, timing: 6, break: 7, lines: 8 };
const atStep = (step: number, act: () => unknown) => ({ progress: (done: number) => void (done === step && act()) });
const asked = (trials: readonly Trial[], outcome: Trial['outcome']) =>
  trials.filter((trial) => trial.outcome === outcome).map((trial) => trial.asked);
const flowing = (report: string) => report.replace(/\s+/g, ' ');

/** `change` makes the port into that of another driver. */
function checkPath(path: string, options = {}, change: (port: Port) => object = () => ({})) {
  const endpoint: Endpoint = new DeviceEndpoint(path, () => Promise.reject(new Error('No choice is needed.')));
  const open = endpoint.open.bind(endpoint);
  endpoint.open = (opening) => open(opening).then((port) => Object.assign(port, change(port)));
  return checkClosedPort(endpoint, resolveProfile({ device: path }).settings, options);
}

test('with a wire all bytes pass, settings that echo or hold start no storm, and all is put back', async () => {
  const { session, far, screen, shows, received } = await connect({
    baudRate: 57600,
    port: 'echo icanon icrnl ixon opost crtscts -clocal',
  });
  const wire = answerWith(far);
  const [before, entries] = [far.stty('-g'), journal.recent.length];
  const result = await checkSession(session);

  expect(result.wire.map(({ subject, outcome }) => `${subject}: ${outcome}`)).toEqual([
    'Every byte: ok',
    expect.stringMatching(/^Timing: (note|ok)$/),
    'Break: unavailable',
    'Control lines: unavailable',
  ]);
  expect(asked(result.frames, 'taken')).toEqual(['8N1', '8N2']);
  expect(asked(result.speeds, 'taken')).toHaveLength(19);
  expect(asked(result.flags, 'taken')).toEqual(expect.arrayContaining(['echo', 'crtscts', 'hupcl']));
  expect(asked(result.flags, 'refused')).toEqual(['cread']);
  expect(writeReport(result)).toMatch(/^Check of \/dev\/pts\/\d+\n\nRESULT: The port works.*at 57600 8N1/s);
  expect(far.stty('-g')).toBe(before);
  expect([wire.heard.length, received().length]).toEqual([session.counts.sent, session.counts.sent]);
  expect(journal.recent.length - entries).toBeLessThan(10);
  session.pane.notice('end');
  await shows('[end]');
  expect(screen().split('\n')).toHaveLength(2);
});

test('without a wire it says so, having sent one short word, and a port that was closed is left as found', async () => {
  const far = createFarEnd();
  far.stty('4800', 'cstopb', '-hupcl');
  const before = far.stty('-g');
  const speeds: unknown[] = [];
  const result = await checkPath(far.path, {}, (port) => {
    const set = port.setAttributes.bind(port);
    return { setAttributes: (change) => (speeds.push(change.ospeed), set(change)) };
  });
  expect(writeReport(result)).toContain('RESULT: The port opens, and there is no loopback wire.');
  expect(far.take().toString()).toMatch(/^[0-9a-f]{12}$/);
  expect([far.stty('-g'), far.isLocked(), openFiles().includes(far.path)]).toEqual([before, false, false]);
  expect([300, 0, 1200, 14400].filter((speed) => speeds.includes(speed))).toEqual([300]);
});

test.each([
  [
    'swallows XON and XOFF',
    (text) => text.replace(/[\x11\x13]/g, ''),
    '2 of the 256 byte values were lost (in hex: 11 13)',
  ],
  ['has seven bits', (text) => text.replace(/[\x80-\xff]/g, '?'), '128 of the 256 byte values were changed'],
  ['overruns', (text) => text.replace(/U{100}/, ''), 'sent in one burst came back whole'],
])('a port that %s has a problem', async (_, answer, words) => {
  const { session, far } = await connect();
  answerWith(far, answer);
  const report = flowing(writeReport(await checkSession(session)));
  expect(report).toContain('RESULT: A problem was found');
  expect(report).toContain(words);
});

test.each([
  ['edits its line', (text) => text.replace('\x15', '\b \b'), /^\w{12}\x15$/],
  ['answers Enter', (text) => text.replace('\n', '\n> '), /^\w{12}\x15\r\n$/],
  ['speaks up late', (text) => text.replace('\xff', '\xfftick'), /\xff$/],
])('a device that echoes and %s is not taken for a wire', async (_, answer, sent) => {
  const { session, far } = await connect();
  const device = answerWith(far, answer);
  expect(await checkSession(session)).toMatchObject({ farSide: 'device', wire: [] });
  expect(device.heard).toMatch(sent);
});

test('the port is not blamed for a device that echoes badly, and only at its own speed', async () => {
  const { session, far } = await connect();
  answerWith(far, (text) => (far.stty('speed') === '115200' ? text.replace('\0', '') : ''));
  expect(await checkSession(session)).toMatchObject({ farSide: 'device', wire: [] });
});

test('a device that never stops talking is sent nothing, not even an echo', async () => {
  const { session, far } = await connect();
  const talking = setInterval(() => void far.send('\x13chatter\r\n'), 1);
  onTestFinished(() => clearInterval(talking));
  const result = await checkSession(session);
  expect([result.farSide, asked(result.flags, 'not tried'), far.take().length]).toEqual([
    'device',
    ['clocal', 'echo'],
    0,
  ]);
});

test('the demo board is a device', async () => {
  const { session, shows } = await openSession({ demo: true });
  await shows('demo>');
  expect((await checkSession(session)).farSide).toBe('device');
});

test('suspended output ends it with a reason, and no test byte leaves later', async () => {
  const { session, far } = await connect();
  await session.by('person').flow('port', 'TCOOFF');
  expect(writeReport(await checkSession(session))).toContain('RESULT: The port opens, but nothing could be sent.');
  await session.by('person').flow('port', 'TCOON');
  await session.by('person').write(Buffer.from('mine'));
  expect(await far.receiveLike('mine')).toBe('mine');
});

test("the user's held output is neither waited for nor discarded", async () => {
  const { session, far } = await connect();
  await session.by('person').flow('port', 'TCOOFF');
  const writing = session.by('person').write(Buffer.from('mine'));
  await expect(checkSession(session)).rejects.toThrow(/holds back.*Cancel Sending/);
  await Promise.all([session.by('person').flow('port', 'TCOON'), writing]);
  expect(await far.receiveLike('mine')).toBe('mine');
});

test('unwired lines and a break that does not return are no failure, and RTS is never on alone', async () => {
  const { session, far, wire } = await connectWired({ dtr: false, rts: false });
  answerWith(far);
  wire.history.length = 0;
  const result = await checkSession(session);
  expect(result.wire.slice(2).map(({ outcome }) => outcome)).toEqual(['note', 'note', 'note', 'note']);
  expect(writeReport(result)).toContain('RESULT: The port works');
  expect(wire.history).toEqual(['break', '', 'DTR+RTS', 'DTR', '', 'DTR', 'DTR+RTS', '']);
});

test.each(['as a zero byte', 'in the error counts'])('a break that returns %s is noticed', async (how) => {
  const far = createFarEnd();
  answerWith(far);
  let breaks = 3;
  const { wire } = await checkPath(far.path, {}, (port) => ({
    unable: { ...port.unable, break: undefined, errorCounts: undefined },
    getErrorCounts: () => Promise.resolve({ break: breaks }),
    setBreak: async (on) => on && (how === 'as a zero byte' ? await far.send('\0') : breaks++),
  }));
  expect(wire[2]).toMatchObject({ subject: 'Break', outcome: 'ok' });
});

test.each(['speeds', 'timing', 'break', 'lines'])('a cancel among the %s puts everything back', async (step) => {
  const { session, far, wire, pane } = await connectWired({ baudRate: 300, rts: false, port: 'ixon cstopb' });
  answerWith(far);
  const [before, cancel] = [far.stty('-g'), new AbortController()];
  const options = { signal: cancel.signal, ...atStep(STEP[step], () => setTimeout(() => cancel.abort(), 3)) };
  await expect(checkSession(session, options)).rejects.toThrow(/abort/);
  expect([far.stty('-g'), wire.dtr, wire.rts, wire.isBreaking]).toEqual([before, true, false, false]);
  expect([session.isExclusive, pane.text.includes('UU')]).toEqual([false, false]);
});

test('a cancel closes a port that was opened for the check', async () => {
  const far = createFarEnd();
  const [before, cancel] = [far.stty('-g'), new AbortController()];
  const checking = checkPath(far.path, { signal: cancel.signal, ...atStep(STEP.speeds, () => cancel.abort()) });
  await expect(checking).rejects.toThrow(/abort/);
  await expect(checkPath(far.path, { signal: cancel.signal })).rejects.toThrow(/abort/);
  expect([far.stty('-g'), openFiles().includes(far.path)]).toEqual([before, false]);
});

test.each(['release', 'close'] as const)('a %s ends it, and leaves the port as found', async (ending) => {
  const far = createFarEnd();
  const before = far.stty('-g');
  const { session } = await openSession({ device: far.path });
  let ended: Promise<void> | undefined;
  const options = atStep(STEP.speeds, () => setTimeout(() => void (ended = endBy(session, ending)), 3));
  await expect(checkSession(session, options)).rejects.toThrow(/released|closed/);
  await ended;
  expect(far.stty('-g')).toBe(before);
});

test("an unplug gives no report, and the device comes back with the user's settings", async () => {
  const { session, far, board } = await connectWired({ baudRate: 4800, port: 'ixon' });
  await expect(
    checkSession(
      session,
      atStep(STEP.speeds, () => board.unplug(far)),
    ),
  ).rejects.toThrow(/Lost/);
  const again = board.plug();
  await expect.poll(() => again.flags(), { timeout: 30_000 }).toEqual(expect.arrayContaining(['4800', 'ixon']));
});

test("it follows what a port says it lacks, its real rate, and its driver's complaints", async () => {
  const far = createFarEnd();
  const result = await checkPath(far.path, {}, (port) => {
    const set = port.setAttributes.bind(port);
    return {
      unable: { ...port.unable, fields: allFieldsBut(['ospeed', 'csize', 'cstopb', 'crtscts'], 'Not in this driver.') },
      realSpeed: (claimed) => Promise.resolve(claimed === 74880 ? 57600 : undefined),
      setAttributes: (change) => (change.ospeed === 3e6 ? Promise.reject(new PortError('Error\n87.')) : set(change)),
    };
  });
  expect(asked(result.flags, 'taken')).toEqual(['crtscts']);
  expect(asked(result.frames, 'unavailable')).toHaveLength(32);
  const report = flowing(writeReport(result));
  expect(report).toContain('Inexact 74880: The port really runs at 57600, 23% off.');
  expect(report).toContain('Refused 3000000: Error\\x0a87.');
  expect(report).toContain('Unavailable All: Not in this driver.');
});

test('a network link with no settings still has its bytes tested', async () => {
  const server = createServer((socket) => socket.on('error', () => {}).pipe(socket));
  onTestFinished(() => void server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { session } = await openSession({ device: `tcp://127.0.0.1:${(server.address() as AddressInfo).port}` });
  const { speeds, frames, flags, wire } = await checkSession(session);
  expect(new Set([...speeds, ...frames, ...flags].map(({ outcome }) => outcome))).toEqual(new Set(['unavailable']));
  expect(wire.map(({ outcome }) => outcome)).toEqual(['ok', 'unavailable', 'unavailable', 'unavailable']);
});

test('a program, a virtual port, a busy port and a session that is hung up or released are refused', async () => {
  await expect(checkSession((await openSession({ command: ['cat'] })).session)).rejects.toThrow('cat is a program');
  const virtual = await openSession({ virtual: join(scratchFolder(), 'ttyV0') });
  await expect(checkSession(virtual.session)).rejects.toThrow('is a virtual port');
  const { session, far } = await connect();
  await expect(checkPath(far.path)).rejects.toThrow('is busy');
  await session.by('person').setAttributes('port', { ospeed: 0 });
  await expect(checkSession(session)).rejects.toThrow('is hung up');
  await session.by('person').release();
  await expect(checkSession(session)).rejects.toThrow('is released');
});
