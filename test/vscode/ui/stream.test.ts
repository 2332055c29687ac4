import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createFarEnd } from '../../support/session';
import { eventually, openPort, openProfile, screenshot, useVsCode } from './support';

const vs = useVsCode(() => ({ files: { '.vscode/settings.json': {}, 'script.py': 'x = 1\r\nprint(x)\r\n' } }));

test('every Ctrl+letter reaches the device, and the setting gives one back to VS Code', async () => {
  const far = await openPort(vs);
  await vs.focusPane();
  for (const [index, letter] of [...'abcdefghijklmnopqrstuvwxyz'].entries()) {
    await vs.page.keyboard.press(`Control+${letter}`);
    expect([letter, ...(await far.receive(1))]).toEqual([letter, index + 1]);
  }
  await vs.serial('Send Control Character…');
  await vs.answer('Send Control Character', '^]');
  expect([...(await far.receive(1))]).toEqual([0x1d]);

  writeFileSync(join(vs.workspace, '.vscode/settings.json'), JSON.stringify({ 'serialTty.keysToDevice': ['ctrl+e'] }));
  await eventually(async () => {
    await vs.page.keyboard.press('Control+p');
    return vs.quickInput.isVisible();
  }).toBe(true);
});

test('text, hex and a selection are sent exactly, and text is recalled', async () => {
  const far = await openPort(vs);
  await vs.serial('Send Text…');
  await vs.answer('Send Text', '\\x2');
  await vs.quickInput.getByText('is not an escape').waitFor();
  await vs.answer('Send Text', '\\x02QPW\\x03');
  expect(await far.receiveLike('\x02QPW\x03')).toBe('\x02QPW\x03');
  await vs.serial('Send Text…');
  await vs.choose('\\x02QPW\\x03');
  await vs.serial('Send Hex…');
  await vs.answer('Send Hex', '0x1B,0x40');
  expect(await far.receiveLike('\x02QPW\x03\x1b@')).toBe('\x02QPW\x03\x1b@');

  await vs.page.locator('.explorer-folders-view').getByText('script.py').click();
  await vs.page.locator('.view-line').getByText('print').click();
  await vs.page.keyboard.press('Control+a');
  await vs.serial('Send Selection');
  expect(await far.receiveLike('x = 1\rprint(x)\r')).toBe('x = 1\rprint(x)\r');
  await vs.command('View: Close All Editors');
});

test('macros run, and a long send shows progress and can be cancelled', async () => {
  writeFileSync(join(vs.workspace, 'big.bin'), Buffer.alloc(5_000_000));
  const far = await openProfile(vs, createFarEnd(), {
    macros: { hello: 'AT\\r', init: { hex: '1b40' }, image: { file: 'big.bin' } },
  });
  for (const name of ['hello', 'init', 'image']) {
    await vs.serial('Run Macro…');
    await vs.choose(name);
  }
  expect(await far.receiveLike('AT\r\x1b@\0')).toBe('AT\r\x1b@\0');
  await vs.statusItem('bytes left').waitFor();
  await vs.notification('of 5,000,000 bytes').getByRole('button', { name: 'Cancel' }).click();
  await vs.statusItem('bytes left').waitFor({ state: 'detached' });
  expect(far.take().length).toBeLessThan(200_000);
});

test('views, timestamps, the filter, highlights and a log are switched from the palette', async () => {
  const far = await openPort(vs);
  await vs.serial('Start Log…');
  await vs.choose('Plain text with timestamps');
  await vs.answer('Log File', 'logs/out.txt');
  await vs.statusItem('logging').waitFor();

  await vs.serial('Show Timestamps…');
  await vs.choose('Time of day');
  await vs.serial('Highlight Text…');
  await vs.answer('Highlight Text', 'fail\\w*');
  await vs.choose('red');
  await vs.serial('Filter Lines…');
  await vs.answer('Filter Lines', 'wifi');
  await vs.statusItem('filtered').waitFor();
  await far.send('boot ok\r\nwifi: failed to join\r\n');
  await vs.paneShows(/match wifi\]\n\[\d\d:\d\d:\d\d\.\d{3}\] wifi: failed to join$/);

  await vs.serial('Open Recent Output in Editor');
  await vs.page
    .locator('.view-line')
    .filter({ hasText: /boot.ok/ })
    .waitFor();
  await vs.command('View: Revert and Close Editor');
  await vs.statusItem('filtered').click();
  await vs.choose('Hex dump');
  await vs.statusItem('hex').waitFor();
  await vs.type('?');
  await far.receive(1);
  await far.send('OK\r\n');
  await vs.paneShows(/TX 00000000 {2}3F +\?\n.*RX 00000000 {2}4F 4B 0D 0A/);
  await screenshot(vs, 'views');

  await vs.serial('Stop Log');
  await vs.notification('The log is in').waitFor();
  expect(readFileSync(join(vs.workspace, 'logs/out.txt'), 'utf8')).toMatch(
    /^\[.*\] boot ok\n\[.*\] wifi: failed to join\n\[.*\] OK\n$/,
  );
  await vs.serial('Clear Pane');
  await eventually(() => vs.paneText()).toBe('');
});

test('after a flood the pane is current, nothing of ours was sent, and the log is whole when the window closes', async () => {
  const far = await openProfile(vs, createFarEnd(), { log: 'flood.log' });
  const flood = Buffer.alloc(40_000_000, `${'flood '.repeat(13)}\r\n`);
  await far.send(flood);
  await far.send('\x1b]noise\r\nTHE END');
  await vs.paneShows(/THE END$/);
  await vs.type('k');
  expect(String(await far.receive(1)) + String(far.take())).toBe('k');

  await vs.page.goto('about:blank');
  await eventually(() => far.isLocked()).toBe(false);
  expect(statSync(join(vs.workspace, 'flood.log')).size).toBe(flood.length + 16);
  await vs.page.goBack();
});
