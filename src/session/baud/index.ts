import { RefusedError } from '../apply-result';
import type { Session } from '../session';
import { takeOver, type BorrowedLine } from '../take-over';
import { pause } from '../timing';
import { withoutEscapes } from '../view/sequences';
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
  session: Session,
  { signal, progress, listenFor = LISTEN_MS }: DetectOptions = {},
): Promise<{ speed: number; preview: string } | undefined> {
  const { port } = session.connection.require().link;
  const reason =
    port.kind === 'device'
      ? port.unable.fields.ospeed
      : `${session.name} is not a device, so it has no baud rate to find.`;
  if (reason) throw new Error(reason);

  const finding = await takeOver(session, 'Detecting the baud rate', signal, async (line) => {
    try {
      return await searchSpeeds((speed) => {
        progress?.(LIKELY_SPEEDS.indexOf(speed), LIKELY_SPEEDS.length);
        return listenAt(line, speed, listenFor);
      });
    } finally {
      line.takeUnread();
    }
  });
  if (!finding) return undefined;
  const text = withoutEscapes(Buffer.from(finding.heard).toString());
  return {
    speed: finding.speed,
    preview: text
      .replace(/[\s\x00-\x1f]+/g, ' ')
      .trim()
      .slice(0, PREVIEW_LENGTH),
  };
}

async function listenAt(line: BorrowedLine, speed: number, milliseconds: number): Promise<Uint8Array> {
  let heard = Buffer.alloc(0);
  try {
    await line.link.setAttributes({ ospeed: speed, ispeed: 0 });
  } catch (error) {
    if (error instanceof RefusedError) return heard;
    throw error;
  }
  await pause(SETTLE_MS, line.signal);
  line.takeUnread();

  const deadline = performance.now() + milliseconds;
  while (performance.now() < deadline && heard.length < ENOUGH_BYTES && !isClearlyGarbage(heard)) {
    heard = Buffer.concat([
      heard,
      await line.read(1, deadline - performance.now()),
      line.takeUnread().subarray(0, ENOUGH_BYTES),
    ]);
  }
  return heard;
}
