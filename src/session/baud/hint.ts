import type { Subscription } from '../emitter';
import type { Session } from '../session';
import { score } from './score';

const SAMPLE_BYTES = 32;
/** Many boards boot with a burst at another rate. Garbage counts only if there is this much, for this long. */
const LASTING = { samples: 3, milliseconds: 1500 };

/** Calls `hint`, once at most, when a device's text keeps looking like a wrong speed. It samples, so floods cost little. */
export function watchForWrongSpeed(session: Session, hint: () => void): Subscription {
  let sample: number[] = [];
  let garbage: { samples: number; since: number } | undefined;

  const subscription = session.onData((bytes) => {
    sample.push(...bytes.subarray(0, SAMPLE_BYTES));
    if (sample.length < SAMPLE_BYTES) return;
    const isGarbage = expectsText(session) && score(Uint8Array.from(sample)).textShare < 0.75;
    sample = [];
    garbage = isGarbage ? { samples: (garbage?.samples ?? 0) + 1, since: garbage?.since ?? Date.now() } : undefined;
    if (!garbage || garbage.samples < LASTING.samples || Date.now() - garbage.since < LASTING.milliseconds) return;
    subscription.dispose();
    hint();
  });
  return subscription;
}

function expectsText({ connection, pane, borrower }: Session): boolean {
  const port = connection.current?.link.port;
  return (
    port?.kind === 'device' &&
    !port.unable.fields.ospeed &&
    !borrower &&
    pane.view.view === 'text' &&
    pane.view.encoding === 'utf8'
  );
}
