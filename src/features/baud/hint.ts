import { isReceivedText } from '../../record';
import type { Subscription, TtySession } from '../../session';
import { score } from './score';

const SAMPLE_BYTES = 32;
/** Of reads this long, few are sampled. */
const FLOOD = { bytes: 512, restMs: 20 };
/** Many boards boot with a burst at another rate. Garbage counts only if there is this much, for this long. */
const LASTING = { samples: 3, milliseconds: 1500 };

/** Calls `hint`, once at most, when a device's text keeps looking like a wrong speed. It samples, so floods cost little. */
export function watchForWrongSpeed(session: TtySession, hint: () => void): Subscription {
  let sample: number[] = [];
  let sampledAt = 0;
  let garbage: { samples: number; since: number } | undefined;

  const subscription = session.reading.onItem((item) => {
    if (!isReceivedText(item) || item.whose === 'client') return;
    if (!expectsText(session)) return void (garbage = undefined);
    const { bytes, time } = item;
    if (bytes.length > FLOOD.bytes && time - sampledAt < FLOOD.restMs) return;
    sampledAt = time;
    sample.push(...bytes.subarray(0, SAMPLE_BYTES));
    if (sample.length < SAMPLE_BYTES) return;
    const isGarbage = score(Uint8Array.from(sample)).textShare < 0.75;
    sample = [];
    garbage = isGarbage ? { samples: (garbage?.samples ?? 0) + 1, since: garbage?.since ?? time } : undefined;
    if (!garbage || garbage.samples < LASTING.samples || time - garbage.since < LASTING.milliseconds) return;
    subscription.dispose();
    hint();
  });
  return subscription;
}

function expectsText({ endpoint, unable, encoding, pane }: TtySession): boolean {
  return endpoint.kind === 'device' && !unable?.fields.ospeed && encoding === 'utf8' && pane.output.showsText;
}
