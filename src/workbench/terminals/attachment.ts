import type { ChecksumSetting } from '../../text/checksums';
import type { Control } from '../side-bar/controls';
import type { Choice } from '../ui/prompts';

/** What one feature shows of one session in the editor. */
export interface Attachment {
  /** The session now has a terminal. */
  shown?(): void;
  /** These are for `when` clauses, without the prefix. */
  context?(): Readonly<Record<string, boolean>>;
  /** What its manifest's controls show and do, by id. */
  readonly controls?: Readonly<Record<string, Control>>;
  /** Words for the status bar. */
  badges?(): readonly string[];
  /** Its rows in the list of Change View. */
  viewChoices?(): readonly Choice<() => unknown>[];
  /** Keeps what the send box has, so that it can be sent again by name. */
  keepMessage?(message: { text?: string; hex?: string; checksum?: ChecksumSetting }): Promise<void>;
}
