import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { openFiles } from '../../support/far-end';
import { until } from '../../support/until.mjs';
import { command, connect, createFarEnd, getApi, paneShows, reaches } from './support';

describe('the API', () => {
  it('moves bytes both ways, and loses none that were waiting at open', async () => {
    const far = createFarEnd();
    far.stty('raw', '-echo');
    await far.send('already here');
    const api = await getApi();
    const session = await api.open({ device: far.path, baudRate: '9600' });
    let received = '';
    session.onData(() => assert.fail('a listener that throws must harm no other'));
    session.onData((bytes) => (received += String(bytes)));

    await until('the queued bytes', () => received === 'already here');
    await paneShows(session, 'already here');
    await session.write(Uint8Array.of(0, 0x0a, 0xff));
    await session.write('é');
    assert.deepEqual([...(await far.receive(5))], [0, 0x0a, 0xff, 0xc3, 0xa9]);
    assert.deepEqual([far.stty('speed'), session.state, api.sessions], ['9600', 'connected', [session]]);
    assert.deepEqual(await session.getStatus(), {
      lines: undefined,
      errors: undefined,
      unsentBytes: 0,
      sendingHeld: false,
      receivedBytes: 12,
      sentBytes: 5,
    });
  });

  it("runs the terminal's input through the discipline", async () => {
    const { far, session } = await connect({ mode: 'line', lineEnding: 'crlf' });
    await paneShows(session, 'Connected');
    session.terminal.sendText('AT+X\x7fGMR');
    assert.equal(await far.receiveLike('AT+GMR\r\n'), 'AT+GMR\r\n');
  });

  it('sets and reads both layers, and refuses bad input by name', async () => {
    const { far, session } = await connect();
    const { actual, refused } = await session.setAttributes('port', '19200 cs7', { when: 'TCSADRAIN' });
    assert.deepEqual([actual.ospeed, refused, far.stty('speed')], [19200, ['cs7'], '19200']);
    await session.setAttributes('pane', 'echo');
    assert.deepEqual(
      [(await session.getAttributes('pane')).echo, (await session.getAttributes('port')).echo],
      [true, false],
    );

    for (const words of ['-1', '9600.7', 'abc'])
      await assert.rejects(session.setAttributes('port', words), { message: new RegExp(`"${words}"`) });
    await assert.rejects(session.setAttributes('wire' as never, 'echo'), /"wire" is not one of port, pane/);
    await assert.rejects(session.write(7 as never), /takes a string or a Uint8Array/);
    await assert.rejects(session.pulseLines(['dtr']), /no modem lines/);
  });

  it('leaves no pane, lock or descriptor behind a failed open', async () => {
    const api = await getApi();
    const { far } = await connect();
    const spare = createFarEnd();
    await assert.rejects(api.open({ device: far.path }), /is busy/);
    await assert.rejects(api.open({ device: '/dev/no-such-port' }), /does not exist/);
    await assert.rejects(api.open({ device: '/etc/passwd' }), /not a terminal device/);
    await assert.rejects(api.open({ device: spare.path, baudRate: 9600.7 }), /"9600.7" is not a speed/);
    await assert.rejects(api.open('nameless'), /There is no profile "nameless"/);
    assert.deepEqual([vscode.window.terminals.length, api.sessions.length, spare.isLocked()], [1, 1, false]);
    assert.equal(openFiles().filter((file) => file === far.path).length, 1);
  });

  it('keeps the pane and its scrollback when the device is lost', async () => {
    const { far, session } = await connect({ reconnect: false });
    const states: string[] = [];
    session.onDidChangeState((state) => states.push(state));
    await far.send('last words\n');
    await paneShows(session, 'last words');
    far.close();
    await paneShows(session, `last words\n[Lost ${far.path}`);
    assert.deepEqual([states, (await getApi()).sessions], [['closed'], []]);
  });

  it('frees the port however the session is ended', async () => {
    const [byApi, byKill, byCommand] = [await connect(), await connect(), await connect()];
    await byApi.session.close();
    byKill.session.terminal.dispose();
    await command('disconnect', byCommand.session.name);
    await reaches(byKill.session, 'closed');
    assert.deepEqual(
      [byApi, byKill, byCommand].map(({ far }) => far.isLocked()),
      [false, false, false],
    );
    await until('only the disconnected pane to remain', () => vscode.window.terminals.length === 1);
    await paneShows(byCommand.session, '[Disconnected.]');
  });

  it('runs a program at the size of its pane', async () => {
    const session = await (await getApi()).open({ command: ['sh', '-c', 'echo "size $(stty size)"; exit 4'] });
    let received = '';
    session.onData((bytes) => (received += String(bytes)));
    await paneShows(session, 'sh exited with status 4.');
    assert.match(received, /^size \d+ \d+/);
  });
});

describe('commands with arguments', () => {
  it('open a port and set its attributes without a prompt', async () => {
    const far = createFarEnd();
    await command('openPort', { device: far.path, baudRate: 4800, name: 'board' });
    assert.equal(far.stty('speed'), '4800');
    await command('setAttributes', { session: 'board', words: '2400', when: 'TCSAFLUSH' });
    await command('flow', { session: 'board', action: 'TCIOFF' });
    assert.deepEqual([far.stty('speed'), await far.receiveLike('\x13')], ['2400', '\x13']);
  });

  it('force a drain that is held', async () => {
    const { far, session } = await connect();
    await session.flow('TCOOFF');
    session.write('held').catch(() => {});
    const applied = session.setAttributes('port', '300', { when: 'TCSADRAIN' });
    await until('the wait to be forced', async () => (await command('endWait', { action: 'force' })) === '');
    await applied;
    assert.equal(far.stty('speed'), '300');
  });
});
