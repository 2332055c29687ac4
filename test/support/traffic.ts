import type { TtySession } from '../../src/session';

export const onReceived = (session: TtySession, listener: (bytes: Uint8Array, time: number) => unknown) =>
  session.onTraffic(({ direction, bytes, time }) => direction === 'received' && listener(bytes, time));
