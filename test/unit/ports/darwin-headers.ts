/** Values from xnu's bsd/sys/termios.h and ttycom.h, and IOSerialFamily's ioss.h, kept apart from the product's. */

/** Four `unsigned long` flag words, `c_cc[20]`, padding, and two `unsigned long` speeds. */
export const OFFSET = { iflag: 0, oflag: 8, cflag: 16, lflag: 24, cc: 32, ispeed: 56, ospeed: 64, end: 72 };

// prettier-ignore
export const BITS = {
  iflag: {
    IGNBRK: 0x1, BRKINT: 0x2, IGNPAR: 0x4, PARMRK: 0x8, INPCK: 0x10, ISTRIP: 0x20, INLCR: 0x40, IGNCR: 0x80,
    ICRNL: 0x100, IXON: 0x200, IXOFF: 0x400, IXANY: 0x800, IMAXBEL: 0x2000, IUTF8: 0x4000,
  },
  oflag: {
    OPOST: 0x1, ONLCR: 0x2, OCRNL: 0x10, ONOCR: 0x20, ONLRET: 0x40, OFILL: 0x80, OFDEL: 0x20000, NL1: 0x100,
    TAB1: 0x400, TAB2: 0x800, TAB3: 0x4, CR1: 0x1000, CR2: 0x2000, CR3: 0x3000, FF1: 0x4000, BS1: 0x8000, VT1: 0x10000,
    ONOEOT: 0x8,
  },
  cflag: {
    CS5: 0, CS6: 0x100, CS7: 0x200, CS8: 0x300, CSTOPB: 0x400, CREAD: 0x800, PARENB: 0x1000, PARODD: 0x2000,
    HUPCL: 0x4000, CLOCAL: 0x8000, CRTSCTS: 0x10000 | 0x20000,
    // CDTR_IFLOW and CDSR_OFLOW, under their stty names.
    DTRFLOW: 0x40000, DSRFLOW: 0x80000, MDMBUF: 0x100000,
  },
  lflag: {
    ECHOKE: 0x1, ECHOE: 0x2, ECHOK: 0x4, ECHO: 0x8, ECHONL: 0x10, ECHOPRT: 0x20, ECHOCTL: 0x40, ISIG: 0x80,
    ICANON: 0x100, IEXTEN: 0x400, EXTPROC: 0x800, TOSTOP: 0x400000, FLUSHO: 0x800000, PENDIN: 0x20000000,
    NOFLSH: 0x80000000, ALTWERASE: 0x200, NOKERNINFO: 0x2000000,
  },
};

// prettier-ignore
export const INDEX = {
  eof: 0, eol: 1, eol2: 2, erase: 3, werase: 4, kill: 5, rprnt: 6, intr: 8, quit: 9, susp: 10, dsusp: 11, start: 12,
  stop: 13, lnext: 14, discard: 15, min: 16, time: 17, status: 18,
};

export const ACTIONS = { TCIFLUSH: 1, TCOFLUSH: 2, TCIOFLUSH: 3, TCOOFF: 1, TCOON: 2, TCIOFF: 3, TCION: 4 };
export const TIOCM = { DTR: 0o2, RTS: 0o4, CTS: 0o40, CAR: 0o100, RNG: 0o200, DSR: 0o400 };

const [VOID, OUT, IN] = [0x20000000, 0x40000000, 0x80000000];
const request = (way, number, size = 0, group = 't') => way + (size << 16) + (group.charCodeAt(0) << 8) + number;

export const REQUESTS = {
  TIOCNXCL: request(VOID, 14),
  TIOCGETA: request(OUT, 19, OFFSET.end),
  TIOCSETA: request(IN, 20, OFFSET.end),
  TIOCSIG: request(VOID, 95),
  TIOCSWINSZ: request(IN, 103, 8),
  TIOCMGET: request(OUT, 106, 4),
  TIOCMBIC: request(IN, 107, 4),
  TIOCMBIS: request(IN, 108, 4),
  TIOCMSET: request(IN, 109, 4),
  TIOCOUTQ: request(OUT, 115, 4),
  TIOCCBRK: request(VOID, 122),
  TIOCSBRK: request(VOID, 123),
  IOSSIOSPEED: request(IN, 2, 8, 'T'),
};
