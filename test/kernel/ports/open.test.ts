import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openDevice } from '../../../src/ports';
import { lockFileHolder } from '../../../src/ports/posix/lock-files';
import { openFiles } from '../../support/far-end';
import { connect, createFarEnd, openSession, scratchFolder } from '../../support/session';
import { until } from '../../support/until.mjs';

function startChild(file, ...args) {
  const child = spawn(file, args, { stdio: 'ignore' });
  onTestFinished(() => void child.kill());
  return child;
}

/** Runs code in a new session of its own, where `ports` is our module. Returns what it prints. */
async function inAnotherProcess(code) {
  const stdin = {
    contents: `import * as ports from './src/ports'; (async () => { ${code} })();`,
    resolveDir: process.cwd(),
  };
  const { outputFiles } = await build({
    stdin,
    bundle: true,
    write: false,
    platform: 'node',
    external: ['koffi', '#*-thread'],
    supported: { 'dynamic-import': false },
  });
  return execFileSync('setsid', ['--wait', process.execPath], { input: outputFiles[0]!.text, encoding: 'utf8' }).trim();
}

describe('opening', () => {
  test('follows a link, sets raw 115200 8N1, and says what a pty cannot do', async () => {
    const far = createFarEnd();
    const link = join(scratchFolder(), 'board');
    symlinkSync(far.path, link);
    const { session, shows } = await openSession({ device: link });
    await shows(`Connected to ${link} at 115200 8N1`);
    expect(far.flags()).toEqual(
      expect.arrayContaining([
        '115200',
        'cs8',
        'clocal',
        'cread',
        '-icanon',
        '-echo',
        '-opost',
        '-ixon',
        '-icrnl',
        '-isig',
      ]),
    );
    await expect(session.by('person').setLines({ dtr: false })).rejects.toThrow('A pseudoterminal has no modem lines.');
    await expect(session.by('person').sendBreak()).rejects.toThrow('no wire to send a break on');
  });

  test('keeps input that was already queued, even half a line', async () => {
    const far = createFarEnd();
    far.stty('-echo');
    await far.send('BOOT\nlogin: ');
    const { shows, received } = await openSession({ device: far.path });
    await shows('login:');
    expect(String(received())).toBe('BOOT\nlogin: ');
  });

  test('takes the lock, and gives neither it nor the descriptor to a child', async () => {
    const { far, session } = await connect();
    const child = startChild('sleep', '1000');
    await until('the child to start', () => readFileSync(`/proc/${child.pid}/comm`, 'utf8') === 'sleep\n');
    expect(far.isLocked()).toBe(true);
    expect(openFiles(child.pid)).not.toContain(far.path);
    await session.close();
    expect(far.isLocked()).toBe(false);
  });

  test('never makes the device our controlling terminal', async () => {
    const far = createFarEnd();
    const terminalNumber = await inAnotherProcess(`
      const port = await ports.openDevice('${far.path}');
      console.log(require('fs').readFileSync('/proc/self/stat', 'utf8').split(') ')[1].split(' ')[4]);
      await port.close();`);
    expect(terminalNumber).toBe('0');
  });

  test('warns of settings that do not hold, and connects all the same', async () => {
    const { session, shows } = await connect({ frame: '7E1', dtr: false });
    await shows('asked 7E1, actual 8N1');
    await shows('DTR and RTS were not set. A pseudoterminal has no modem lines.');
    expect(session.state).toBe('connected');
  });
});

describe('a refused open names its cause and remedy', () => {
  test('missing, and a link to nothing', async () => {
    const folder = scratchFolder();
    symlinkSync(join(folder, 'gone'), join(folder, 'link'));
    await expect(openDevice(join(folder, 'gone'))).rejects.toThrow(/gone does not exist\. Check the path/);
    await expect(openDevice(join(folder, 'link'))).rejects.toThrow('is a link to a device that does not exist');
  });

  test('not a terminal', async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'file'), 'precious');
    spawnSync('mkfifo', [join(folder, 'fifo')]);
    await expect(openDevice(join(folder, 'file'))).rejects.toThrow(
      /not a terminal device: it is an ordinary file\. Choose/,
    );
    await expect(openDevice(folder)).rejects.toThrow('it is a folder');
    await expect(openDevice(join(folder, 'fifo'))).rejects.toThrow('not a terminal device');
    await expect(openDevice('/dev/null')).rejects.toThrow('not a terminal device');
    expect(readFileSync(join(folder, 'file'), 'utf8')).toBe('precious');
  });

  test("busy: names the holder, and leaves the holder's settings alone", async () => {
    const far = createFarEnd();
    far.stty('9600');
    const before = far.stty('-g');
    const holder = startChild('flock', '--no-fork', far.path, 'sleep', '1000');
    await until('the holder', () => readFileSync(`/proc/${holder.pid}/comm`, 'utf8') === 'sleep\n');
    await expect(openDevice(far.path)).rejects.toThrow(`is busy: it is in use by sleep (pid ${holder.pid}). Close`);
    expect(far.stty('-g')).toBe(before);
    expect(openFiles()).not.toContain(far.path);
  });

  test('busy: of two opens at once, one wins and the other leaves nothing open', async () => {
    const far = createFarEnd();
    const results = await Promise.allSettled([openDevice(far.path), openDevice(far.path)]);
    const [winner] = results.filter((result) => result.status === 'fulfilled');
    expect(results.filter((result) => result.status === 'rejected').map(({ reason }) => reason.message)).toEqual([
      expect.stringContaining('another pane or extension in this window'),
    ]);
    await winner!.value.close();
    expect(openFiles()).not.toContain(far.path);
  });

  test('busy: a lock file counts while its owner lives', async () => {
    const folder = join(scratchFolder(), 'lock');
    mkdirSync(folder);
    const device = '/dev/ttyUSB7';
    const write = (pid) => writeFileSync(join(folder, `LCK..${basename(device)}`), `${String(pid).padStart(10)}\n`);
    write(process.pid);
    expect(await lockFileHolder(device, folder)).toMatchObject({ pid: process.pid });
    write(spawnSync('true').pid);
    expect(await lockFileHolder(device, folder)).toBeUndefined();
  });

  test("denied: names the device's real group", async () => {
    const far = createFarEnd();
    chmodSync(far.path, 0o000);
    const message = await inAnotherProcess(`
      await (await ports.openDemo()).close();
      if (process.getuid() === 0) process.setuid(65534);
      await ports.openDevice('${far.path}').catch((error) => console.log(error.message));`);
    const group = execFileSync('getent', ['group', String(statSync(far.path).gid)], { encoding: 'utf8' }).split(':')[0];
    expect(message).toMatch(new RegExp(`^Permission denied for ${far.path}\\. .*the group "${group}"\\. Ask`));
  });
});

describe('closing', () => {
  test('restores the attributes that were found', async () => {
    const far = createFarEnd();
    far.stty('4800', 'hupcl', 'erase', '#', 'tab3');
    const found = far.stty('-g');
    const { session } = await openSession({ device: far.path, baudRate: 250000, flow: 'xonxoff' });
    expect(far.stty('-g')).not.toBe(found);
    await session.close();
    expect(far.stty('-g')).toBe(found);
  });

  test('keeps an asked-for -hupcl', async () => {
    const far = createFarEnd();
    far.stty('4800', 'hupcl');
    const { session } = await openSession({ device: far.path, port: '-hupcl' });
    await session.close();
    expect(far.flags()).toEqual(expect.arrayContaining(['4800', 'icanon', '-hupcl']));
  });

  test('takes back nothing that was written', async () => {
    const { far, session } = await connect();
    await session.by('person').write(Buffer.alloc(6000, 'x'));
    await session.close();
    expect(await far.receive(6000)).toEqual(Buffer.alloc(6000, 'x'));
  });

  test('with output held, fails the writes and says how much was not sent', async () => {
    const { far, session, shows } = await connect();
    await session.by('person').flow('port', 'TCOOFF');
    const write = expect(session.by('person').write(Buffer.from('held'))).rejects.toThrow('The session was closed.');
    await session.close();
    await write;
    await shows('About 4 bytes were not sent.');
    const next = await openSession({ device: far.path });
    await next.session.by('person').write(Buffer.from('free'));
    expect(await far.receiveLike('free')).toBe('free');
  });
});

test('every hang-up during traffic is noticed, and frees the descriptor', async () => {
  for (let round = 0; round < 30; round++) {
    const { far, session, reaches, shows } = await connect({ reconnect: false, port: round % 2 ? 'min 0' : '' });
    session
      .by('person')
      .write(Buffer.alloc(500_000))
      .catch(() => {});
    await far.send(Buffer.alloc(1000 * round + 1, 'x'));
    far.close();
    await reaches('closed');
    await shows(`Lost ${far.path}: the other side closed it.`);
    expect(openFiles().filter((file) => file.startsWith('/dev/pts/'))).toEqual([]);
  }
});
