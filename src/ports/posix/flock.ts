import type { Descriptor } from './descriptor';

const LOCK_EXCLUSIVE_NOW = 2 | 4; // LOCK_EX | LOCK_NB
const UNLOCK = 8;

/** flock, as picocom, tio and pyserial use. TIOCEXCL would also shut out `stty -F`. Fails with EAGAIN if it is taken. */
export async function setLocked(descriptor: Descriptor, locked: boolean): Promise<void> {
  await descriptor.call('lock the port', 'int flock(int, int)', locked ? LOCK_EXCLUSIVE_NOW : UNLOCK);
}
