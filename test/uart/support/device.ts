import { until } from '../../support/until.mjs';
import { bench } from './bench';
import type { Chip } from './chip';

/** A port in the guest, and the board at its far end. Text stands for bytes, as Latin-1. */
export interface Device {
  readonly path: string;
  readonly chip: Chip;
  send(text: string): Promise<void> | void;
  /** All that has reached the board. */
  received(): Promise<string> | string;
}

/** The far end of a wire that leads to the host. */
export function hostWire(id: string) {
  let received = '';
  return {
    send: (text: string) => bench('send', id, text),
    sendSteadily: (plan: object) => bench('sendSteadily', id, plan),
    received: async () => (received += await bench('take', id)),
  };
}

export async function receives(device: Pick<Device, 'received'>, text: string) {
  await until(
    async () => `the board to have ${brief(text)}, not ${brief(await device.received())}`,
    async () => (await device.received()) === text,
  );
}

const brief = (text: string) => `${JSON.stringify(text.slice(-60))} (${text.length} bytes)`;
