import type { OutputLines, PortKind } from '../ports';
import { parseStty, type PaneMode, type TermiosChange } from '../termios';
import type { Pacing } from './line/pacing';
import type { PaneSettings } from '../pane/pane';

export const DEFAULT_SPEED = 115200;

/** Everything that could alter or hold a byte is off. HUPCL and the control characters stay as found. */
const RAW_LINE = parseStty(
  `${DEFAULT_SPEED} raw cs8 -parenb -parodd -cmspar -cstopb clocal cread -crtscts -echo -echonl -iexten -extproc`,
);

export const DEFAULTS: Record<PortKind, { readonly port: TermiosChange; readonly mode: PaneMode }> = {
  device: { port: RAW_LINE, mode: 'character' },
  virtual: { port: RAW_LINE, mode: 'character' },
  program: { port: { iutf8: true }, mode: 'raw' },
};

export interface SessionSettings {
  readonly name: string;
  /** On top of the defaults for the kind of port. */
  readonly port: TermiosChange;
  readonly lines: OutputLines;
  readonly pane: PaneSettings;
  readonly pacing: Pacing;
  /** Whether a lost device is waited for. */
  readonly reconnect: boolean;
  /** Whether a device that is absent at the start is waited for. */
  readonly wait: boolean;
}
