import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import * as vscode from 'vscode';
import { until } from '../../support/until.mjs';
import { command, connect, createFarEnd, getApi, inWorkspace, removeAfterTest, setProfiles } from './support';

describe('profiles', () => {
  it('open four at once, titled by name, while a bad one is reported', async () => {
    const names = ['one', 'two', 'three', 'four'];
    const fars = names.map(createFarEnd);
    const good = names.map((name, index) => [name, { device: fars[index]!.path, baudRate: 1200 * 2 ** index }]);
    await setProfiles({ ...Object.fromEntries(good), bad: { device: '/dev/null', flow: 'rtsct' } });
    const api = await getApi();

    await assert.rejects(api.open('bad'), {
      message: 'Profile "bad", field "flow": "rtsct" is not valid. Did you mean "rtscts"?',
    });
    await assert.rejects(api.open('thre'), /Did you mean "three"\?/);
    const sessions = await Promise.all(names.map((name) => api.open(name)));
    assert.deepEqual(
      sessions.map(({ terminal }) => terminal.name),
      names,
    );
    assert.deepEqual(
      fars.map((far) => far.stty('speed')),
      ['1200', '2400', '4800', '9600'],
    );
  });

  it('come from platformio.ini with no set-up', async () => {
    const far = createFarEnd();
    const ini = `[env]\r\nmonitor_speed = 57600 ; all boards\r\n[env:uno]\r\nmonitor_port = ${far.path}\r\n`;
    writeFileSync(removeAfterTest(inWorkspace('platformio.ini')), `\ufeff${ini}`, 'utf16le');
    await (await getApi()).open('uno');
    assert.equal(far.stty('speed'), '57600');
  });

  it('are saved with only what differs, and the rest of the file left alone', async () => {
    const before =
      '{\n\t// mine\n\t"editor.tabSize":   3,\n\t"serialTty.profiles": {\n\t\t"old": { "demo": true }, // keep\n\t}\n}\n';
    const file = inWorkspace('.vscode', 'settings.json');
    mkdirSync(inWorkspace('.vscode'), { recursive: true });
    await setProfiles({});
    writeFileSync(file, before);
    const saved = (name) => vscode.workspace.getConfiguration().get<object>('serialTty.profiles')?.[name];
    await until('the settings to be read', () => saved('old'));

    const { far, session } = await connect();
    await session.setAttributes('port', '9600 cstopb igncr');
    await session.setAttributes('pane', 'echo');
    assert.equal(await command('saveProfile', { name: 'new', target: 'workspace' }), '');

    const profile = await until('the profile', () => saved('new'));
    assert.deepEqual({ ...profile }, { device: far.path, baudRate: 9600, frame: '8N2', port: 'igncr', pane: 'echo' });
    assert.equal(readFileSync(file, 'utf8').replace(/\n\t\t"new": \{[^}]*\},/, ''), before);

    const live = far.stty('-g');
    await session.close();
    await (await getApi()).open('new');
    assert.equal(far.stty('-g'), live);
  });

  it('are imported from tio, with a list of what was left out', async () => {
    await setProfiles({ board: { demo: true } });
    const path = removeAfterTest(inWorkspace('tiorc'));
    writeFileSync(path, '[board]\ndevice = /dev/ttyUSB3\nbaudrate = 9600\nscript = reboot()\n');
    await command('importProfiles', { path, target: 'workspace' });

    const imported = await until(
      'the profile',
      () => vscode.workspace.getConfiguration().get<object>('serialTty.profiles')?.['board 2'],
    );
    assert.deepEqual(
      [imported.device, imported.baudRate, JSON.stringify(imported).includes('reboot')],
      ['/dev/ttyUSB3', 9600, false],
    );
    assert.match(vscode.window.activeTextEditor!.document.getText(), /board 2\n\nLeft out:\n.*script/);
    await vscode.commands.executeCommand('workbench.action.revertAndCloseActiveEditor');
  });
});
