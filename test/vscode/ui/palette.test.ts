import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FarEnd } from '../../support/far-end';
import { createFarEnd, scratchFolder } from '../../support/session';
import { eventually, openEditor, openPort, screenshot, useVsCode } from './support';

const vs = useVsCode();

test('the demo board answers in a pane, and turns to garbage at the speed set in the editor', async () => {
  await vs.serial('Open Demo Device');
  await vs.paneShows('a simulation');
  await vs.type('help\n');
  await vs.paneShows('stream readings');
  const { button, apply, says } = await openEditor(vs);
  await vs.type('sensors\n');
  await vs.paneShows('temp:');

  await button('57600').click();
  await apply();
  await vs.statusItem('Demo board (simulated): 57600 8N1').waitFor();
  await vs.paneShows('\ufffd');
  await button('Undo').click();
  await says('Undone');
  await vs.paneShows(/\ufffd[^]*\ntemp:[\d.]+,humidity/);
  await vs.command('View: Close All Editors');
});

test('Open Port takes a typed path and any speed, and remembers both', async () => {
  const far = await openPort(vs, { speed: '960' });
  await vs.paneShows('at 960 8N1');
  await vs.type('hi\n');
  expect(await far.receiveLike('hi\r')).toBe('hi\r');
  await vs.serial('Disconnect');
  await vs.paneShows('[Disconnected.]');
  expect(far.isLocked()).toBe(false);

  await vs.serial('Open Port…');
  await vs.prompt('Open a port of the remote machine');
  await screenshot(vs, 'port picker');
  await vs.choose(far.path);
  await vs.prompt(`Speed of ${far.path}`);
  await eventually(() => vs.quickInput.locator('.monaco-list-row.focused').innerText()).toMatch(/^960\s*last used/);
  await vs.page.keyboard.press('Enter');
  await eventually(() => far.isLocked()).toBe(true);
});

test('a wrong speed is refused where it is typed, and a wrong path in a notification', async () => {
  await vs.serial('Open Port…');
  await vs.answer('Open a port', '/dev/no-such-port');
  for (const speed of ['-1', '9600.7', 'abc']) {
    await vs.answer('Speed of /dev/no-such-port', speed);
    await vs.quickInput.getByText(`"${speed}" is not a speed`).waitFor();
  }
  await vs.answer('Speed of /dev/no-such-port', '9600');
  await vs.notification('/dev/no-such-port does not exist').waitFor();
  expect(await vs.page.locator('.terminal-wrapper').count()).toBe(0);
});

test('line mode edits and recalls, and ^S is shown and can be undone from the palette', async () => {
  const far = await openPort(vs);
  const { label, apply } = await openEditor(vs);
  await label('Pane mode').selectOption('line');
  await label('Line ending').selectOption('crlf');
  await apply();
  await vs.command('View: Close All Editors');

  await vs.type('AT漢');
  await vs.page.keyboard.press('Backspace');
  await far.send('RING\r\n');
  await vs.paneShows(/RING\nAT *$/);
  await vs.type('A\n');
  await vs.page.keyboard.press('ArrowUp');
  await vs.page.keyboard.press('Enter');
  expect(await far.receiveLike('ATA\r\nATA\r\n')).toBe('ATA\r\nATA\r\n');

  await vs.page.keyboard.press('Control+S');
  await vs.statusItem('Output held').waitFor();
  await far.send('held back');
  await vs.serial('Resume Output');
  await vs.paneShows('held back');
  await vs.statusItem('Output held').waitFor({ state: 'detached' });
});

test("a device's name stays text everywhere", async () => {
  const far = createFarEnd();
  const name = '<img src=x>$(bug)[a](command:x)';
  const path = join(scratchFolder(), name);
  symlinkSync(far.path, path);
  await openPort(vs, { far, path });
  await vs.statusItem(name).waitFor();
  const { editor } = await openEditor(vs);
  expect(await editor.locator('h1').innerText()).toBe(name);
  expect(await editor.locator('img').count()).toBe(0);
  await vs.command('View: Close All Editors');

  await vs.serial('Open Port…');
  await vs.answer('Open a port', path);
  await vs.answer(`Speed of ${path}`, '9600');
  await vs.notification('is busy').waitFor();
  expect(await vs.notification('is busy').locator('.notification-list-item-message a').count()).toBe(0);
});

test("a program's pty is in the editor, which follows what the program does to it", async () => {
  await vs.serial('Run Program on a Pseudoterminal…');
  await vs.answer('Run Program', 'sh -c "echo ready; read a; stty -icanon; cat"');
  await vs.paneShows('ready');
  const { editor } = await openEditor(vs);
  await eventually(() => editor.locator('#port-icanon').isChecked()).toBe(true);
  await vs.type('\n');
  await eventually(() => editor.locator('#port-icanon').isChecked()).toBe(false);
  await vs.command('View: Close All Editors');
});

test('a virtual port is made from the palette', async () => {
  await vs.serial('Create Virtual Port…');
  await vs.answer('Create Virtual Port', '${workspaceFolder}/ttyV0');
  await vs.paneShows('ttyV0 at 115200');
  const other = FarEnd.open(join(vs.workspace, 'ttyV0'));
  await other.send('from other software');
  await vs.paneShows('from other software');
  other.close();
});

test('commands are listed only when they apply', async () => {
  const listed = async () => {
    await vs.page.keyboard.press('F1');
    await vs.quickInput.locator('input').first().fill('>Serial TTY: Re');
    await vs.quickInput.locator('.monaco-list-row').first().waitFor();
    const text = await vs.quickInput.locator('.quick-input-list').innerText();
    await vs.page.keyboard.press('Escape');
    return ['Release Port', 'Resume Port', 'Reset Board'].filter((title) => text.includes(title));
  };
  await eventually(listed).toEqual([]);
  await openPort(vs);
  await eventually(listed).toEqual(['Release Port']);
  await vs.serial('Release Port');
  await eventually(listed).toEqual(['Resume Port']);
});
