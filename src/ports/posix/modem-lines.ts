import type { ModemLines, OutputLines } from '../port';
import type { Descriptor } from './descriptor';
import type { PosixSystem } from './system';

const BITS = { dtr: 0x2, rts: 0x4, cts: 0x20, dcd: 0x40, ri: 0x80, dsr: 0x100 };

async function readBits(system: PosixSystem, descriptor: Descriptor): Promise<number> {
  return (await descriptor.ioctlRead('read the modem lines', system.requests.TIOCMGET, 4)).readInt32LE();
}

export async function readModemLines(system: PosixSystem, descriptor: Descriptor): Promise<ModemLines> {
  const bits = await readBits(system, descriptor);
  const on = (line: keyof ModemLines) => (bits & BITS[line]) !== 0;
  return { dtr: on('dtr'), rts: on('rts'), cts: on('cts'), dsr: on('dsr'), dcd: on('dcd'), ri: on('ri') };
}

/** One ioctl for both lines: an ESP32 resets if it sees DTR low with RTS high on the way. */
export async function writeModemLines(system: PosixSystem, descriptor: Descriptor, lines: OutputLines): Promise<void> {
  const bitsAt = (level: boolean) => (lines.dtr === level ? BITS.dtr : 0) | (lines.rts === level ? BITS.rts : 0);
  const [raise, lower] = [bitsAt(true), bitsAt(false)];
  const send = (request: number, bits: number) =>
    descriptor.ioctl('set the modem lines', request, new Uint8Array(Int32Array.of(bits).buffer));

  if (raise && lower) await send(system.requests.TIOCMSET, ((await readBits(system, descriptor)) | raise) & ~lower);
  else if (raise) await send(system.requests.TIOCMBIS, raise);
  else if (lower) await send(system.requests.TIOCMBIC, lower);
}
