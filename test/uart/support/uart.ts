import { bench } from './bench';
import { tracedChip } from './chip';
import { hostWire } from './device';
import { ioctl, makeCloseWaitForEver, setLoopback, withNode } from './kernel';
import { afterTest } from './suite';

const PATH = '/dev/ttyS1';
/** By bits 3 to 5 of the line control register. */
const PARITIES = 'NONENMNS';

function lineControl(register: number) {
  const frame = `${5 + (register & 3)}${PARITIES[(register >> 3) & 7]}${register & 4 ? 2 : 1}`;
  return { frame, breaking: (register & 0x40) !== 0 };
}

/** The 16550A on the 8250 driver, closed and as it was at boot. */
export async function uart() {
  const chip = await tracedChip([
    [/serial_write write addr 0x03 val (\w+)/, lineControl],
    [/serial_write write addr 0x04 val (\w+)/, (register) => ({ dtr: !!(register & 1), rts: !!(register & 2) })],
    [/serial_update_parameters baudrate=(\d+)/, (speed) => ({ speed })],
  ]);
  const atBoot = withNode(PATH, (fd) => {
    makeCloseWaitForEver(fd);
    return ioctl(fd, 'TCGETS2');
  });
  afterTest(() =>
    withNode(PATH, (fd) => {
      setLoopback(fd, false);
      ioctl(fd, 'TCSETS2', atBoot);
    }),
  );
  await bench('take', 'uart');
  await chip.takeChanges();
  return {
    path: PATH,
    chip,
    ...hostWire('uart'),
    sendBreak: () => bench('sendBreak', 'uart'),
    loopBack: () => withNode(PATH, (fd) => setLoopback(fd, true)),
  };
}
