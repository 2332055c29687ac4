import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { textOf } from '../../src/features/sharing/address';
import { shareAsServer } from '../../src/features/sharing/server-share';
import { DRIVERS } from './support/drivers';
import { connect } from './support/session';
import { afterTest, suite } from './support/suite';

const test = suite('sharing');

/** Into an ESP32's bootloader, up to a flasher's speed, and out again by a reset. */
const FLASHER = `
import serial, sys
port = serial.serial_for_url(sys.argv[1] + '?timeout=60', baudrate=115200)
port.dtr = False
port.rts = True
port.dtr = True
port.rts = False
port.dtr = False
port.baudrate = 57600
port.rts = True
port.rts = False
port.close()`;

for (const [driver, plug] of DRIVERS) {
  test(`${driver}: pyserial's reset sequence is on the lines in order, and then the session's own return`, async () => {
    const device = await plug();
    const { session, waitFor } = await connect(device, { baudRate: 115200 });
    const share = await shareAsServer(
      { kind: 'rfc2217', scheme: 'rfc2217', host: '127.0.0.1', port: 0 },
      { session, note() {} },
    );
    afterTest(() => share.close());
    const { speed } = await device.chip.state();
    await device.chip.takeChanges();
    await promisify(execFile)('/usr/bin/python3', ['-c', FLASHER, textOf(share.address)]);
    await waitFor('the line to be given back', () => session.owner?.kind !== 'client');
    assert.deepEqual(await device.chip.takeChanges(), [
      'RTS',
      'DTR+RTS',
      'DTR',
      'neither',
      'RTS',
      'neither',
      'DTR+RTS',
    ]);
    assert.equal((await device.chip.state()).speed, speed);
  });
}
