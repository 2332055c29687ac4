import { hostname, userInfo } from 'node:os';
import { expect, onTestFinished, test, vi } from 'vitest';
import { writeBugReport } from '../../../../src/features/diagnostics/bug-report/bug-report';
import * as native from '../../../../src/ports/native';
import { connect, openSession, socket } from '../../../support/session';

const versions = ['Serial TTY 1.2.3'];

test('it has the system, the ports, the sessions and the log, and nothing private', async () => {
  const { session, far, shows } = await connect({
    name: 'secret name',
    baudRate: 9600,
    macros: { login: 'secret macro' },
  });
  await Promise.all([far.send('secret heard'), session.by('person').write(Buffer.from('secret said')), shows('heard')]);
  const program = await openSession({ command: ['sh', '-c', 'cat # secret argument'] });
  await program.session.close();
  const named = socket(`${userInfo().username}-on-${hostname()}`);
  named.plug();
  const others = [
    await openSession({ device: named.path }),
    await openSession({ usb: { vendorId: 'ffff', serialNumber: 'secret, 7' }, wait: true }),
  ];
  const usb = { vendorId: '0403', productId: '6001', serialNumber: 'SECRET42', interface: 0 };
  const ports = [
    { path: '/dev/ttyUSB0', driver: 'ftdi_sio', product: 'Probe secret42\n```', usb },
    { path: 'COM7', driver: 'BthModem', product: 'secret headphones' },
  ];
  const sessions = [session, program.session, ...others.map((other) => other.session)];
  const report = await writeBugReport({ versions, sessions, list: () => Promise.resolve(ports) });

  expect(report).toMatch(
    /Serial TTY 1\.2\.3\n {2}Node \d+.*linux \w+, release .*(glibc 2\.\d+|musl).*koffi\): loads\n {2}serialport: loads/s,
  );
  expect(report).toMatch(
    /\/dev\/ttyUSB0, driver ftdi_sio, USB 0403:6001, interface 0, has a serial number, Probe <hidden \d+>/,
  );
  expect(report).toContain(`${far.path}: connected, 9600 8N1, 12 bytes received, 11 sent, 0 queued, native driver`);
  expect(report).toContain(`[info] ${far.path}: opened`);
  expect(report).toMatch(/with serial number <hidden \d+>: waiting/);
  expect(report).toMatch(/\/<hidden \d+>-on-(<hidden \d+>|localhost): connected/);
  expect(report).not.toMatch(/secret|, 7\b/i);
  expect(report.match(/```/g)).toHaveLength(2);
});

test('it is written when ports cannot be listed and koffi cannot load', async () => {
  const load = vi
    .spyOn(native, 'loadKoffi')
    .mockRejectedValue(new native.LoadError('koffi', 'Not in /home/jane/.vscode'));
  onTestFinished(() => load.mockRestore());
  const report = await writeBugReport({ versions, sessions: [], list: () => Promise.reject(new Error('No list.')) });
  expect(report).toMatch(
    /does not load\. Not in \/home\/<hidden 1>\/\.vscode\n {2}serialport: loads\n\nPorts\n {2}Could not tell\. No list\./,
  );
});

test('it is written when listing the ports hangs', async () => {
  const report = await writeBugReport({ versions, sessions: [], list: () => new Promise(() => {}) });
  expect(report).toMatch(/Ports\n {2}Could not tell\..*timeout/);
});
