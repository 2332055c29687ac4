import koffi from 'koffi';
import { closeSync, constants, openSync, writeSync } from 'node:fs';
import { PTY_DEFAULTS, encodeLinux, withChange, type Termios, type TermiosChange } from '../../../src/termios';
import { bytesOf, textOf } from '../../unit/discipline/harness';
import type { Outcome, Scenario, Step } from '../../unit/discipline/scenario';
import { SignalWitness } from './signal-witness';

const libc = koffi.load('libc.so.6');
const ioctl = libc.func('int ioctl(int fd, unsigned long request, void *argument)');
const poll = libc.func('int poll(void *descriptors, unsigned long count, int timeout)');
const unlockpt = libc.func('int unlockpt(int fd)');
const ptsname = libc.func('const char *ptsname(int fd)');
const tcflush = libc.func('int tcflush(int fd, int queue)');
const tcflow = libc.func('int tcflow(int fd, int action)');
const read = libc.func('long read(int fd, void *bytes, size_t count)');
const write = libc.func('long write(int fd, const void *bytes, size_t count)');

const TCSETS = 0x5402;
const POLLIN = 1;
const QUEUES = { TCIFLUSH: 0, TCOFLUSH: 1, TCIOFLUSH: 2 };
const ACTIONS = { TCOOFF: 0, TCOON: 1, TCIOFF: 2, TCION: 3 };
const OPEN_FLAGS = constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK;
const BLANK = { iflag: 0, oflag: 0, cflag: 0, lflag: 0, line: 0, cc: Array(19).fill(0), ispeed: 0, ospeed: 0 };

function check(result: number, call: string): void {
  if (result < 0) throw new Error(`${call} failed with errno ${koffi.errno()}`);
}

/** Node's own calls would throw for EAGAIN, which is most of what a keystroke costs here. */
function unlessBlocked(count: number): number | undefined {
  if (count < 0 && koffi.errno() === koffi.os.errno.EAGAIN) return undefined;
  check(count, 'read or write');
  return count;
}

/**
 * A new pty, typed on one byte at a time. It never sleeps: before a read or a poll reports that nothing is there,
 * Linux finishes processing whatever has been written.
 */
export class Pty {
  readonly outcome: Outcome = { screen: '', reads: [], signals: [] };
  readonly path: string;
  private readonly master = openSync('/dev/ptmx', OPEN_FLAGS);
  private readonly slave: number;
  private readonly scratch = Buffer.alloc(8192);
  private termios: Termios = PTY_DEFAULTS;
  /** What a program blocked in write(2) would still have in hand. */
  private unwritten = '';
  private witness: SignalWitness | undefined;

  constructor(start: TermiosChange) {
    check(unlockpt(this.master), 'unlockpt');
    this.path = ptsname(this.master);
    this.slave = openSync(this.path, OPEN_FLAGS);
    this.change(start);
  }

  async run(step: Step): Promise<void> {
    if ('input' in step) for (const byte of bytesOf(step.input)) await this.press(byte);
    else if ('output' in step) this.unwritten += step.output;
    else if ('change' in step) this.change(step.change);
    else if ('flow' in step) check(tcflow(this.slave, ACTIONS[step.flow]), 'tcflow');
    else {
      check(tcflush(this.slave, QUEUES[step.flush]), 'tcflush');
      // A serial driver would have buffered these bytes, and lost them now.
      if (step.flush !== 'TCIFLUSH') this.unwritten = '';
    }
    // TCOON alone leaves held echo where it is until the next write.
    if ('flow' in step) write(this.slave, this.scratch, 0);
    this.collect();
  }

  /** Types with no reader of ours, for tests that bring their own. */
  send(keys: string): void {
    writeSync(this.master, bytesOf(keys));
  }

  async close(): Promise<void> {
    await this.witness?.stop();
    closeSync(this.slave);
    closeSync(this.master);
  }

  private change(change: TermiosChange): void {
    this.termios = withChange(this.termios, change);
    const { iflag, oflag, cflag, lflag, cc } = encodeLinux(this.termios, BLANK);
    const struct = Buffer.alloc(36);
    [iflag, oflag, cflag, lflag].forEach((word, index) => struct.writeUInt32LE(word >>> 0, 4 * index));
    struct.set(cc, 17);
    check(ioctl(this.slave, TCSETS, struct), 'TCSETS');
  }

  private async press(byte: number): Promise<void> {
    const { intr, quit, susp } = this.termios;
    // Generous on purpose: the two bits ignored are those that `istrip` and `iuclc` can change.
    const maySignal = [intr, quit, susp].some((key) => key !== null && ((key ^ byte) & 0x5f) === 0);
    if (maySignal) this.witness ??= await SignalWitness.start(this.path);
    writeSync(this.master, Uint8Array.of(byte));
    this.collect();
    if (maySignal && this.witness) this.outcome.signals.push(...(await this.witness.takeSignals()));
  }

  private collect(): void {
    // A read that does not block ignores MIN, but poll honours it.
    while (this.termios.icanon || this.isReadable()) {
      const result = this.read(this.slave);
      if (result === undefined) break;
      this.outcome.reads.push(result);
    }
    let written;
    do {
      written = this.unwritten
        ? (unlessBlocked(write(this.slave, bytesOf(this.unwritten), this.unwritten.length)) ?? 0)
        : 0;
      this.unwritten = this.unwritten.slice(written);
      for (let shown; (shown = this.read(this.master));) this.outcome.screen += shown;
    } while (written > 0);
  }

  private read(fd: number): string | undefined {
    const count = unlessBlocked(read(fd, this.scratch, this.scratch.length));
    return count === undefined ? undefined : textOf(this.scratch.subarray(0, count));
  }

  private isReadable(): boolean {
    const descriptor = Int32Array.of(this.slave, POLLIN);
    let ready;
    // The only failure possible here is an interruption by a signal.
    do ready = poll(descriptor, 1, 0);
    while (ready < 0);
    return ready > 0;
  }
}

export async function askKernel({ start, steps }: Scenario): Promise<Outcome> {
  const pty = new Pty(start);
  try {
    for (const step of steps) await pty.run(step);
    return pty.outcome;
  } finally {
    await pty.close();
  }
}
