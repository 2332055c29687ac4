import assert from 'node:assert/strict';
import { acm, uart } from './drivers';
import { makeCloseWaitForEver, withNode } from './kernel';
import { connect, type Opened } from './session';

// Each opens a session whose output the driver will not send. `wire` is where that output arrives after `release`.

export async function heldByXoff(profile = {}) {
  const device = await uart();
  const port = await connect(device, { flow: 'xonxoff', ...profile });
  // The driver has acted on XOFF by the time it delivers the next byte.
  await device.send('\x13stopped');
  await port.hears('stopped');
  return { device, port, wire: device, release: () => device.send('\x11') };
}

export async function heldByCts(profile = {}) {
  const device = await uart();
  const port = await connect(device, profile);
  device.loopBack();
  await port.session.by('person').setLines({ rts: false });
  await port.stty('crtscts');
  // QEMU raises no interrupt when CTS changes in loopback, so the way out is the one a user has.
  return { device, port, wire: port, release: () => port.stty('-crtscts') };
}

export async function heldBySilentBoard(profile = {}) {
  const device = await acm({ listening: false });
  withNode(device.path, makeCloseWaitForEver);
  return { device, port: await connect(device, profile), wire: device, release: device.listen };
}

export const UART_HOLDS = Object.entries({ XOFF: heldByXoff, CTS: heldByCts });
export const HOLDS = [...UART_HOLDS, ['a silent ACM board', heldBySilentBoard] as const];

export const showsHeld = ({ session, waitFor }: Opened) =>
  waitFor('sending to be held', async () => (await session.status()).sendingHeld);

/** Checks that a request is waiting for held output, and returns the wait that the user would see. */
export async function staysPending(port: Opened, request: Promise<unknown>) {
  let settled = false;
  const settle = () => (settled = true);
  request.then(settle, settle);
  await port.waitFor('a wait', () => settled || port.session.waits.all.length > 0);
  if (!settled) await showsHeld(port);
  assert.equal(settled, false, 'The request did not wait.');
  return port.session.waits.all[0]!;
}
