import { errorMessage } from '../ports';
import { difference, namedFields, parseStty, pickFields, withChange, type TermiosChange } from '../termios';
import type { Session } from './session';
import { onAbort } from './timing';

const MOST_UNREAD = 256 * 1024;
/** Every flag by which the port could change, swallow or answer a byte. */
const TRANSPARENT = parseStty(
  '-istrip -inlcr -igncr -icrnl -iuclc -parmrk -brkint -ixon -ixoff -opost -icanon -isig -iexten -echo -echonl min 1 time 0',
);

/** A session's line while something else than its pane has it. */
export class BorrowedLine {
  private unread = Buffer.alloc(0);
  private arrived: (() => void) | undefined;

  constructor(
    private readonly session: Session,
    readonly link: ReturnType<Session['connection']['require']>['link'],
    readonly signal: AbortSignal,
  ) {}

  receive(bytes: Uint8Array): void {
    this.unread = Buffer.concat([this.unread, bytes]).subarray(-MOST_UNREAD);
    this.arrived?.();
  }

  /** The next `count` bytes, or as many as came before the line was silent for `milliseconds`. */
  async read(count: number, milliseconds: number): Promise<Buffer> {
    this.signal.throwIfAborted();
    while (this.unread.length < count && (await this.waitForData(milliseconds)));
    const bytes = this.unread.subarray(0, count);
    this.unread = this.unread.subarray(count);
    return bytes;
  }

  async readByte(milliseconds: number): Promise<number | undefined> {
    return (await this.read(1, milliseconds))[0];
  }

  /** Whether nothing more arrives for this long. */
  async staysQuiet(milliseconds: number): Promise<boolean> {
    return this.unread.length === 0 && !(await this.waitForData(milliseconds));
  }

  takeUnread(): Buffer {
    const { unread } = this;
    this.unread = Buffer.alloc(0);
    return unread;
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.link.queue.write(bytes, { signal: this.signal, unpaced: true });
  }

  /** For what turns out to be the device talking to its user. */
  show(bytes: Uint8Array): void {
    if (bytes.length > 0) this.session.pane.display.add({ direction: 'received', bytes, time: Date.now() });
  }

  private async waitForData(milliseconds: number): Promise<boolean> {
    let settle: (hasData: boolean) => void = () => undefined;
    const outcome = new Promise<boolean>((resolve) => (settle = resolve));
    const timer = setTimeout(() => settle(false), milliseconds);
    const unsubscribe = onAbort(this.signal, () => settle(false));
    this.arrived = () => settle(true);
    const hasData = await outcome;
    clearTimeout(timer);
    unsubscribe();
    this.signal.throwIfAborted();
    return hasData;
  }
}

/**
 * Gives `use` the line to itself, with nothing between it and the wire. The pane sees no data and can send none,
 * while logs and the API still get everything. Afterwards the port is as it was, its speed too.
 */
export async function takeOver<T>(
  session: Session,
  purpose: string,
  signal: AbortSignal | undefined,
  use: (line: BorrowedLine) => Promise<T>,
): Promise<T> {
  const { link } = session.connection.require();
  session.checkNotBorrowed();

  return link.sending(signal, async (cancelled) => {
    const line = new BorrowedLine(session, link, AbortSignal.any([cancelled, link.ended]));
    const change = async (wanted: TermiosChange) => {
      const current = await link.getAttributes();
      const fields = namedFields(difference(current, withChange(current, wanted))).filter(
        (field) => !link.port.unable.fields[field],
      );
      if (fields.length > 0) await link.setAttributes(pickFields(wanted, fields));
    };
    session.borrower = { purpose, receive: (bytes) => line.receive(bytes) };
    const own = await link.getAttributes().catch(() => link.lastAttributes);
    link.ownAttributes = own;
    try {
      await change(TRANSPARENT);
      return await use(line);
    } finally {
      // If the link has ended, the next one starts from `ownAttributes`.
      await change(pickFields(own, [...namedFields(TRANSPARENT), 'ispeed', 'ospeed'])).catch((error: unknown) => {
        if (!link.ended.aborted)
          session.pane.notice(`The port's settings could not be put back. ${errorMessage(error)}`);
      });
      if (!link.ended.aborted) link.ownAttributes = undefined;
      session.borrower = undefined;
      line.show(line.takeUnread());
    }
  });
}
