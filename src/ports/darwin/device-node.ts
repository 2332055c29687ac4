import { basename } from 'node:path';
import type { NodeFacts } from '../posix/system';

const PTY_SLAVE = /^(ttys\d{3,}|tty[p-w][\da-f])$/;
const SERIAL_PORT = /^(cu|tty)\./;

/** Major numbers are handed out at boot, but the kernel names every node after its driver. */
export function factsFromName(realPath: string): NodeFacts {
  const name = basename(realPath);
  if (!SERIAL_PORT.test(name)) return { isTerminal: PTY_SLAVE.test(name), isPty: PTY_SLAVE.test(name) };
  const usbKind = name.includes('.usbmodem') ? 'acm' : /usbserial|USBtoUART/.test(name) ? 'adapter' : undefined;
  return { isTerminal: true, isPty: false, usbKind };
}
