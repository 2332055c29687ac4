import { errorMessage } from '../../ports';
import { Mutex, type TtySession } from '../../session';
import { Log } from './log';
import { fileFor } from './log-name';
import type { LogSettings } from './settings';

/** One session's log, if it has one. */
export class Logging {
  /** What the profile or the user last asked for, though it may have failed to open. */
  wanted: LogSettings | undefined;
  private readonly mutex = new Mutex();
  private log: Log | undefined;

  constructor(private readonly session: TtySession) {
    session.record.onEntry((entry) => this.log?.addEntry(entry));
    session.reading.onItem((item) => this.log?.addItem(item, session.pane.output.columns));
    session.atEnd(() => this.set(undefined));
  }

  get running(): LogSettings | undefined {
    return this.log?.settings;
  }

  /** Starts a log, or with no settings stops it. One that cannot be opened leaves the old one running. */
  set(settings: LogSettings | undefined): Promise<void> {
    const { session } = this;
    return this.mutex.run(async () => {
      if (settings && session.state === 'closed') throw new Error(`${session.name} is closed.`);
      const next =
        settings &&
        (await Log.open({ ...settings, path: await fileFor(settings.path, session) }, (text) => session.warn(text)));
      const previous = this.log;
      this.log = next;
      this.wanted = settings;
      await previous?.close();
      session.announce();
    });
  }

  /** For a profile's log, without which the session goes on. */
  async want(settings: LogSettings | undefined): Promise<void> {
    await this.set(settings).catch((error: unknown) => {
      this.wanted = settings;
      this.session.warn(errorMessage(error));
    });
  }
}
