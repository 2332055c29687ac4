export const CONTROL_FLAGS = ['parenb', 'parodd', 'cmspar', 'hupcl', 'cstopb', 'cread', 'clocal', 'crtscts'] as const;
// prettier-ignore
export const INPUT_FLAGS = [
  'ignbrk', 'brkint', 'ignpar', 'parmrk', 'inpck', 'istrip', 'inlcr', 'igncr', 'icrnl', 'ixon', 'ixoff', 'iuclc',
  'ixany', 'imaxbel', 'iutf8',
] as const;
export const OUTPUT_FLAGS = ['opost', 'olcuc', 'ocrnl', 'onlcr', 'onocr', 'onlret', 'ofill', 'ofdel'] as const;
// prettier-ignore
export const LOCAL_FLAGS = [
  'isig', 'icanon', 'iexten', 'echo', 'echoe', 'echok', 'echonl', 'noflsh', 'xcase', 'tostop', 'echoprt', 'echoctl',
  'echoke', 'flusho', 'pendin', 'extproc',
] as const;
/** The flags that Linux has. */
export const FLAGS = [...CONTROL_FLAGS, ...INPUT_FLAGS, ...OUTPUT_FLAGS, ...LOCAL_FLAGS] as const;

/** The flags that only macOS has. */
export const DARWIN_CONTROL_FLAGS = ['dsrflow', 'dtrflow', 'mdmbuf'] as const;
export const DARWIN_FLAGS = [...DARWIN_CONTROL_FLAGS, 'onoeot', 'altwerase', 'nokerninfo'] as const;

export const ALL_FLAGS = [...FLAGS, ...DARWIN_FLAGS] as const;

/** Fields with several values. Each holds the digit of its stty word: `cs7` is `csize: 7`, `tab3` is `tabdly: 3`. */
export const MASKS = ['csize', 'nldly', 'crdly', 'tabdly', 'bsdly', 'vtdly', 'ffdly'] as const;

// prettier-ignore
export const CHARACTERS = [
  'intr', 'quit', 'erase', 'kill', 'eof', 'eol', 'eol2', 'swtch', 'start', 'stop', 'susp', 'dsusp', 'rprnt', 'werase',
  'lnext', 'discard', 'status',
] as const;

export const NUMBERS = ['min', 'time', 'ispeed', 'ospeed'] as const;

export const FIELD_NAMES = [...ALL_FLAGS, ...MASKS, ...CHARACTERS, ...NUMBERS] as const;

export type FlagName = (typeof ALL_FLAGS)[number];
export type MaskName = (typeof MASKS)[number];
export type CharacterName = (typeof CHARACTERS)[number];
export type NumberName = (typeof NUMBERS)[number];
export type FieldName = (typeof FIELD_NAMES)[number];

/**
 * Terminal attributes under their stty names, free of any system's bit values.
 * A control character is a byte, or null when disabled. Speeds are in baud: `ispeed` 0 follows `ospeed`,
 * and `ospeed` 0 hangs up.
 */
export type Termios = Readonly<
  Record<FlagName, boolean> & Record<MaskName | NumberName, number> & Record<CharacterName, number | null>
>;

/** The fields that a request names. All others stay as they are. */
export type TermiosChange = Partial<Termios>;

export const WHENS = ['TCSANOW', 'TCSADRAIN', 'TCSAFLUSH'] as const;
export type When = (typeof WHENS)[number];

/** The queues of tcflush. */
export const FLUSH_QUEUES = ['TCIFLUSH', 'TCOFLUSH', 'TCIOFLUSH'] as const;
export type FlushQueue = (typeof FLUSH_QUEUES)[number];

/** The actions of tcflow. */
export const FLOW_ACTIONS = ['TCOOFF', 'TCOON', 'TCIOFF', 'TCION'] as const;
export type FlowAction = (typeof FLOW_ACTIONS)[number];

export function withChange(base: Termios, change: TermiosChange): Termios {
  return Object.freeze({ ...base, ...change });
}
