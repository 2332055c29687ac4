import { FIRST_CONDITIONS, isFromWire } from '../../src/record/entries';
import { Passage } from '../../src/record/items';
import type { TtySession } from '../../src/session';

export const onReceived = (session: TtySession, listener: (bytes: Uint8Array, time: number) => unknown) =>
  session.record.onEntry((entry) => isFromWire(entry) && listener(entry.bytes, entry.time));

export const FROM_DEVICE = { direction: 'received', whose: 'console', sender: undefined, isHandedBack: false } as const;
export const FROM_PERSON = { direction: 'sent', whose: 'console', sender: 'person', isHandedBack: false } as const;

export function passageOf(text: string | Uint8Array, time = 0) {
  const bytes = Buffer.from(text);
  return new Passage(bytes, { kind: 'data', sequence: 0, time, bytes, ...FROM_DEVICE }, FIRST_CONDITIONS);
}

export const GONE = { kind: 'boundary', cause: 'gone', sequence: 0, time: 0 } as const;
