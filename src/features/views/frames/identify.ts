import { setImmediate as nextTurn } from 'node:timers/promises';
import type { SessionRecord } from '../../../record';
import { Cursor } from '../../../record/cursor';
import type { FramesSetting } from '../../../record/frames/setting';
import { Backlog } from '../../../session';
import { BYTE_ORDERS, Checksum, CHECKSUM_NAMES, type ChecksumSetting } from '../../../text/checksums';
import type { Traffic } from '../../../text/traffic';
import { Framer, type Wire } from '../../../record/frames/framer';

/** With fewer, a checksum of one byte would often fit by chance. */
const FRAMES = { least: 3, most: 40, fitting: 0.75 };
const RECENT_BYTES = 64 * 1024;
const MOST_SKIPPED = 4;

export interface Identification {
  readonly frames: number;
  readonly found?: { readonly checksum: ChecksumSetting; readonly fitting: number };
}

export async function recentTraffic(record: SessionRecord): Promise<readonly Traffic[]> {
  // The backlog also counts some bytes for each entry, and a slow line has an entry for each byte.
  const newest = new Backlog<Traffic>(16 * RECENT_BYTES, ({ bytes }) => bytes.length);
  const { sequence } = record;
  for (const cursor = new Cursor(record); cursor.sequence < sequence; await nextTurn())
    for (const entry of cursor.next()) if (entry.kind === 'data' && entry.whose !== 'transfer') newest.add(entry);
  return newest.entries;
}

/** The newest that differ, as far as a checksum would guard them. */
function recentFrames(traffic: readonly Traffic[], setting: FramesSetting, wire: Wire): Uint8Array[] {
  let left = RECENT_BYTES;
  const first = traffic.findLastIndex(({ bytes }) => (left -= bytes.length) < 0);
  const frames = new Map<string, Uint8Array>();
  // One that follows the end is part of the frame's shape.
  const shape = setting.checksumAfterEnd ? setting : { ...setting, checksum: undefined };
  const framer = new Framer(shape, wire, (_, framing) => (kind, bytes, start, end) => {
    const guarded =
      kind === 'frame' || kind === 'explained' ? framing.guarded?.(bytes.subarray(start, end)) : undefined;
    if (guarded && guarded.length > 1) frames.set(guarded.join(), Uint8Array.from(guarded));
  });
  for (const each of traffic.slice(Math.max(0, first)))
    framer.add({ ...each, bytes: each.bytes.subarray(-RECENT_BYTES) });
  framer.finish();
  return [...frames.values()].slice(-FRAMES.most);
}

/** Tries every checksum that has a name, in both byte orders, with up to four bytes at the start left out. */
export async function identifyChecksum(
  traffic: readonly Traffic[],
  setting: FramesSetting,
  wire: Wire,
): Promise<Identification> {
  const frames = recentFrames(traffic, setting, wire);
  if (frames.length < FRAMES.least)
    throw new Error(
      `It takes ${FRAMES.least} different frames to tell, and there ${frames.length === 1 ? 'is' : 'are'} ${frames.length}. Check the framing, or wait for more.`,
    );
  let found: Identification['found'];
  for (const name of CHECKSUM_NAMES) {
    const usual = new Checksum(name);
    for (const order of [usual.order, ...BYTE_ORDERS.filter((other) => other !== usual.order && usual.size > 1)])
      for (let skipFirst = 0; skipFirst <= MOST_SKIPPED; skipFirst++) {
        const details = { ...(order !== usual.order && { order }), ...(skipFirst > 0 && { skipFirst }) };
        const checksum = new Checksum({ name, ...details });
        const fitting = frames.filter((frame) => checksum.isRight(frame, 0, frame.length)).length;
        const isBetter =
          fitting > (found?.fitting ?? 0) ||
          (fitting === found?.fitting && usual.size > new Checksum(found.checksum).size);
        if (isBetter && fitting >= Math.max(FRAMES.least, FRAMES.fitting * frames.length))
          found = { checksum: Object.keys(details).length > 0 ? { name, ...details } : name, fitting };
      }
    await nextTurn();
  }
  return { frames: frames.length, found };
}
