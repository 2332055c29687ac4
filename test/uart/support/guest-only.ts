import { existsSync, readFileSync } from 'node:fs';

// These tests open /dev/ttyS1 and make USB devices. On a real machine that would be somebody's hardware.
if (!existsSync('/proc/cmdline') || !/\bserial_tty_guest=1\b/.test(readFileSync('/proc/cmdline', 'utf8'))) {
  throw new Error('The UART tests run only in their QEMU guest. Use "npm run test:uart".');
}
