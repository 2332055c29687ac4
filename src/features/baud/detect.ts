import { RefusedError, type Lease, type TtySession } from '../../session';
import { plainTextOf } from '../../record';
import { ENOUGH_BYTES, isClearlyGarbage, LIKELY_SPEEDS, searchSpeeds } from './search';

/** A little over a second, for a sketch that prints once a second. */
const LISTEN_MS = 1200;
/** A USB adapter still delivers what it heard at the old rate for up to its latency timer, usually 16 ms. */
const SETTLE_MS = 30;
const PREVIEW_LENGTH = 80;

export interface DetectOptions {
  readonly signal?: AbortSignal;
  readonly progress?: (done: number, total: number) => void;
  /** The longest time to listen at one rate, in milliseconds. */
  readonly listenFor?: number;
}

/** Listens at the likely rates, sends nothing, and leaves the port as it was. Undefined is "could not tell". */
export async function detectBaudRate(
  session: TtySession,
  { signal, progress, listenFor = LISTEN_MS }: DetectOptions = {},
): Promise<{ speed: number; preview: string } | undefined> {
  const isDevice = session.endpoint.kind === 'device';
  const reason = isDevice
    ? session.unable?.fields.ospeed
    : `${session.name} is not a device, so it has no baud rate to find.`;
  if (reason) throw new Error(reason);

  const search = async (lease: Lease) => {
    try {
      return await searchSpeeds((speed) => {
        progress?.(LIKELY_SPEEDS.indexOf(speed), LIKELY_SPEEDS.length);
        return listenAt(lease, speed, listenFor);
      });
    } finally {
      await lease.input.discard();
    }
  };
  const finding = await session.by('person').withLease('Detecting the baud rate', search, { signal });
  if (!finding) return undefined;
  return {
    speed: finding.speed,
    preview: plainTextOf(finding.heard)
      .replace(/[\s\x00-\x1f]+/g, ' ')
      .trim()
      .slice(0, PREVIEW_LENGTH),
  };
}

async function listenAt(lease: Lease, speed: number, milliseconds: number): Promise<Uint8Array> {
  let heard = Buffer.alloc(0);
  try {
    await lease.setAttributes({ ospeed: speed, ispeed: 0 });
  } catch (error) {
    if (error instanceof RefusedError) return heard;
    throw error;
  }
  await lease.pause(SETTLE_MS);
  await lease.input.discard();

  const deadline = performance.now() + milliseconds;
  while (performance.now() < deadline && heard.length < ENOUGH_BYTES && !isClearlyGarbage(heard)) {
    heard = Buffer.concat([
      heard,
      await lease.input.read(1, deadline - performance.now()),
      lease.input.take().subarray(0, ENOUGH_BYTES),
    ]);
  }
  return heard;
}
