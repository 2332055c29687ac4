import type { PortReport, Source } from './protocol';

/** What `read` returns once the far side is gone. */
export const ENDED = -1;
/** The room that every read is given. */
export const READ_BYTES = 32 * 1024;

/** One port, as a system's poller sees it. */
export interface Watch {
  wantsInput: boolean;
  wantsRoom: boolean;
  /** Set by `wait`. */
  mayHaveInput: boolean;
  hasRoom: boolean;
  /** Never waits. Returns the count, 0 if there is nothing now, or `ENDED`. */
  read(into: Uint8Array): number;
  /** Lets go of the port. Returns the count of a read that was under way. */
  close(into: Uint8Array): number;
}

/** How the reader thread waits and reads on one system. */
export interface Poller<Watched extends Watch = Watch> {
  watch(source: Source, report: (report: PortReport) => void): Watched;
  /** Returns when a watch may have what it wants, when the host wakes the thread, or after the time. */
  wait(watches: readonly Watched[], milliseconds: number): void;
}
