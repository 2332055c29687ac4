import type { OutputLines } from '../../ports';
import type { TtySession } from '../../session';
import { checkChoice } from '../../base/checks';
import { LINE_ENDINGS, parseSpeed } from '../../termios';
import type { Control } from './controls';

/** DTR and RTS as the port last gave them. Asking starts a new read, so a slow driver never holds up the view. */
class Levels {
  private known: OutputLines = {};
  private reading: 'no' | 'due' | 'yes' | 'again' = 'no';

  constructor(private readonly session: TtySession) {}

  of(line: keyof OutputLines): boolean {
    if (this.reading === 'yes') this.reading = 'again';
    if (this.reading === 'no') void this.read();
    return this.session.state === 'connected' && this.known[line] === true;
  }

  private async read(): Promise<void> {
    this.reading = 'due';
    // Both lines are asked for in one go, and share the read.
    await Promise.resolve();
    this.reading = 'yes';
    const { dtr, rts } = (await this.session.status().catch(() => undefined))?.lines ?? {};
    const isStale = (this.reading as string) === 'again' || dtr !== this.known.dtr || rts !== this.known.rts;
    this.known = { dtr, rts };
    this.reading = 'no';
    if (isStale) this.session.announce();
  }
}

/** What the shell's own controls do. */
export function lineControls(session: TtySession): Record<string, Control> {
  const levels = new Levels(session);
  const toggle = (line: keyof OutputLines): Control => ({
    look: () => ({ value: levels.of(line) ? 'on' : 'off' }),
    use: ({ value }) => session.by('person').setLines({ [line]: value === 'on' }),
  });
  return {
    speed: {
      look: () => ({ value: String(session.speed) }),
      async use({ value }) {
        const change = { ospeed: parseSpeed(value), ispeed: 0 };
        return (await session.by('person').setAttributes('port', change, { when: 'TCSADRAIN' })).warnings.join(' ');
      },
    },
    lineEnding: {
      look: () => ({ value: session.pane.lineEnding ?? 'unset' }),
      use({ value }) {
        session.pane.lineEnding = value === 'unset' ? undefined : checkChoice(value, LINE_ENDINGS);
      },
    },
    dtr: toggle('dtr'),
    rts: toggle('rts'),
  };
}
