import { bench } from './bench';

export interface ChipState {
  dtr: boolean;
  rts: boolean;
  breaking: boolean;
  speed: number;
  /** Such as `7E1`. */
  frame: string;
}

type Command = Partial<ChipState>;
export const PARITY_LETTERS = 'NOEMS';

/** Follows what a driver tells its hardware, so that no test has to take the driver's word or ours. */
export class Chip {
  private current: ChipState = { dtr: false, rts: false, breaking: false, speed: 0, frame: '' };
  private changes: string[] = [];

  constructor(private readonly readCommands: () => Command[] | Promise<Command[]>) {}

  async state() {
    for (const command of await this.readCommands()) {
      const [before, after] = [this.current, { ...this.current, ...command }];
      if (after.speed !== before.speed) this.changes.push(`${after.speed} baud`);
      if (assertedLines(after) !== assertedLines(before)) this.changes.push(assertedLines(after));
      if (after.breaking !== before.breaking) this.changes.push(after.breaking ? 'break on' : 'break off');
      this.current = after;
    }
    return this.current;
  }

  /** Every state of the lines since the last call, in order: `DTR+RTS`, `DTR`, `RTS`, `neither`, `break on` or `off`. */
  async takeChanges({ withSpeeds = false } = {}) {
    await this.state();
    return this.changes.splice(0).filter((change) => withSpeeds || !change.endsWith('baud'));
  }
}

const assertedLines = ({ dtr, rts }: ChipState) => [dtr && 'DTR', rts && 'RTS'].filter(Boolean).join('+') || 'neither';

/** A chip that QEMU emulates, from now on. Each pattern picks trace lines and captures one number from them. */
export async function tracedChip(decoders: [pattern: RegExp, decode: (value: number) => Command][]) {
  const anyPattern = decoders.map(([pattern]) => pattern.source).join('|');
  let { end } = await bench('readTrace', null, anyPattern);
  return new Chip(async () => {
    const trace = await bench('readTrace', end, anyPattern);
    end = trace.end;
    return trace.lines.flatMap((line) =>
      decoders.flatMap(([pattern, decode]) => {
        const match = pattern.exec(line);
        return match ? [decode(Number(match[1]))] : [];
      }),
    );
  });
}
