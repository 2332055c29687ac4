import type { LineStep } from './line-control';

export const RESET_PRESETS = ['arduino', 'esp32', 'esp32-bootloader', 'esp32-usb-bootloader', 'touch1200'] as const;
export type ResetPreset = (typeof RESET_PRESETS)[number];
export type Reset = ResetPreset | readonly LineStep[];

/** `true` asserts a line, which pulls the pin on the board low. */
export const RESET_SEQUENCES: Record<Exclude<ResetPreset, 'touch1200'>, readonly LineStep[]> = {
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
