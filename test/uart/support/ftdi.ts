import { bench } from './bench';
import { PARITY_LETTERS, tracedChip } from './chip';
import { hostWire } from './device';
import { plugIn } from './usb';

/** The high byte says which lines the low byte speaks of. */
const modemControl = (value: number) => ({
  ...(value & 0x100 && { dtr: !!(value & 1) }),
  ...(value & 0x200 && { rts: !!(value & 2) }),
});

const dataFormat = (value: number) => ({
  frame: `${value & 0xff}${PARITY_LETTERS[(value >> 8) & 7]}${value & 0x1000 ? 2 : 1}`,
  breaking: (value & 0x4000) !== 0,
});

/** Plugs in an FT232 for the ftdi_sio driver. Its chip can be watched only while it is the only one. */
export async function ftdi({ serialNumber = 'FT0001' } = {}) {
  const chip = await tracedChip([
    [/usb_serial_handle_control .* control 0x4001, value (\w+)/, modemControl],
    [/usb_serial_handle_control .* control 0x4004, value (\w+)/, dataFormat],
    [/usb_serial_set_baud .* baud rate (\d+)/, (speed) => ({ speed })],
  ]);
  let id = '';
  const plugged = await plugIn(
    async () => (id = await bench('plugFtdi', serialNumber)),
    () => bench('unplugFtdi', id),
  );
  await chip.takeChanges();
  return { ...plugged, chip, ...hostWire(id), flood: () => bench('flood', id) };
}
