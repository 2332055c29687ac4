import { errorMessage, type ModemLines } from '../../../ports';
import type { Lease } from '../../../session';
import type { Finding } from './findings';

const PAIRS = [
  ['rts', 'cts'],
  ['dtr', 'dsr'],
  ['dtr', 'dcd'],
] as const;
/** Each line goes down and up while the other stands still. RTS is never on alone, which resets an ESP32. */
const STEPS = [
  { dtr: true, rts: true },
  { dtr: true, rts: false },
  { dtr: false, rts: false },
  { dtr: true, rts: false },
  { dtr: true, rts: true },
];
/** A USB adapter reports its inputs some time after they have moved. */
const FOLLOW = { looks: 10, pauseMs: 20 };

export async function checkModemLines(lease: Lease): Promise<Finding[]> {
  const subject = 'Control lines';
  if (lease.unable.lines) return [{ subject, outcome: 'unavailable', text: lease.unable.lines }];
  let seen: ModemLines[];
  try {
    seen = await moveLines(lease);
  } catch (error) {
    lease.signal.throwIfAborted();
    return [{ subject, outcome: 'note', text: `They could not be tested. ${errorMessage(error)}` }];
  }
  return PAIRS.map(([output, input]) => {
    const [from, to] = [output.toUpperCase(), input.toUpperCase()];
    const pair = `${from} to ${to}`;
    if (seen.every((lines) => lines[input] === lines[output]))
      return { subject: pair, outcome: 'ok', text: `${to} follows ${from}.` };
    const levels = new Set(seen.map((lines) => lines[input]));
    const behaviour = levels.size > 1 ? `changes, but not with ${from}` : `stays ${levels.has(true) ? 'on' : 'off'}`;
    return { subject: pair, outcome: 'note', text: `Not wired: ${to} ${behaviour}. Join the two pins to test them.` };
  });
}

/** Resolves to the inputs at each step, beside the outputs that were asked for. */
async function moveLines(lease: Lease): Promise<ModemLines[]> {
  const { dtr, rts } = await lease.getLines();
  const seen: ModemLines[] = [];
  try {
    for (const step of STEPS) {
      await lease.setLines(step);
      seen.push({ ...(await readOnceSettled(lease, step)), ...step });
    }
  } finally {
    // Before the user's own settings are back: then a falling DCD could hang up, and at 1200 baud DTR start a bootloader.
    await lease.putLinesBack({ dtr, rts });
  }
  return seen;
}

async function readOnceSettled(lease: Lease, step: Pick<ModemLines, 'dtr' | 'rts'>): Promise<ModemLines> {
  for (let look = 1; ; look++) {
    const lines = await lease.getLines();
    if (look === FOLLOW.looks || PAIRS.every(([output, input]) => lines[input] === step[output])) return lines;
    await lease.pause(FOLLOW.pauseMs);
  }
}
