import type { Stats } from 'node:fs';
import type { FlowAction, FlushQueue, Termios, TermiosChange } from '../../termios';
import type { ErrorCounts, Inabilities } from '../port';
import type { Descriptor } from './descriptor';
import type { Libc } from './libc';

type Request =
  | 'TIOCOUTQ'
  | 'TIOCMGET'
  | 'TIOCMSET'
  | 'TIOCMBIS'
  | 'TIOCMBIC'
  | 'TIOCSBRK'
  | 'TIOCCBRK'
  | 'TIOCSWINSZ'
  | 'TIOCSIG'
  | 'TIOCNXCL';

/** What can be known of a device node without opening it. */
export interface NodeFacts {
  readonly isTerminal: boolean;
  readonly isPty: boolean;
  /** `acm` is a board that speaks USB itself. `adapter` is a serial chip behind USB, with a buffer of its own. */
  readonly usbKind?: 'acm' | 'adapter';
  readonly cannotBreak?: string;
  readonly realSpeed?: (claimed: number) => Promise<number | undefined>;
}

export interface ProcessName {
  readonly pid: number;
  readonly name: string;
}

/** All that differs between POSIX systems. */
export interface PosixSystem {
  readonly requests: Readonly<Record<Request, number>>;
  readonly actions: Readonly<Record<FlushQueue | FlowAction, number>>;
  readonly missingFields: Inabilities['fields'];
  /** A pty's master is the slave's terminal under another name, with no attributes or queues of its own. */
  readonly masterSharesTerminal?: boolean;

  /** The system's own structure, which holds bits that `Termios` does not know. */
  readStruct(descriptor: Descriptor): Promise<Buffer>;
  writeStruct(descriptor: Descriptor, struct: Buffer): Promise<void>;
  decode(struct: Buffer): Termios;
  encode(change: TermiosChange, onto: Buffer): Buffer;

  /** Undefined where the driver does not tell. */
  transmitterIsEmpty(descriptor: Descriptor): Promise<boolean | undefined>;
  readErrorTotals(descriptor: Descriptor): Promise<ErrorCounts>;

  inspectNode(node: Stats): Promise<NodeFacts>;
  /** False where that cannot be told without opening it. */
  isLocked(node: Stats): Promise<boolean>;
  findHolders(realPath: string): Promise<ProcessName[]>;
  /** The living processes in the session that `leader` began. */
  sessionMembers(leader: number): Promise<number[]>;
  /** Reports when a file is opened or closed, where the system can. Returns how to stop. */
  watchOpens(libc: Libc, path: string, report: (lastWasClose: boolean) => void): () => void;
}
