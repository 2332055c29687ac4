import { plainRow } from '../../src/record/frames/frame';
import { Reading } from '../../src/record/reading';
import { hexWithChecksum } from '../../src/text/checksums';
import { FROM_DEVICE } from './traffic';

export const PTY = { characterMs: () => 1, isReal: () => false };
export const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
export const rtu = (text: string) => hexWithChecksum(text, 'crc16-modbus');

export function rowsOfTraffic(setting, traffic, wire = PTY) {
  const rows: string[] = [];
  const conditions = { frames: setting, characterMs: wire.characterMs(), isRealWire: wire.isReal() };
  const reading = new Reading((item) => item.kind === 'frames' && rows.push(...item.frames.map(plainRow)), {
    fixed: conditions,
  });
  for (const each of traffic) reading.add({ kind: 'data', ...FROM_DEVICE, ...each });
  reading.finishFrames();
  return rows;
}
