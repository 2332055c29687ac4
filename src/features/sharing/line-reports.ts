import type { ErrorCounts } from '../../ports';
import { MODEM_BITS, type Message } from '../../ports/network/com-port';
import { pause, type TtySession } from '../../session';

/** No driver tells of a change without a thread that waits for it. */
const POLL_MS = 50;
const ERROR_BITS = { overrun: 0x02, parity: 0x04, frame: 0x08, break: 0x10 } as const;

const bitsOf = <Name extends string>(bits: Record<Name, number>, isSet: (name: Name) => unknown) =>
  (Object.keys(bits) as Name[]).reduce((sum, name) => sum + (isSet(name) ? bits[name] : 0), 0);

/** Tells an RFC 2217 client of the modem lines, and of line errors if it asks for them. */
export class LineReports {
  private readonly masks = { modemMask: 0xff, lineMask: 0 };
  private levels: number | undefined;
  private errors: ErrorCounts | undefined;
  private isStarted = false;

  constructor(
    private readonly session: TtySession,
    private readonly tell: (message: Message) => void,
    private readonly gone: AbortSignal,
  ) {}

  start(): void {
    if (!this.isStarted) this.poll().catch(() => undefined);
    this.isStarted = true;
  }

  setMask(which: keyof typeof this.masks, mask: number): void {
    this.masks[which] = mask;
  }

  async current(which: 'modemState' | 'lineState'): Promise<number> {
    await this.look();
    return which === 'modemState' ? (this.levels ?? 0) : 0;
  }

  private async poll(): Promise<void> {
    for (; ; await pause(POLL_MS, this.gone))
      if (this.levels === undefined || !this.session.unable?.lines) await this.look();
  }

  private async look(): Promise<void> {
    const { lines, errors } = (await this.session.status().catch(() => undefined)) ?? {};
    const [before, errorsBefore] = [this.levels, this.errors];
    const levels = bitsOf(MODEM_BITS, (name) => lines?.[name]);
    this.levels = levels;
    this.errors = errors;
    // The low four bits say which have changed. For RI, that it has ended.
    const changed = ((before ?? levels) ^ levels) & ~(levels & MODEM_BITS.ri);
    const { modemMask, lineMask } = this.masks;
    const moved = (before ?? ~levels) ^ levels;
    if ((moved | (changed >> 4)) & modemMask)
      this.tell({ subject: 'modemState', value: (levels | (changed >> 4)) & modemMask });
    const faults = lineMask & bitsOf(ERROR_BITS, (name) => errors && errorsBefore && errors[name] > errorsBefore[name]);
    if (faults) this.tell({ subject: 'lineState', value: faults });
  }
}
