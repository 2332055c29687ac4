import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { openSession } from '../support/session';
import { until } from '../support/until.mjs';
import { IMAGES } from './install.mjs';

const BOARDS = {
  'U-Boot': ['-M', 'virt', '-bios', IMAGES['u-boot-qemu']],
  MicroPython: ['-M', 'microbit', '-device', `loader,file=${IMAGES['firmware-microbit-micropython']}`],
};
/**
 * QEMU drops output until it has seen that the pty is open. It looks once a second, and when it builds the machine,
 * which `--preconfig` puts off until we say so.
 */
const OPTIONS = ['-display', 'none', '-nic', 'none', '-serial', 'pty', '-monitor', 'stdio', '--preconfig'];

/** A session on the console of real firmware, from its first byte. QEMU ends with the test. */
export async function boot(firmware: keyof typeof BOARDS, profile = {}) {
  const qemu = spawn('qemu-system-arm', [...OPTIONS, ...BOARDS[firmware]]);
  await once(qemu, 'spawn');
  const exited = once(qemu, 'exit');
  onTestFinished(async () => void (qemu.kill('SIGKILL'), await exited));

  let said = '';
  for (const stream of [qemu.stdout, qemu.stderr]) stream.on('data', (text) => (said += String(text)));
  const device = await until(
    () => `QEMU to name its pty. It said: ${said}`,
    () => /redirected to (\/dev\/pts\/\d+) /.exec(said)?.[1],
  );
  const opened = await openSession({ device, ...profile });
  qemu.stdin.write('exit_preconfig\n');
  return opened;
}
