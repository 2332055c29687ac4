import { Checksum } from '../../text/checksums';
import { parseHex } from '../../text/escapes';
import type { Direction, Traffic } from '../../text/traffic';
import type { Conditions } from '../entries';
import { gapFraming } from './by-gap';
import { Cutter, type Found } from './cutter';
import type { Framing } from './framing';
import { MarkedFraming } from './marked';
import { Conversation } from './modbus/conversation';
import { RtuFraming } from './modbus/rtu';
import { parseGap, type FramesSetting } from './setting';
import { SharedMarkFraming } from './shared-mark';
import { StuffedFraming } from './stuffed';
import { modbusAsciiFraming, nmeaFraming } from './text-lines';

/** After this long an unfinished frame is shown. */
const PAUSE_MS = 300;
/** A UART hands over this many bytes at a time, and a USB adapter keeps them back this long. */
const LATENCY = { characters: 64, milliseconds: 20 };
const DIRECTIONS = ['sent', 'received'] as const;

export interface Wire {
  characterMs(): number;
  /** Its bytes really take that long, as those of a pty or a socket do not. */
  isReal(): boolean;
}

export const wireOf = (conditions: () => Conditions): Wire => ({
  characterMs: () => conditions().characterMs,
  isReal: () => conditions().isRealWire,
});

function createFraming(setting: FramesSetting, conversation: Conversation, isSent: boolean): Framing {
  const { protocol, gap } = setting;
  const checksum = setting.checksum === undefined ? undefined : new Checksum(setting.checksum);
  if (protocol === 'modbus-rtu') return new RtuFraming(conversation, isSent);
  if (protocol === 'modbus-ascii') return modbusAsciiFraming(conversation, isSent);
  if (protocol === 'nmea') return nmeaFraming();
  if (protocol) return new StuffedFraming(protocol, checksum);
  if (gap !== undefined) return gapFraming(checksum);
  const { start, end, length, checksumAfterEnd } = setting;
  const isShared = start && end && length === undefined && !checksumAfterEnd && parseHex(start).equals(parseHex(end));
  return isShared ? new SharedMarkFraming(new MarkedFraming(setting), parseHex(start)) : new MarkedFraming(setting);
}

/** Cuts the traffic of both directions. Silences are measured on its stamps, so a busy host changes none. */
export class Framer {
  private readonly sides;
  private readonly gap;

  constructor(
    setting: FramesSetting,
    private readonly wire: Wire,
    sink: (direction: Direction, framing: Framing) => Found,
  ) {
    const conversation = new Conversation();
    const side = (direction: Direction) => {
      const framing = createFraming(setting, conversation, direction === 'sent');
      return { cutter: new Cutter(framing, sink(direction, framing)), lastTime: 0 };
    };
    this.sides = { received: side('received'), sent: side('sent') };
    this.gap = setting.gap === undefined ? undefined : parseGap(setting.gap);
  }

  /** When `finish` is next due, if nothing comes. */
  get deadline(): number | undefined {
    const times = DIRECTIONS.flatMap((direction) => this.deadlineOf(direction) ?? []);
    return times.length > 0 ? Math.min(...times) : undefined;
  }

  add({ direction, bytes, time }: Traffic): void {
    const { wire, gap } = this;
    const side = this.sides[direction];
    // A stamp is the time of a read's last byte.
    const began = time - (direction === 'received' && wire.isReal() ? bytes.length * wire.characterMs() : 0);
    const hasPaused = began - side.lastTime > this.silenceMs;
    // A send says nothing of reads, which may be waiting to be delivered.
    if (direction === 'sent' && hasPaused) side.cutter.finish();
    else if (hasPaused) this.finish(time, direction);
    // What was asked ends where its answer begins, and so stands above it.
    if (direction === 'received' && (gap ?? time > (this.deadlineOf('sent') ?? Infinity)))
      this.sides.sent.cutter.finish();
    side.lastTime = time;
    side.cutter.add(bytes, time);
  }

  /** Shows what is unfinished and has waited long enough by `time`, the older first. */
  finish(time = Infinity, anyway?: Direction): void {
    for (const direction of DIRECTIONS.toSorted((a, b) => this.sides[a].lastTime - this.sides[b].lastTime))
      if (direction === anyway || (this.deadlineOf(direction) ?? Infinity) <= time)
        this.sides[direction].cutter.finish();
  }

  private get silenceMs(): number {
    const { gap, wire } = this;
    return gap ? gap.amount * (gap.unit === 'ms' ? 1 : wire.characterMs()) : PAUSE_MS;
  }

  private deadlineOf(direction: Direction): number | undefined {
    const { cutter, lastTime } = this.sides[direction];
    if (!cutter.isHolding) return undefined;
    const onTheWay = this.wire.isReal() ? LATENCY.milliseconds + LATENCY.characters * this.wire.characterMs() : 0;
    return lastTime + this.silenceMs + onTheWay;
  }
}
