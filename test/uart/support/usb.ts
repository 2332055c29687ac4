import { existsSync, readdirSync } from 'node:fs';
import { until } from '../../support/until.mjs';
import { afterTest } from './suite';

const usbPorts = () => readdirSync('/dev').filter((name) => /^tty(USB|ACM)/.test(name));

/** Plugs a device in and waits for its node. It is unplugged after the test, unless the test has done so. */
export async function plugIn(connect: () => unknown, disconnect: () => unknown) {
  const before = usbPorts();
  await connect();
  const path = `/dev/${await until('a new USB port', () => usbPorts().find((name) => !before.includes(name)))}`;
  let unplugging: Promise<void> | undefined;
  const pull = async () => {
    await disconnect();
    await until(`${path} to go`, () => !existsSync(path));
  };
  const unplug = () => (unplugging ??= pull());
  afterTest(unplug);
  return { path, unplug };
}
