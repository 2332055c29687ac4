import { closeSync, readdirSync } from 'node:fs';
import { Chip, PARITY_LETTERS } from './chip';
import { openNode, readAvailable } from './kernel';
import { afterTest } from './suite';

/** Offsets in what usbmon gives for one event. */
const AT = { type: 8, hasNoSetup: 14, requestType: 40, request: 41, value: 42, data: 48 };
const CLASS_REQUEST_OUT = 0x21;
const [SET_LINE_CODING, SET_CONTROL_LINE_STATE, SEND_BREAK] = [0x20, 0x22, 0x23];

function decode(event: Buffer) {
  const isSubmitted = event.toString('latin1', AT.type, AT.type + 1) === 'S' && event[AT.hasNoSetup] === 0;
  if (!isSubmitted || event[AT.requestType] !== CLASS_REQUEST_OUT) return {};
  const [value, data] = [event.readUInt16LE(AT.value), event.subarray(AT.data)];
  switch (event[AT.request]) {
    case SET_LINE_CODING:
      return { speed: data.readUInt32LE(0), frame: `${data[6]}${PARITY_LETTERS[data[5]!]}${data[4] ? 2 : 1}` };
    case SET_CONTROL_LINE_STATE:
      return { dtr: !!(value & 1), rts: !!(value & 2) };
    case SEND_BREAK:
      return { breaking: value !== 0 };
    default:
      return {};
  }
}

/** QEMU never sees a gadget's traffic, so the requests are read from the guest's own USB monitor. */
export function acmChip(socket: number) {
  const hub = readdirSync(`/sys/devices/platform/dummy_hcd.${socket}`).find((name) => /^usb\d+$/.test(name))!;
  const monitor = openNode(`/dev/${hub.replace('usb', 'usbmon')}`);
  afterTest(() => closeSync(monitor));
  return new Chip(() => readAvailable(monitor).map(decode));
}
