import { isDeepStrictEqual } from 'node:util';
import { isDeviceOutput } from '../../record';
import { surroundings } from '../../workbench/stored/profile-store';
import type { SessionTerminal } from '../../workbench/terminals/session-terminal';
import { CRASH } from './addresses';
import { CrashAnnotator } from './crash-annotator';
import crashFields, { type ElfSetting } from './fields';

/** As long as the longest of the signs. */
const CARRIED = 24;
/** Between two looks for a build, while a board crashes over and over. */
const REST_MS = 2000;

/** One session's ELF file: its profile's, or one that was chosen since. */
export class SessionElf {
  chosen: ElfSetting | undefined;
  private active: { readonly paths: readonly string[]; readonly annotator: CrashAnnotator } | undefined;

  /** `crashed` is called at a crash that goes by while there is no file, until it resolves to true. */
  constructor(
    private readonly terminal: SessionTerminal,
    crashed: (receivedBefore: number) => Promise<boolean>,
  ) {
    const { session } = terminal;
    session.atEnd(async () => this.active?.annotator.close());
    // A compiler or a test run in a program's pane says the same words.
    if (session.endpoint.kind === 'program') return;
    let [carried, restUntil] = ['', 0];
    session.record.onEntry((entry) => {
      if (!isDeviceOutput(entry) || this.setting || performance.now() < restUntil) return;
      const { bytes } = entry;
      const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
      const isCrash = CRASH.test(carried + text.slice(0, CARRIED)) || CRASH.test(text);
      carried = (carried + text.slice(-CARRIED)).slice(-CARRIED);
      if (!isCrash) return;
      restUntil = Infinity;
      void crashed(session.record.output.end - bytes.length + Math.max(0, text.search(CRASH))).then((isOver) => {
        if (!isOver) restUntil = performance.now() + REST_MS;
      });
    });
  }

  get setting(): ElfSetting | undefined {
    return this.chosen ?? this.terminal.profile.settingsOf(crashFields);
  }

  get folder(): string | undefined {
    return surroundings(this.terminal.origin.folder).folder;
  }

  choose(chosen: ElfSetting | undefined): void {
    const { session } = this.terminal;
    this.chosen = chosen;
    const paths = this.setting?.paths ?? [];
    if (isDeepStrictEqual(paths, this.active?.paths ?? []) || session.state === 'closed') return;
    void this.active?.annotator.close();
    this.active = paths.length > 0 ? { paths, annotator: new CrashAnnotator(session, paths, this.folder) } : undefined;
    session.announce();
  }
}
