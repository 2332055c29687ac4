import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';

/** Sees each piece on its way, and returns what arrives in its place. */
type Wire = (piece: Buffer) => Buffer;

/** Runs an lrzsz program on the far side of the pty. Resolves to its exit status. */
export async function runFarSide(
  far,
  command: string[],
  cwd: string,
  { toUs = (piece) => piece, fromUs = (piece) => piece }: { toUs?: Wire; fromUs?: Wire } = {},
) {
  const child = spawn(command[0]!, command.slice(1), { cwd, stdio: ['pipe', 'pipe', 'ignore'] });
  let forwarding = Promise.resolve();
  child.stdout.on('data', (piece) => void (forwarding = forwarding.then(() => far.send(toUs(piece)))));
  child.stdin.on('error', () => {});
  const relay = setInterval(() => {
    const piece = far.take();
    if (piece.length > 0) child.stdin.write(fromUs(piece));
  }, 1);
  onTestFinished(() => (clearInterval(relay), void child.kill('SIGKILL')));
  const [status] = await once(child, 'close');
  clearInterval(relay);
  await forwarding;
  return status;
}

/** Damages or drops the pieces with these numbers, counted among those that `counts` picks. */
export function faulty(faults: Record<number, 'damage' | 'damage start' | 'drop'>, counts: (piece: Buffer) => boolean) {
  let seen = 0;
  const wire = (piece: Buffer) => {
    const fault = counts(piece) ? faults[++seen] : undefined;
    if (fault) wire.applied++;
    if (fault === 'drop') return Buffer.alloc(0);
    const spot = fault === 'damage start' ? 0 : piece.length >> 1;
    return fault ? Buffer.from(piece.map((byte, at) => (at === spot ? byte ^ 0x40 : byte))) : piece;
  };
  wire.applied = 0;
  return wire;
}

export const isBlock = (piece: Buffer) => piece.length > 100;
export const isAck = (piece: Buffer) => piece.equals(Buffer.of(0x06));
