import type { TtySession } from '../../session';
import { createRenderer } from './create-renderer';
import { DEFAULT_VIEW, framesOf, type ViewSettings } from './settings';

/** What one session's pane shows. */
export class View {
  private current = DEFAULT_VIEW;
  /** The kind that turning timestamps on brings back. */
  lastTimestamps: ViewSettings['timestamps'] = 'clock';

  constructor(private readonly session: TtySession) {}

  get settings(): ViewSettings {
    return this.current;
  }

  /** Applies to what is shown from now on. Throws for a bad pattern, and then changes nothing. */
  change(change: Partial<ViewSettings>): void {
    const { pane, record, startedAt, endpoint } = this.session;
    const facts = {
      startedAt,
      columns: () => pane.output.columns,
      expectsNoise: endpoint.kind !== 'program',
      returnIsNewline: () => pane.returnIsNewline,
    };
    const settings = { ...this.current, ...change };
    const renderer = createRenderer(settings, facts);
    // This finishes the frames of the view that is left, so it comes before the new renderer.
    record.changeConditions({ encoding: settings.encoding, frames: framesOf(settings) });
    pane.output.setRenderer(renderer);
    this.current = settings;
    if (settings.timestamps !== 'none') this.lastTimestamps = settings.timestamps;
    this.session.announce();
  }
}
