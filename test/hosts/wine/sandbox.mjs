// The first process in the namespaces that run.mjs makes. It hides the machine's devices, then starts Wine.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serveFarEnd } from './far-end-server.mjs';
import { REGISTRY } from './registry.mjs';

const { WINE, folder, commands } = JSON.parse(process.argv[2]);
const mount = (...words) => execFileSync('mount', words);

/** Wine maps every serial device that it finds to a COM port, so it must find none. */
function replaceDev() {
  if (process.pid !== 1) throw new Error('This replaces /dev, so it runs only in namespaces of its own.');
  const dev = join(folder, 'dev');
  mkdirSync(dev);
  mount('-t', 'tmpfs', 'dev', dev);
  for (const name of ['null', 'zero', 'random', 'urandom']) {
    writeFileSync(join(dev, name), '');
    mount('--bind', join('/dev', name), join(dev, name));
  }
  for (const name of ['pts', 'shm']) mkdirSync(join(dev, name));
  mount('-t', 'devpts', '-o', 'newinstance,ptmxmode=666', 'devpts', join(dev, 'pts'));
  symlinkSync('pts/ptmx', join(dev, 'ptmx'));
  mount('--rbind', dev, '/dev');
}

async function main() {
  replaceDev();
  execFileSync('ip', ['link', 'set', 'lo', 'up']);
  const env = {
    PATH: process.env.PATH,
    HOME: folder,
    LANG: 'C.UTF-8',
    WINEPREFIX: join(folder, 'prefix'),
    WINEDEBUG: process.env.WINEDEBUG ?? '-all',
    WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
    FAR_END: await serveFarEnd('/dev/ttyFar'),
  };
  const setUp = (file, ...words) => execFileSync(file, words, { env, stdio: 'ignore' });
  writeFileSync(join(folder, 'ports.reg'), REGISTRY);
  setUp(WINE, 'winecfg', '-v', 'win10');
  setUp(WINE, 'regedit', '/S', join(folder, 'ports.reg'));
  // Wine reads its ports as it starts.
  setUp(join(WINE, '../wineserver'), '-w');
  // Started here, with no output: it takes the pty for its terminal, and answers a hang-up with a dump of its state.
  setUp(join(WINE, '../wineserver'), '-p');

  for (const command of commands) {
    // Through a file: Windows Node cannot use a Unix pipe or socket as its output.
    const output = join(folder, 'output');
    writeFileSync(output, '');
    const wine = spawn('sh', ['-c', 'exec "$@" >>"$0" 2>&1', output, WINE, ...command], { env, stdio: 'ignore' });
    const tail = spawn('tail', ['-n+1', '-f', '-s0.1', `--pid=${wine.pid}`, output], { stdio: ['ignore', 1, 2] });
    const [[status]] = await Promise.all([once(wine, 'exit'), once(tail, 'exit')]);
    if (status !== 0) process.exit(1);
  }
  process.exit(0);
}

void main();
