import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { Bench } from './bench.mjs';
import { connectMonitor } from './monitor.mjs';
import { onLines, Sockets } from './sockets.mjs';

/** Longer than any test may take. It only turns a hang into a failure. */
const LONGEST_SILENCE_MS = 5 * 60_000;
const TRACED = ['serial_write', 'serial_update_parameters', 'usb_serial_handle_control', 'usb_serial_set_baud'];
const KERNEL_ARGUMENTS = [
  'serial_tty_guest=1', // the tests refuse to run without it
  'console=ttyS0 quiet panic=-1',
  'no_timer_check', // that check fails at random when the host is busy
  'mitigations=off cryptomgr.notests',
];

/** No network, no disk, and no device of the host's: every wire ends in a socket or a pipe of ours. */
function qemuArguments({ kernel, initramfs, traceFile, channels }) {
  return [
    ['-nodefaults', '-no-user-config', '-no-reboot', '-nic', 'none', '-display', 'none'],
    // Emulated, so that it needs no access to KVM and is the same everywhere.
    ['-accel', 'tcg', '-smp', '1', '-m', '1024'],
    ['-kernel', kernel, '-initrd', initramfs, '-append', KERNEL_ARGUMENTS.join(' ')],
    ['-D', traceFile, ...TRACED.flatMap((event) => ['-trace', event])],
    Object.entries(channels).flatMap(([id, { path }]) => ['-chardev', `socket,id=${id},path=${path}`]),
    ['-mon', 'chardev=monitor,mode=control'],
    ['-device', 'isa-serial,chardev=console,index=0', '-device', 'isa-serial,chardev=uart,index=1'],
    ['-device', 'qemu-xhci,id=xhci', '-device', 'virtio-serial-pci'],
    ['control', 'report'].flatMap((name) => ['-device', `virtserialport,chardev=${name},name=${name}`]),
  ].flat();
}

/** Boots the guest and serves it until it ends. Resolves to its console's lines, and why we stopped it if we did. */
export async function runGuest({ kernel, initramfs, folder, onReport }) {
  const sockets = new Sockets(folder);
  const channels = {};
  for (const name of ['monitor', 'console', 'uart', 'control', 'report']) channels[name] = await sockets.listen(name);
  const traceFile = join(folder, 'trace');
  const qemu = spawn('qemu-system-x86_64', qemuArguments({ kernel, initramfs, traceFile, channels }), {
    stdio: ['ignore', 'inherit', 'inherit'],
  });

  const consoleLines = [];
  let stoppedFor;
  const stop = (reason) => {
    stoppedFor ??= reason;
    qemu.kill('SIGKILL');
  };
  const watchdog = setTimeout(() => stop('it went silent'), LONGEST_SILENCE_MS);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stop(`we got ${signal}`));
  process.once('exit', () => qemu.kill('SIGKILL'));

  const streamsEnded = [];
  const follow = async (name, listener) => {
    const socket = await channels[name].connected;
    streamsEnded.push(new Promise((resolve) => socket.on('close', resolve)));
    onLines(socket, listener);
  };
  void follow('console', (line) => consoleLines.push(line));
  void follow('report', (line) => {
    watchdog.refresh();
    onReport(line);
  });
  serveBench(channels, sockets, traceFile).catch((error) => stop(String(error)));

  try {
    await once(qemu, 'exit');
    await Promise.all(streamsEnded);
    return { consoleLines, stoppedFor };
  } finally {
    clearTimeout(watchdog);
    sockets.close();
  }
}

async function serveBench(channels, sockets, traceFile) {
  const bench = new Bench({ monitor: await connectMonitor(await channels.monitor.connected), sockets, traceFile });
  bench.attach('uart', await channels.uart.connected);
  bench.serve(await channels.control.connected);
}
