import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { journal } from '../../../../src/ports';
import { parseStty } from '../../../../src/termios';
import { connect, connectWired, openSession, socket } from '../../../support/session';
import { until } from '../../../support/until.mjs';

function listen() {
  const lines: string[] = [];
  onTestFinished(journal.listen(({ severity, text }) => lines.push(`${severity} ${text}`)));
  return lines;
}

test('it tells of a session from open to close, and nothing of its traffic', async () => {
  const lines = listen();
  const { session, far, shows } = await connect({ name: 'my own name' });
  const before = lines.length;
  await Promise.all([far.send('heard'), session.by('person').write(Buffer.from('said')), shows('heard')]);
  expect(lines).toHaveLength(before);
  await session.by('person').setAttributes('port', parseStty('9600 cs7'));
  far.stty('ixon');
  await session.getAttributes('port');
  await session.by('person').release();
  await session.close();
  expect(lines.map((line) => line.replace(`${far.path}: `, ''))).toEqual([
    'info ioctl 0x5415 (read the modem lines) failed with ENOTTY',
    'info ioctl 0x545d (read the error counts) failed with ENOTTY',
    'info opened, found at 38400 8N1 ixon',
    expect.stringMatching(/^info asked 115200 .* -echo .*; read back the same\.$/),
    'info session is connected',
    'warning asked 9600 cs7; read back the same, except cs8. The driver refused: asked 7N1, actual 8N1.',
    'info changed from outside to ixon',
    'info port closed',
    'info session is released',
    'info session is closed',
  ]);
});

test('lines and breaks are told, and polling adds nothing', async () => {
  const { session, board } = await connectWired();
  const lines = listen();
  await session.by('person').setLines({ rts: false });
  for (let poll = 0; poll < 20; poll++) await session.status();
  await session.by('person').sendBreak(1);
  expect(lines.map((line) => line.replace(`info ${board.path}: `, ''))).toEqual([
    'set RTS off',
    'lines read DTR on, RTS off, CTS on, DSR on, DCD on, RI off',
    'break on',
    'break off',
  ]);
});

test('a session that waits tells of its failure once, and then how many tries it took', async () => {
  const board = socket();
  const far = board.plug();
  const { session, reaches } = await openSession({ device: board.path });
  const [lines, tries] = [listen(), vi.spyOn(session.endpoint, 'open')];
  board.unplug(far);
  await until('several tries', () => tries.mock.calls.length > 8);
  board.plug();
  await reaches('connected');
  expect(lines).toContain(`warning ${board.path}: Lost ${board.path}: the other side closed it.`);
  expect(lines.filter((line) => line.includes('not opened'))).toEqual([
    expect.stringMatching(/does not exist.*ENOENT/),
  ]);
  expect(lines.join('\n')).toContain(`at try ${tries.mock.calls.length}`);
});

test("a program's arguments and environment stay out, whether or not it starts", async () => {
  const lines = listen();
  const { reaches } = await openSession({ command: ['sh', '-c', 'exit 3 # hunter2'], env: { KEY: 'hunter2' } });
  await reaches('closed');
  await expect(openSession({ command: ['KEY=hunter2', 'sh'] })).rejects.toThrow('hunter2');
  expect(lines).toEqual(
    expect.arrayContaining(['info A program: sh exited with status 3.', 'warning A program: not started']),
  );
  expect(lines.join('\n')).not.toContain('hunter2');
});

test('what a server says as it refuses stays out', async () => {
  const server = createServer((client) =>
    client
      .on('error', () => {})
      .resume()
      .end('hunter2\r\n'),
  );
  onTestFinished(() => void server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const lines = listen();
  const device = `rfc2217://127.0.0.1:${(server.address() as AddressInfo).port}`;
  await expect(openSession({ device })).rejects.toThrow('hunter2');
  expect(lines).toEqual([
    expect.stringMatching(/not opened\. Cannot connect/),
    expect.stringContaining('session is closed'),
  ]);
  expect(lines[0]).not.toContain('hunter2');
});
