import { errorMessage } from '../../../ports';
import { isNear, RefusedError, type Lease } from '../../../session';
import { ALL_FLAGS, COMMON_SPEEDS, frameChange, frameOf, namedFields } from '../../../termios';
import type { FlagName, TermiosChange } from '../../../termios';
import type { Trial } from './findings';

const STARTS_BOOTLOADER = 'Some USB boards take these speeds as the sign to start their bootloader.';
const RISKY_SPEEDS: Partial<Record<number, string>> = { 1200: STARTS_BOOTLOADER, 14400: STARTS_BOOTLOADER };
const RISKY_FLAGS: Partial<Record<FlagName, string>> = { clocal: 'Turning it off can hang up the port.' };
const REOPENS = 'This driver would close and open the port for each, which resets some boards.';
const WHEN_REOPENING = { crtscts: REOPENS, ixon: REOPENS, ixoff: REOPENS, ixany: REOPENS };
/** Tried as frames, or else marks that the system keeps for itself. */
const NO_SWITCHES: readonly FlagName[] = ['parenb', 'parodd', 'cmspar', 'cstopb', 'flusho', 'pendin'];

const FRAMES = [8, 7, 6, 5].flatMap((bits) =>
  ['N', 'E', 'O', 'M', 'S'].flatMap((parity) => [`${bits}${parity}1`, `${bits}${parity}2`]),
);

export const isRiskySpeed = (speed: number): boolean => speed in RISKY_SPEEDS;

/** Resolves to the driver's complaint, if it had one. Only what is then read back tells whether the change holds. */
export async function attempt(lease: Lease, change: TermiosChange): Promise<string | undefined> {
  try {
    await lease.setAttributes(change);
    return lease.isUnconfirmed ? undefined : lease.complaint;
  } catch (error) {
    lease.signal.throwIfAborted();
    return error instanceof RefusedError ? lease.complaint : errorMessage(error);
  }
}

async function inTurn<T>(items: readonly T[], trial: (item: T) => Promise<Trial>): Promise<Trial[]> {
  const trials: Trial[] = [];
  for (const item of items) trials.push(await trial(item));
  return trials;
}

export async function trySpeeds(lease: Lease): Promise<Trial[]> {
  const { ospeed: before } = lease.attributes;
  const trials = await inTurn(COMMON_SPEEDS, (speed) => trySpeed(lease, speed));
  await attempt(lease, { ospeed: before, ispeed: 0 });
  return trials;
}

async function trySpeed(lease: Lease, speed: number): Promise<Trial> {
  const asked = String(speed);
  if (lease.unable.fields.ospeed) return { asked, outcome: 'unavailable', detail: lease.unable.fields.ospeed };
  if (isRiskySpeed(speed)) return { asked, outcome: 'not tried', detail: RISKY_SPEEDS[speed] };
  const complaint = await attempt(lease, { ospeed: speed, ispeed: 0 });
  if (!isNear(lease.attributes.ospeed, speed)) return { asked, outcome: 'refused', detail: complaint };
  const real = (await lease.realSpeed()) ?? lease.attributes.ospeed;
  if (isNear(real, speed)) return { asked: real === speed ? asked : `${asked} (as ${real})`, outcome: 'taken' };
  const percent = Math.round((100 * Math.abs(real - speed)) / speed);
  return { asked, outcome: 'inexact', detail: `The port really runs at ${real}, ${percent}% off. Expect garbage.` };
}

export async function tryFrames(lease: Lease): Promise<Trial[]> {
  const usual = frameChange(frameOf(lease.attributes));
  const trials = await inTurn(FRAMES, async (asked) => {
    const change = frameChange(asked);
    const needed = namedFields(change).filter((field) => field === 'csize' || change[field] !== usual[field]);
    const [reason] = needed.flatMap((field) => lease.unable.fields[field] ?? []);
    if (reason) return { asked, outcome: 'unavailable', detail: reason };
    if (lease.reopensForFrame && asked !== frameOf(lease.attributes))
      return { asked, outcome: 'not tried', detail: REOPENS };
    const complaint = await attempt(lease, change);
    return frameOf(lease.attributes) === asked
      ? { asked, outcome: 'taken' }
      : { asked, outcome: 'refused', detail: complaint };
  });
  await attempt(lease, usual);
  return trials;
}

/** Switches each over and back. Nothing must be on its way to the port, or `echo` would send it round and round. */
export async function tryFlags(lease: Lease, isDeviceTalking: boolean): Promise<Trial[]> {
  const lines = lease.unable.lines ? undefined : await lease.getLines().catch(() => undefined);
  const risky = {
    ...RISKY_FLAGS,
    ...(lease.reopensForFrame && WHEN_REOPENING),
    ...(lines?.dtr === false && { crtscts: 'It would raise RTS while DTR is off, which resets an ESP32.' }),
    ...(isDeviceTalking && { echo: "It would send the device's words back to it." }),
  };
  const switches = ALL_FLAGS.filter((flag) => !NO_SWITCHES.includes(flag));
  return inTurn(switches, async (asked) => {
    if (lease.unable.fields[asked]) return { asked, outcome: 'unavailable', detail: lease.unable.fields[asked] };
    if (risky[asked]) return { asked, outcome: 'not tried', detail: risky[asked] };
    const before = lease.attributes[asked];
    const complaint = await attempt(lease, { [asked]: !before });
    const isTaken = lease.attributes[asked] !== before;
    await attempt(lease, { [asked]: before });
    if (isTaken) return { asked, outcome: 'taken' };
    return { asked, outcome: 'refused', detail: complaint ?? `Always ${before ? 'on' : 'off'}.` };
  });
}
