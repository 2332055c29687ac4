// Servers that others wrote, on loopback.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { createFarEnd, scratchFolder } from '../../support/session';
import { until } from '../../support/until.mjs';
import { PYTHON, requirePyserial, unpackedSer2net } from './install.mjs';
import { freePort } from './servers';

function launch(file, args, env = {}) {
  const child = spawn(file, args, { stdio: ['ignore', 'pipe', 'ignore'], env: { ...process.env, ...env } });
  const exited = once(child, 'exit');
  const lines: string[] = [];
  createInterface(child.stdout).on('line', (line) => lines.push(line));
  const stop = async () => void (child.kill('SIGKILL'), await exited);
  onTestFinished(stop);
  return { lines, stop };
}

/** Without connecting, which would take the server's one place. */
function isListening(port) {
  const hex = port.toString(16).toUpperCase().padStart(4, '0');
  return readFileSync('/proc/net/tcp', 'utf8').includes(`0100007F:${hex} 00000000:0000 0A`);
}

/** ser2net in front of a new pty, which it opens at 9600 8N1. */
export async function startSer2net(scheme: string) {
  const [program, folder, far, port] = [unpackedSer2net(), scratchFolder(), createFarEnd(), await freePort()];
  const configuration = join(folder, 'ser2net.yaml');
  const accepter = `${{ rfc2217: 'telnet(rfc2217),', telnet: 'telnet,' }[scheme] ?? ''}tcp,127.0.0.1,${port}`;
  const connector = `serialdev,${far.path},9600n81,local`;
  const lines = ['connection: &pty', `accepter: ${accepter}`, `connector: ${connector}`, 'options: {chardelay: false}'];
  writeFileSync(configuration, `${lines.join('\n  ')}\n`);
  async function start() {
    // No lock files, and no way to the system's bus, where it would look for an mDNS service.
    const env = { DBUS_SYSTEM_BUS_ADDRESS: `unix:path=${join(folder, 'no-bus')}` };
    const { stop } = launch(program, ['-n', '-u', '-c', configuration, '-P', join(folder, 'pid')], env);
    await until('ser2net to listen', () => isListening(port));
    return stop;
  }
  const opened = () => until('ser2net to open the pty', () => far.flags().includes('-icanon'));
  return { device: `${scheme}://127.0.0.1:${port}`, far, opened, start, stop: await start() };
}

/** pyserial in front of a line that echoes, with CTS wired to RTS and DSR to DTR. */
export async function startPyserial() {
  requirePyserial();
  const { lines } = launch(PYTHON, [fileURLToPath(new URL('pyserial-server.py', import.meta.url))]);
  const port = await until('pyserial to listen', () => lines[0]);
  const has = (wanted) => (line) => Object.entries(wanted).every(([name, value]) => JSON.parse(line)[name] === value);
  return {
    device: `rfc2217://127.0.0.1:${port}`,
    reaches: (wanted) =>
      until(
        () => `${JSON.stringify(wanted)}, not ${lines.at(-1)}`,
        () => has(wanted)(lines.at(-1)),
      ),
    passedThrough: (wanted) => lines.slice(1).some(has(wanted)),
  };
}
