import { score } from './score';

/** The likeliest first. */
export const LIKELY_SPEEDS = [
  115200, 9600, 57600, 74880, 38400, 19200, 230400, 460800, 921600, 250000, 500000, 1000000, 1500000, 2000000, 4800,
  2400, 1200,
];

export const ENOUGH_BYTES = 160;
const CONVINCING = { bytes: 24, distinct: 5, textShare: 0.9, cost: 7.5 };
/** Rates this close to each other can both give printable text. */
const NEIGHBOURHOOD = 0.12;

export interface Finding {
  readonly speed: number;
  readonly heard: Uint8Array;
}

/** Whether listening on at this rate is a waste of time. */
export const isClearlyGarbage = (heard: Uint8Array) => heard.length >= 32 && score(heard).textShare < 0.6;

/** Tries rates until one gives text, and then only its neighbours. Undefined is "could not tell". */
export async function searchSpeeds(listenAt: (speed: number) => Promise<Uint8Array>): Promise<Finding | undefined> {
  let best: (Finding & { cost: number }) | undefined;
  for (const speed of LIKELY_SPEEDS) {
    if (best && Math.abs(speed - best.speed) > best.speed * NEIGHBOURHOOD) continue;
    const heard = await listenAt(speed);
    const { textShare, cost, distinct } = score(heard);
    const isText =
      heard.length >= CONVINCING.bytes &&
      distinct >= CONVINCING.distinct &&
      textShare >= CONVINCING.textShare &&
      cost <= CONVINCING.cost;
    if (isText && cost < (best?.cost ?? Infinity)) best = { speed, heard, cost };
  }
  return best;
}
