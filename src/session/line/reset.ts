import type { OutputLines } from '../../ports';
import type { Lease } from './lease';

/** One step of a sequence on DTR and RTS: levels to set together, then milliseconds to stay. */
export interface LineStep extends OutputLines {
  readonly wait?: number;
}

export const RESET_PRESETS = ['arduino', 'esp32', 'esp32-bootloader', 'esp32-usb-bootloader', 'touch1200'] as const;
export type ResetPreset = (typeof RESET_PRESETS)[number];
export type Reset = ResetPreset | readonly LineStep[];

/** `true` asserts a line, which pulls the pin on the board low. */
const RESET_SEQUENCES: Record<Exclude<ResetPreset, 'touch1200'>, readonly LineStep[]> = {
  // A capacitor turns the asserting edge into a pulse on RESET.
  arduino: [
    { dtr: false, rts: false, wait: 250 },
    { dtr: true, rts: true },
  ],
  // RTS alone holds EN low, and DTR alone holds IO0 low. With both asserted, neither acts.
  esp32: [
    { dtr: false, rts: true, wait: 100 },
    { dtr: false, rts: false },
  ],
  'esp32-bootloader': [
    { dtr: false, rts: true, wait: 100 },
    { dtr: true, rts: false, wait: 50 },
    { dtr: false, rts: false },
  ],
  // The built-in USB Serial/JTAG latches IO0 before the reset, and forgets it when both lines are released.
  'esp32-usb-bootloader': [
    { dtr: false, rts: false, wait: 100 },
    { dtr: true, rts: false, wait: 100 },
    { dtr: false, rts: true, wait: 100 },
    { dtr: false, rts: false },
  ],
};

export async function runReset(lease: Lease, reset: Reset, closePort: () => void): Promise<void> {
  if (reset === 'touch1200') {
    // Boards with native USB enter their bootloader when the port is closed at 1200 baud. The port stays released:
    // the bootloader is there for an uploader, and opening it again at once would call the reset off.
    await lease.setAttributes({ ospeed: 1200, ispeed: 0 });
    lease.restLinesAt({ dtr: false });
    return closePort();
  }
  const steps = typeof reset === 'string' ? RESET_SEQUENCES[reset] : reset;
  const last = (name: keyof OutputLines) => steps.findLast((step) => step[name] !== undefined)?.[name];
  // Even if it is cut short, it must not leave a board held in reset.
  lease.restLinesAt({ dtr: last('dtr'), rts: last('rts') });
  for (const { wait = 0, ...levels } of steps) {
    await lease.setLines(levels);
    await lease.pause(wait);
  }
}
