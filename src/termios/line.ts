import { quoted } from './errors';
import type { Termios, TermiosChange } from './termios';

/** Drivers hold a speed in 32 bits. */
export const MAX_SPEED = 0xffff_ffff;

/** For pickers. 31250 is MIDI, 74880 the ESP8266's boot messages, and 250000 DMX and 3D printers. */
export const COMMON_SPEEDS: readonly number[] = [
  300, 1200, 2400, 4800, 9600, 14400, 19200, 31250, 38400, 57600, 74880, 115200, 230400, 250000, 460800, 500000, 921600,
  1000000, 1500000, 2000000, 3000000,
];

/** Reads a whole number of baud, 0 included. */
export function readSpeed(text: string): number | undefined {
  return /^\d+$/.test(text) && Number(text) <= MAX_SPEED ? Number(text) : undefined;
}

export function notASpeed(text: string): string {
  return `${quoted(text)} is not a speed. Use a whole number of baud from 1 to ${MAX_SPEED}, such as 115200.`;
}

/** Reads a speed to run at, so not 0, which hangs up. */
export function parseSpeed(text: string | number): number {
  const trimmed = String(text).trim();
  const speed = readSpeed(trimmed);
  if (speed === undefined || speed === 0) throw new Error(notASpeed(trimmed));
  return speed;
}

/** The speed at which the line really receives. */
export function inputSpeed(termios: Termios): number {
  return termios.ispeed === 0 ? termios.ospeed : termios.ispeed;
}

export type Parity = 'N' | 'E' | 'O' | 'M' | 'S';

export function parityOf({ parenb, parodd, cmspar }: Termios): Parity {
  if (!parenb) return 'N';
  if (cmspar) return parodd ? 'M' : 'S';
  return parodd ? 'O' : 'E';
}

/** Data bits, parity and stop bits, as in `8N1`. */
export function frameOf(termios: Termios): string {
  return `${termios.csize}${parityOf(termios)}${termios.cstopb ? 2 : 1}`;
}

export function isFrame(text: string): boolean {
  return /^[5-8][NEOMS][12]$/i.test(text);
}

export function frameChange(text: string): TermiosChange {
  const frame = text.trim().toUpperCase();
  if (!isFrame(frame)) {
    const parts = 'data bits (5 to 8), parity (N, E, O, M or S) and stop bits (1 or 2)';
    throw new Error(`${quoted(text)} is not a frame. Write ${parts}, such as 8N1.`);
  }
  const parity = frame.charAt(1);
  return {
    csize: Number(frame.charAt(0)),
    parenb: parity !== 'N',
    parodd: parity === 'O' || parity === 'M',
    cmspar: parity === 'M' || parity === 'S',
    cstopb: frame.endsWith('2'),
  };
}

export const FLOWS = ['none', 'rtscts', 'xonxoff'] as const;
export type Flow = (typeof FLOWS)[number];

const FLOW_FLAGS = ['crtscts', 'ixon', 'ixoff'] as const;

export function flowChange(flow: Flow): TermiosChange {
  return { crtscts: flow === 'rtscts', ixon: flow === 'xonxoff', ixoff: flow === 'xonxoff' };
}

/** `mixed` is both kinds at once, or XON/XOFF in one direction only. */
export function flowOf(termios: Termios): Flow | 'mixed' {
  return FLOWS.find((flow) => FLOW_FLAGS.every((flag) => flowChange(flow)[flag] === termios[flag])) ?? 'mixed';
}

function flowWords(termios: Termios): string[] {
  const flow = flowOf(termios);
  if (flow === 'mixed') return FLOW_FLAGS.filter((flag) => termios[flag]);
  return { none: [], rtscts: ['RTS/CTS'], xonxoff: ['XON/XOFF'] }[flow];
}

/** The line in a few words: `115200 8N1`, `9600 7E1 RTS/CTS`, `75 out 1200 in 8N1` or `8N1, hung up`. */
export function summarize(termios: Termios): string {
  const { ispeed, ospeed } = termios;
  const framing = [frameOf(termios), ...flowWords(termios)].join(' ');
  if (ospeed === 0) return `${framing}, hung up`;
  return inputSpeed(termios) === ospeed ? `${ospeed} ${framing}` : `${ospeed} out ${ispeed} in ${framing}`;
}
