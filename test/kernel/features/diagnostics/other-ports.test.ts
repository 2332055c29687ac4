import { expect, test } from 'vitest';
import { writeBugReport } from '../../../../src/features/diagnostics/bug-report/bug-report';
import { checkClosedPort, checkSession } from '../../../../src/features/diagnostics/check/check';
import { endpointFor } from '../../../../src/profiles';
import { answerWith } from '../../../support/answering';
import { memoryRegister } from '../../../support/headless-session';
import { resolveProfile } from '../../../support/profiles';
import { connect, openSession } from '../../../support/session';
import { comPort, listen, scriptedServer } from '../../network/servers';

const atStep = (step: number, act: () => unknown) => ({ progress: (done: number) => void (done === step && act()) });
const report = (sessions) => writeBugReport({ versions: [], sessions, list: () => Promise.resolve([]) });

function checkClosed(profile) {
  const { target, settings } = resolveProfile(profile);
  const choose = () => Promise.reject(new Error('No choice is needed.'));
  return checkClosedPort(endpointFor(target, { choose, links: memoryRegister() }), settings);
}

/** An RFC 2217 server that confirms all, with TX joined to RX. It moves each line as its request arrives. */
async function wiredServer() {
  const settings = { 1: [0, 0, 0x25, 0x80], 2: [8], 3: [1], 4: [1] };
  const [lines, history] = [{ dtr: true, rts: true }, [] as string[]];
  const { port } = await listen((socket) => {
    let unread = '';
    socket.write(Buffer.from([255, 253, 44]));
    socket.setEncoding('latin1').on('data', (text: string) => {
      unread += text;
      for (let piece; (piece = /^(?:([^\xff]+|\xff\xff)|\xff[\xfb-\xfe].|\xff\xfa,(.*?)\xff\xf0)/s.exec(unread));) {
        unread = unread.slice(piece[0].length);
        if (piece[1]) socket.write(piece[1], 'latin1');
        const [command = 11, ...value] = Buffer.from(piece[2] ?? '', 'latin1');
        if (command === 11) continue;
        if (command < 5 && value.some(Boolean)) settings[command] = value;
        if (command === 5 && [8, 9, 11, 12].includes(value[0]!)) {
          lines[value[0]! < 10 ? 'dtr' : 'rts'] = [8, 11].includes(value[0]!);
          history.push([lines.dtr && 'DTR', lines.rts && 'RTS'].filter(Boolean).join('+'));
        }
        socket.write(comPort(command + 100, ...(settings[command] ?? value)));
      }
    });
  });
  return { device: `rfc2217://127.0.0.1:${port}`, history };
}

test("Copy Diagnostics has no session's name after a check that held output stopped", async () => {
  const { session } = await connect({ name: 'Acme prototype' });
  await session.by('person').flow('port', 'TCOOFF');
  session
    .by('person')
    .write(Buffer.from('mine'))
    .catch(() => {});
  await expect(checkSession(session)).rejects.toThrow('holds back');
  expect(await report([session])).not.toContain('Acme prototype');
});

test('Copy Diagnostics hides a host that was written without its scheme', async () => {
  await expect(openSession({ device: '/no-such-folder/acme-lab.invalid:4000' })).rejects.toThrow('For a network port');
  expect(await report([])).not.toContain('acme-lab');
});

test('a check of a closed RFC 2217 port puts its speed back', async () => {
  const server = await scriptedServer();
  await checkClosed({ device: server.device });
  const [, ...speed] = server.seen.requests.findLast(([command]) => command === 1)!;
  expect(Buffer.from(speed).readUInt32BE()).toBe(9600);
});

test('the test of the lines never has RTS on alone on an RFC 2217 port', async () => {
  const { device, history } = await wiredServer();
  const { session } = await openSession({ device, dtr: false, rts: false });
  history.length = 0;
  expect((await checkSession(session)).farSide).toBe('wire');
  expect(history).not.toContain('RTS');
});

test.each([1, 2, 3, 5, 6])('with the serialport driver, a cancel at step %i restores the port', async (step) => {
  const { session, far } = await connect({ driver: 'serialport', baudRate: 4800, port: 'ixon cstopb crtscts' });
  answerWith(far);
  const [before, cancel] = [far.stty('-g'), new AbortController()];
  const options = { signal: cancel.signal, ...atStep(step, () => setImmediate(() => cancel.abort())) };
  await expect(checkSession(session, options)).rejects.toThrow(/abort/);
  expect(far.stty('-g')).toBe(before);
});
