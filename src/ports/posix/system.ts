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

/** The parts of an error message that name one system's devices and tools. */
export interface Advice {
  readonly examplePort: string;
  /** For a node that no group may use. */
  readonly getAccess: string;
  joinGroupCommand(group: string): string;
}

/** All that differs between POSIX systems. */
export interface PosixSystem {
  readonly requests: Readonly<Record<Request, number>>;
  readonly actions: Readonly<Record<FlushQueue | FlowAction, number>>;
  readonly missingFields: Inabilities['fields'];
  /** A pty's master is the slave's terminal under another name, with no attributes or queues of its own. */
  readonly masterSharesTerminal?: boolean;
  /** A session leader's exit hangs up its terminal, even while we hold the slave open. */
  readonly exitHangsUp?: boolean;
  /** tcflow cannot be relied on to send the stop and start characters. */
  readonly tcflowSendsNothing?: boolean;
  /** Every serial driver has a queue of its own, which TIOCOUTQ does not count. */
  readonly driversHideOutput?: boolean;
  /** Speed 0 does not move DTR and RTS. */
  readonly speedZeroKeepsLines?: boolean;
  readonly lockFileFolder: string;
  readonly advice: Advice;

  /** The system's own structure, which holds bits that `Termios` does not know. */
  readStruct(descriptor: Descriptor): Promise<Buffer>;
  writeStruct(descriptor: Descriptor, struct: Buffer, facts: NodeFacts): Promise<void>;
  decode(struct: Buffer): Termios;
  encode(change: TermiosChange, onto: Buffer): Buffer;

  /** Undefined where the driver does not tell. */
  transmitterIsEmpty(descriptor: Descriptor): Promise<boolean | undefined>;
  readErrorTotals(descriptor: Descriptor): Promise<ErrorCounts>;

  inspectNode(node: Stats, realPath: string): Promise<NodeFacts>;
  /** False where that cannot be told without opening it. */
  isLocked(node: Stats): Promise<boolean>;
  findHolders(realPath: string): Promise<ProcessName[]>;
  /** The living processes in the session that `leader` began. */
  sessionMembers(leader: number): Promise<number[]>;
  /** Reports when a file is opened or closed, where the system can. Returns how to stop. */
  watchOpens(libc: Libc, path: string, report: (lastWasClose: boolean) => void): () => Promise<void>;
}
