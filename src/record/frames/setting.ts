import type { BYTE_ORDERS, ChecksumSetting } from '../../text/checksums';

export const PROTOCOLS = ['modbus-rtu', 'modbus-ascii', 'nmea', 'slip', 'cobs'] as const;
export const LONGEST_FRAME = 4096;

export interface LengthField {
  readonly offset: number;
  readonly size?: number;
  readonly order?: (typeof BYTE_ORDERS)[number];
  readonly adjust?: number;
}

/** This is `frames` in a profile, which docs/frames.md explains. */
export interface FramesSetting {
  readonly protocol?: (typeof PROTOCOLS)[number];
  readonly gap?: string | number;
  readonly start?: string;
  readonly end?: string;
  readonly length?: number | LengthField;
  readonly checksum?: ChecksumSetting;
  readonly checksumAfterEnd?: boolean;
}

export function parseGap(gap: string | number): { amount: number; unit: 'ms' | 'chars' } {
  const [, digits, unit = 'ms'] = /^\s*(\d*\.?\d+)\s*(ms|c|chars?|characters?)?\s*$/i.exec(String(gap)) ?? [];
  const amount = Number(digits);
  if (!(amount > 0 && amount <= 10_000))
    throw new Error('Expected up to 10000 milliseconds, such as 20, or a text such as "3.5 chars".');
  return { amount, unit: unit.toLowerCase() === 'ms' ? 'ms' : 'chars' };
}
