// The one file of this suite that needs no Linux pty, so the one that also runs on macOS and Windows.
import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import type { SerialTtyApi } from '../../../src/api';
import { until } from '../../support/until.mjs';

describe('on any system', () => {
  const getApi = async () => vscode.extensions.getExtension<SerialTtyApi>('serial-tty.serial-tty')!.activate();

  async function open(profile) {
    const session = await (await getApi()).open(profile);
    let received = '';
    session.onData((bytes) => (received += Buffer.from(bytes).toString()));
    return { session, receives: (wanted: string) => until(wanted, () => received.includes(wanted)) };
  }

  it('talks to the demo board, and changes its speed', async () => {
    const { session, receives } = await open({ demo: true });
    await session.write('led on\r');
    await receives('LED is on');
    assert.equal((await session.setAttributes('port', '9600')).actual.ospeed, 9600);
    await session.close();
  });

  it('runs a program to its end', async () => {
    const shell = process.platform === 'win32' ? ['cmd', '/c'] : ['sh', '-c'];
    const { session, receives } = await open({ command: [...shell, 'echo hello'] });
    await receives('hello');
    await until('the end', () => session.state === 'closed');
  });
});
