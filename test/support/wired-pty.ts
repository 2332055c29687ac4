import { setImmediate as nextTurn } from 'node:timers/promises';
import { DeviceEndpoint, type Endpoint, type Port } from '../../src/ports';
import { prepareSession } from './headless-session';

/**
 * A real pty, with the modem lines and break that a pty lacks. They behave as a UART's do: opening
 * raises both, speed 0 drops them, and each request takes a turn of the event loop.
 */
export function wiredEndpoint(device: string) {
  const wire = { dtr: false, rts: false, isBreaking: false, isHungUp: false, history: [] as string[] };
  const move = (levels) => {
    const named = Object.entries(levels).filter(([, level]) => level !== undefined);
    Object.assign(wire, Object.fromEntries(named));
    const state = [wire.dtr && 'DTR', wire.rts && 'RTS', wire.isBreaking && 'break'].filter(Boolean).join('+');
    if (wire.history.at(-1) !== state) wire.history.push(state);
  };

  function addWires(port: Port): Port {
    move({ dtr: true, rts: true, isBreaking: false, isHungUp: false });
    const [setAttributes, write] = [port.setAttributes.bind(port), port.write.bind(port)];
    return Object.assign(port, {
      unable: { ...port.unable, lines: undefined, break: undefined },
      setLines: async (levels) => (await nextTurn(), move(levels)),
      setBreak: async (isBreaking) => (await nextTurn(), move({ isBreaking })),
      getLines: () => nextTurn({ dtr: wire.dtr, rts: wire.rts, cts: true, dsr: true, dcd: true, ri: false }),
      async setAttributes(change) {
        await setAttributes(change);
        const isHungUp = change.ospeed === undefined ? wire.isHungUp : change.ospeed === 0;
        if (isHungUp !== wire.isHungUp) move({ isHungUp, dtr: !isHungUp, rts: !isHungUp });
      },
      write(bytes) {
        const taken = write(bytes);
        if (taken > 0 && (wire.isBreaking || wire.isHungUp)) wire.history.push('bytes on a dead line');
        return taken;
      },
    });
  }

  const endpoint: Endpoint = new DeviceEndpoint(device, () => Promise.reject(new Error('No choice is needed.')));
  const open = endpoint.open.bind(endpoint);
  endpoint.open = async (options) => addWires(await open(options));
  return { endpoint, wire };
}

export async function wiredSession(profile: { device: string }) {
  const { endpoint, wire } = wiredEndpoint(profile.device);
  const { session, start } = await prepareSession(profile, { endpoint });
  const pane = { text: '' };
  session.pane.open((text) => (pane.text += text));
  start();
  return { session, wire, pane };
}
