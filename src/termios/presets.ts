import { ALL_FLAGS, withChange, type FlagName, type Termios } from './termios';

const control = (letter: string) => letter.charCodeAt(0) & 0x1f;

export function flagsSetTo(value: boolean, names: readonly FlagName[]): Partial<Record<FlagName, boolean>> {
  return Object.fromEntries(names.map((name) => [name, value]));
}

/** The control characters of a new Linux terminal, to which `sane` returns. */
export const DEFAULT_CHARACTERS = {
  intr: control('C'),
  quit: control('\\'),
  erase: 0x7f,
  kill: control('U'),
  eof: control('D'),
  eol: null,
  eol2: null,
  swtch: null,
  start: control('Q'),
  stop: control('S'),
  susp: control('Z'),
  rprnt: control('R'),
  werase: control('W'),
  lnext: control('V'),
  discard: control('O'),
  min: 1,
  time: 0,
} as const;

/** Eight bits in and out, and no processing at all. */
const BARE: Termios = {
  ...(flagsSetTo(false, ALL_FLAGS) as Record<FlagName, boolean>),
  cread: true,
  csize: 8,
  nldly: 0,
  crdly: 0,
  tabdly: 0,
  bsdly: 0,
  vtdly: 0,
  ffdly: 0,
  ...DEFAULT_CHARACTERS,
  dsusp: null,
  status: null,
  ispeed: 0,
  ospeed: 38400,
};

// prettier-ignore
const COOKED = flagsSetTo(true, [
  'icrnl', 'ixon', 'opost', 'onlcr', 'isig', 'icanon', 'iexten', 'echo', 'echoe', 'echok', 'echoctl', 'echoke',
]);

/** The attributes of a fresh Linux pty. */
export const PTY_DEFAULTS = withChange(BARE, COOKED);

// prettier-ignore
const CLEARED_BY_CFMAKERAW = flagsSetTo(false, [
  'ignbrk', 'brkint', 'parmrk', 'istrip', 'inlcr', 'igncr', 'icrnl', 'ixon', 'opost', 'echo', 'echonl', 'icanon',
  'isig', 'iexten', 'parenb',
]);

/** cfmakeraw. The manual leaves out MIN and TIME, but the C library sets them, so that a read waits for one byte. */
export function makeRaw(termios: Termios): Termios {
  return withChange(termios, { ...CLEARED_BY_CFMAKERAW, csize: 8, min: 1, time: 0 });
}

export const PANE_MODES = ['character', 'line', 'raw'] as const;
export type PaneMode = (typeof PANE_MODES)[number];

export const LINE_ENDINGS = ['none', 'cr', 'lf', 'crlf'] as const;
export type LineEnding = (typeof LINE_ENDINGS)[number];

const RAW_PANE = withChange(BARE, { status: control('T') });

const PANE_PRESETS: Record<PaneMode, Termios> = {
  character: withChange(RAW_PANE, { opost: true, onlcr: true }),
  line: withChange(RAW_PANE, { ...COOKED, iutf8: true, imaxbel: true }),
  raw: RAW_PANE,
};

export function paneTermios(mode: PaneMode): Termios {
  return PANE_PRESETS[mode];
}

/** The preset that these attributes most resemble. */
export function paneModeOf(termios: Termios): PaneMode {
  if (termios.icanon) return 'line';
  return termios.opost ? 'character' : 'raw';
}
