import { isDeepStrictEqual } from 'node:util';
import { isDeviceOutput } from '../../record';
import type { Assembly } from '../../engine';
import { createDecoder } from '../../text/encoding';
import { addressesIn, CRASH } from './addresses';
import { CrashAnnotator } from './crash-annotator';
import { decodeText, type DecodedLine } from './decode-text';
import crashFields, { type ElfSetting } from './fields';

/** As long as the longest of the signs. */
const CARRIED = 24;
/** Between two looks for a build, while a board crashes over and over. */
const REST_MS = 2000;
/** This much is decoded around the first sign of a crash. */
const CRASH_BYTES = { before: 2048, after: 32 * 1024 };

/** One session's ELF file: its profile's, or one that was chosen since. */
export class SessionElf {
  chosen: ElfSetting | undefined;
  private active: { readonly paths: readonly string[]; readonly annotator: CrashAnnotator } | undefined;

  constructor(private readonly assembly: Assembly) {
    assembly.session.atEnd(async () => this.active?.annotator.close());
  }

  /** `crashed` is called at a crash that goes by while there is no file, until it resolves to true. */
  watchForCrash(crashed: (receivedBefore: number) => Promise<boolean>): void {
    const { session } = this.assembly;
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

  /** The lines around an earlier crash that have rows. */
  async decodeCrash(receivedBefore: number): Promise<DecodedLine[]> {
    const { record, encoding } = this.assembly.session;
    const bytes = record.output.bytesBetween(receivedBefore - CRASH_BYTES.before, receivedBefore + CRASH_BYTES.after);
    const lines = await decodeText(createDecoder(encoding)(bytes), addressesIn, this.setting?.paths ?? [], this.folder);
    return lines.filter(({ rows }) => rows.length > 0);
  }

  get setting(): ElfSetting | undefined {
    return this.chosen ?? this.assembly.profile.settingsOf(crashFields);
  }

  get folder(): string | undefined {
    return this.assembly.commons.host.surroundings(this.assembly.origin.folder).folder;
  }

  choose(chosen: ElfSetting | undefined): void {
    const { session } = this.assembly;
    this.chosen = chosen;
    const paths = this.setting?.paths ?? [];
    if (isDeepStrictEqual(paths, this.active?.paths ?? []) || session.state === 'closed') return;
    void this.active?.annotator.close();
    this.active = paths.length > 0 ? { paths, annotator: new CrashAnnotator(session, paths, this.folder) } : undefined;
    session.announce();
  }
}
