import { describe, expect, onTestFinished, test } from 'vitest';
import { checkSession } from '../../../src/features/diagnostics/check/check';
import { listSerialportPorts } from '../../../src/ports/serialport/discovery';
import { openWindowsSerialport } from '../../../src/ports/serialport/open';
import { TtySession } from '../../../src/session';
import { parseStty } from '../../../src/termios';
import { resolveProfile } from '../../support/profiles';
import { until } from '../../support/until.mjs';

const promising = (call) => (options?) => new Promise((resolve) => resolve(call(options)));

/** Stands in for serialport's Windows binding, and moves the lines in the order of its source. */
class Board {
  lines = { dtr: false, rts: false };
  /** Every state of the lines, in order. */
  changes: string[] = [];
  options;
  opens = 0;
  wire = '';
  isGone = false;
  isHolding = false;
  failsNextWrite = false;
  deniedOpens = 0;
  private held: { bytes; resolve; reject } | undefined;

  open = promising((options) => {
    if (this.isGone) throw new Error('Opening COM3: File not found');
    if (this.deniedOpens-- > 0) throw new Error('Opening COM3: Access denied');
    if (options.dataBits === 6) throw new Error('Open (SetCommState): The parameter is incorrect');
    this.options = options;
    this.opens++;
    const asOpened = () => this.move({ dtr: options.hupcl }, { rts: options.rtscts });
    asOpened();
    let abortRead;
    const binding = {
      isOpen: true,
      // As with some drivers, an unplug does not end it.
      read: () => new Promise((_, reject) => (abortRead = reject)),
      write: (bytes) => this.write(bytes),
      set: promising(({ dtr, rts }) => this.move({ rts }, { dtr })),
      get: promising(() => ({ cts: !this.isHolding, dsr: false, dcd: false })),
      flush: promising(() => this.held?.reject(new Error('Operation aborted'))),
      getBaudRate: promising(() => (this.isGone ? Promise.reject(new Error('Access denied')) : this.options)),
      update: promising(({ baudRate }) => {
        if (baudRate > 1e6) throw new Error('Update (SetCommState): Unknown error code 31');
        this.options = { ...options, baudRate };
        asOpened();
      }),
      close: promising(() => {
        binding.isOpen = false;
        abortRead?.(new Error('Operation aborted'));
        this.move({ dtr: false }, { rts: false });
      }),
    };
    return binding;
  });

  letGo() {
    this.isHolding = false;
    this.wire += String(this.held!.bytes);
    this.held!.resolve();
  }

  private async write(bytes) {
    if (this.isHolding) return new Promise((resolve, reject) => (this.held = { bytes, resolve, reject }));
    if (!this.failsNextWrite) return void (this.wire += String(bytes));
    this.failsNextWrite = false;
    throw new Error('Writing to COM port (GetOverlappedResult): Unknown error code 121');
  }

  private move(...steps) {
    for (const step of steps) {
      this.lines = { ...this.lines, ...step };
      const state = [this.lines.dtr && 'DTR', this.lines.rts && 'RTS'].filter(Boolean).join('+') || 'neither';
      if (state !== (this.changes.at(-1) ?? 'neither')) this.changes.push(state);
    }
  }
}

async function connect(profile = {}) {
  const board = new Board();
  const open = (opening) => openWindowsSerialport(board as never, 'COM3', opening);
  const { settings } = resolveProfile({ device: 'COM3', ...profile });
  const session = new TtySession({ kind: 'device', label: 'COM3', open }, settings);
  onTestFinished(async () => (await session.close(), session.pane.dispose()));
  let screen = '';
  session.pane.open((text) => (screen += text));
  (await session.prepare())();
  return {
    board,
    session,
    set: (words, options?) => session.by('person').setAttributes('port', parseStty(words), options),
    shows: (text) =>
      until(
        () => `${text} in ${screen}`,
        () => screen.includes(text),
      ),
  };
}

describe('the serialport driver on Windows', () => {
  test('opens once, with the wanted settings, and raises no line that is to be low', async () => {
    const { board, session } = await connect({ baudRate: 9600, frame: '5M2', dtr: false, rts: false });
    expect(board.options).toMatchObject({ baudRate: 9600, dataBits: 5, parity: 'mark', stopBits: 1.5 });
    await session.close();
    expect([board.opens, board.changes]).toEqual([1, []]);
  });

  test('is not reopened by Check Port', async () => {
    const { board, session } = await connect();
    const { frames } = await checkSession(session);
    expect([board.opens, frames.find(({ asked }) => asked === '7E1')?.outcome]).toEqual([1, 'not tried']);
  });

  test.each([
    ['BTHENUM\\{00001101}', 'ENOENT'],
    ['USB\\VID_0403', 'ETIMEDOUT'],
  ])('takes error 121 from %s for %s', async (pnpId, code) => {
    const bindings = {
      open: () => Promise.reject(new Error('Opening COM3: Unknown error code 121')),
      list: () => Promise.resolve([{ path: 'COM3', pnpId }]),
    };
    await expect(openWindowsSerialport(bindings as never, 'COM3', {})).rejects.toMatchObject({ code });
  });

  test('never passes through RTS alone, which resets an ESP32, and keeps the levels', async () => {
    const { board, session, set } = await connect();
    await session.by('person').hangUp(1);
    await set('9600');
    await set('cs7 parenb');
    expect([board.opens, board.options.baudRate, board.lines]).toEqual([2, 9600, { dtr: true, rts: true }]);
    await session.by('person').setLines({ dtr: false, rts: false });
    await set('19200');
    expect(board.lines).toEqual({ dtr: false, rts: false });
    await session.by('person').setLines({ dtr: true, rts: true });
    await session.close();
    expect(board.changes).not.toContain('RTS');
  });

  test('names a refused setting, keeps the rest, and waits out a driver that is slow to let go', async () => {
    const { board, session, set } = await connect();
    board.deniedOpens = 2;
    const { refused, warnings } = await set('9600 cs6');
    expect([refused, board.options.baudRate, board.options.dataBits]).toEqual([['cs6'], 9600, 8]);
    expect(warnings.join()).toContain('The parameter is incorrect');
    await expect(set('2000000')).rejects.toThrow('error code 31');
    await session.by('person').write(Buffer.from('alive'));
    expect(board.wire).toBe('alive');
  });

  test('opens although a setting of the profile is refused', async () => {
    const { board, shows } = await connect({ frame: '6N1', baudRate: 9600 });
    await shows('asked 6N1, actual 8N1');
    expect(board.options.baudRate).toBe(9600);
  });

  test('held output outlasts a change of speed and an input flush, and a change of frame is refused', async () => {
    const { board, session, set } = await connect();
    board.isHolding = true;
    await session.by('person').write(Buffer.from('held'));
    await set('9600');
    await session.by('person').flush('port', 'TCIFLUSH');
    await expect(set('cstopb')).rejects.toThrow('this change would discard it');
    const draining = set('cstopb', { when: 'TCSADRAIN' });
    await until('the wait', () => session.waits.all.length > 0);
    board.letGo();
    await draining;
    expect([board.wire, board.options.stopBits]).toEqual(['held', 2]);
  });

  test('an output flush ends a held write, and sending goes on', async () => {
    const { board, session } = await connect();
    board.isHolding = true;
    await session.by('person').write(Buffer.from('held'));
    board.isHolding = false;
    await session.by('person').flush('port', 'TCOFLUSH');
    await session.by('person').write(Buffer.from('next'));
    expect(board.wire).toBe('next');
  });

  test('a failed write is told, and later ones go out', async () => {
    const { board, session, shows } = await connect();
    board.failsNextWrite = true;
    await session.by('person').write(Buffer.from('lost'));
    await session.by('person').write(Buffer.from('next'));
    await shows('Up to 4 bytes were not sent');
    expect(board.wire).toBe('next');
  });

  test('an unplug that leaves the read waiting is noticed', async () => {
    const { board, session, shows } = await connect();
    board.isGone = true;
    await shows('Lost COM3');
    board.isGone = false;
    await until('the return', () => session.state === 'connected');
    expect(board.opens).toBe(2);
  });
});

test("serialport's list is put in our terms", async () => {
  const listed = [
    { path: '/dev/tty.usbserial-A1', vendorId: '0403', productId: '6001', serialNumber: 'A1', locationId: '141' },
    {
      path: 'COM7',
      friendlyName: 'Probe (COM7)',
      vendorId: '1D50',
      productId: '6018',
      serialNumber: '6&1F&0',
      pnpId: 'USB\\VID_1D50&PID_6018&MI_02\\6&1F&0',
    },
    { path: 'COM1' },
  ];
  expect(await listSerialportPorts({ list: () => Promise.resolve(listed as never) })).toEqual([
    {
      path: '/dev/cu.usbserial-A1',
      usb: { vendorId: '0403', productId: '6001', serialNumber: 'A1', interface: 0, location: '141' },
    },
    {
      path: 'COM7',
      product: 'Probe',
      usb: { vendorId: '1d50', productId: '6018', interface: 2, location: listed[1]!.pnpId },
    },
    { path: 'COM1' },
  ]);
});
