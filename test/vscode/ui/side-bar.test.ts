import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scriptedServer } from '../../kernel/network/servers';
import { createFarEnd } from '../../support/session';
import { eventually, openPort, openProfile, screenshot, seriousFindings, THEMES, useVsCode } from './support';

const vs = useVsCode(() => ({ files: { '.vscode/settings.json': {} }, viewport: { width: 1366, height: 768 } }));

const label = (name: string) => vs.sideBar().getByLabel(name, { exact: true });
const button = (name: string) => vs.sideBar().getByRole('button', { name, exact: true });
const says = (text: string | RegExp) => vs.sideBar().getByText(text).first().waitFor();
const box = () => label('Text to send');
const press = (...keys: string[]) =>
  keys.reduce((last, key) => last.then(() => vs.page.keyboard.press(key)), Promise.resolve());
const showSideBar = () => vs.command('View: Show Serial TTY');
const settingsFile = () => join(vs.workspace, '.vscode/settings.json');

async function enter(name: string, text: string) {
  await label(name).fill(text);
  await label(name).press('Enter');
}

/** Picked by name and checked, so that a slip can never open one of this machine's own ports. */
async function connectTo(port: string) {
  await label('Port').selectOption(port);
  expect(await label('Port').inputValue()).toBe(port);
  await button('Connect').click();
}

test('three clicks bring the first byte, and the view follows the session to its end', async () => {
  await vs.page.getByRole('tab', { name: 'Serial TTY' }).click();
  await button('Connect').waitFor();
  const bottoms = await Promise.all(
    [label('Port'), label('Speed'), button('Connect')].map((part) => part.boundingBox()),
  );
  expect(new Set(bottoms.map((place) => Math.round(place!.y + place!.height))).size).toBe(1);
  await screenshot(vs, 'side bar with no session');
  await connectTo(':demo');
  await vs.paneShows('demo>');
  await enter('Text to send', 'help');
  await vs.paneShows('reboot');
  await says(/^\d+ bytes in, 5 out$/);

  await button('Edit Attributes').click();
  await vs.webview().getByLabel('Data bits').waitFor();
  await button('Plot').click();
  await vs.page.getByRole('tab', { name: /Plot/ }).waitFor();
  await vs.command('View: Close All Editors');
  for (const [name, title] of [
    ['Send File…', 'Send File'],
    ['Transfer Out…', 'Protocol'],
    ['Transfer In…', 'Protocol'],
  ]) {
    await button(name).click();
    await vs.prompt(title);
    await vs.quickInput.locator('.quick-input-box input').press('Escape');
  }
  await button('Disconnect').click();
  await button('Connect').waitFor();
});

test('a typed path opens at the speed in the row, and the settings act at once', async () => {
  const far = createFarEnd();
  await label('Speed').fill('quick');
  await connectTo(':other');
  await says('"quick" is not a speed');
  await screenshot(vs, 'side bar with a wrong speed');
  await label('Usual values').selectOption('9600');
  await connectTo(':other');
  await vs.answer('Open a port', far.path);
  await vs.paneShows(`Connected to ${far.path} at 9600`);
  await box().waitFor();

  await label('Usual values').selectOption('57600');
  await eventually(() => far.stty('speed').trim()).toBe('57600');
  await enter('Speed', '0');
  await says('"0" is not a speed');
  await press('Escape');
  await eventually(() => label('Speed').inputValue()).toBe('57600');
  await label('Speed').fill('123456');
  await says('Enter applies the speed');
  await press('Enter');
  await vs.statusItem('123456 8N1').waitFor();

  await label('Line ending').selectOption('CR LF');
  await says('2 bytes: 0D 0A');
  await enter('Filter', '(');
  await eventually(() => label('Filter').getAttribute('aria-invalid')).toBe('true');
  await enter('Filter', 'err');
  await vs.paneShows('Showing only');
  await far.send('quiet\r\nerror\r\n');
  await vs.paneShows('error');
  expect(await vs.paneText()).not.toContain('quiet');
  await label('View').selectOption('Hex');
  await vs.statusItem('hex').waitFor();
  await far.send('AB');
  await vs.paneShows('41 42');
});

test('the box previews, recalls, keeps what was not sent, and stores nothing', async () => {
  const far = await openPort(vs);
  await box().click();
  await vs.page.keyboard.type('one\nhunter2\ndraft');
  expect(String(await far.receive(12))).toBe('one\rhunter2\r');
  await says('6 bytes: 64 72 61 66 74 0D');
  for (const [keys, text] of [
    [['ArrowUp'], 'hunter2'],
    [['ArrowUp'], 'one'],
    [['ArrowDown', 'ArrowDown', 'ArrowDown'], 'draft'],
  ] as const) {
    await press(...keys);
    expect(await box().inputValue()).toBe(text);
  }

  await label('Format').selectOption('Hex');
  await enter('Text to send', '1B 4G');
  await says('"4G" is not hex');
  await eventually(() => box().inputValue()).toBe('1B 4G');
  await screenshot(vs, 'side bar with a mistake');
  await box().fill('1B 40');
  await button('Send').click();
  expect(String(await far.receive(2))).toBe('\x1b@');

  await label('Format').selectOption('Text');
  await vs.page.evaluate(() => navigator.clipboard.writeText('a\r\nb\n'));
  await box().press('Control+v');
  await eventually(() => box().inputValue()).toBe('a\\rb');
  await button('Release').click();
  await says('Released');
  await box().press('Enter');
  await says('has released its port');
  await screenshot(vs, 'side bar released');
  await vs.command('View: Show Explorer');
  await showSideBar();
  expect(await box().inputValue()).toBe('a\\rb');
  await button('Resume').click();
  await says('Connected');
  await box().press('Enter');
  expect(String(await far.receive(4))).toBe('a\rb\r');

  // A reload is when VS Code stores the state of pages, and gives it back.
  await box().fill('hunter2');
  await vs.page.reload();
  // The browser may not have stored the resume yet, and the box is there in either state.
  await vs.paneShows(far.path);
  await box().press('ArrowUp');
  expect(await box().inputValue()).toBe('');
  const files = readdirSync(join(vs.home, 'data'), { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  expect(files.filter(({ parentPath, name }) => readFileSync(join(parentPath, name)).includes('hunter2'))).toEqual([]);
});

test("text that failed for one session does not turn up in another's box", async () => {
  await openPort(vs);
  const slow = await openProfile(vs, createFarEnd(), { charDelay: 1000 });
  await says(/^profile \d/);
  await box().fill('erase the whole flash of the slow board');
  await box().press('Enter');
  await slow.receive(1);
  await vs.command('Terminal: Focus Previous Terminal Group');
  await eventually(() => vs.sideBar().locator('h1').innerText()).not.toMatch(/^profile/);
  slow.close();
  await says(/Sending to profile \d+ failed.*Up recalls/);
  const text = await box().inputValue();
  await box().fill('');
  expect(text).toBe('');
});

test('Release and Resume keep the keyboard focus', async () => {
  await openPort(vs);
  await button('Release').focus();
  await vs.page.keyboard.press('Enter');
  await button('Resume').waitFor();
  await eventually(() =>
    vs
      .sideBar()
      .locator('body')
      .evaluate(() => document.activeElement?.tagName),
  ).toBe('BUTTON');
});

test('a pasted line that ends in a backslash keeps its line break', async () => {
  await openPort(vs);
  await box().fill('');
  await vs.page.evaluate(() => navigator.clipboard.writeText('a \\\nb'));
  await box().press('Control+v');
  await eventually(() => box().inputValue()).toContain('b');
  await says(/^6 bytes: 61/);
  const shown = await vs.sideBar().locator('.message').innerText();
  await box().fill('');
  expect(shown).toMatch(/61 20 5C 0D 62/);
});

test('half a speed is not applied on the way to the list of speeds', async () => {
  const far = await openPort(vs);
  await label('Speed').fill('12');
  await vs.page.keyboard.press('Tab');
  // Answered after whatever leaving the box has asked for.
  await box().fill('x');
  await box().press('Enter');
  await far.receive(2);
  expect(await vs.sideBar().locator('p.line').innerText()).toContain('115200');
});

test('a draft that replaced a recalled entry survives Up and Down', async () => {
  const far = await openPort(vs);
  await box().fill('');
  await box().click();
  await vs.page.keyboard.type('one\ntwo\n');
  await far.receive(8);
  await box().press('ArrowUp');
  await box().fill('a long new command');
  await box().press('ArrowUp');
  await box().press('ArrowDown');
  expect(await box().inputValue()).toBe('a long new command');
});

test('macros are buttons, and the text in the box becomes one beside the comments of its profile', async () => {
  const far = await openProfile(vs, createFarEnd(), { macros: { '<b>id</b>': 'ATI\\r' } });
  await button('<b>id</b>').click();
  expect(String(await far.receive(4))).toBe('ATI\r');

  writeFileSync(settingsFile(), readFileSync(settingsFile(), 'utf8').replace('"macros"', '/* mine */ "macros"'));
  await box().fill('AT+GMR');
  await button('Keep as Macro…').click();
  await vs.answer('Keep as Macro', 'version');
  await button('version').click();
  expect(String(await far.receive(7))).toBe('AT+GMR\r');
  expect(readFileSync(settingsFile(), 'utf8')).toMatch(/\/\* mine \*\/.*"version": "AT\+GMR\\\\r"/s);
  await button('Disconnect').click();
  await vs.command('View: Close All Editors');
});

test("a macro for a platformio.ini profile goes into its folder's settings", async () => {
  const far = createFarEnd();
  writeFileSync(join(vs.workspace, 'platformio.ini'), `[env:uno]\nmonitor_port = ${far.path}\n`);
  await vs.serial('Open Profile…');
  await vs.choose('uno');
  await vs.paneShows(`Connected to ${far.path}`);
  await box().fill('AT');
  await button('Keep as Macro…').click();
  await vs.answer('Keep as Macro', 'attention');
  await button('attention').waitFor();
  expect(readFileSync(settingsFile(), 'utf8')).toMatch(/"uno": \{\s*"macros": \{\s*"attention"/);
  await vs.command('View: Close All Editors');
});

test('it answers during a flood', async () => {
  const far = await openPort(vs);
  let isFlooding = true;
  const flood = (async () => {
    while (isFlooding) await Promise.all([far.send('0123456789\r\n'.repeat(5000)), new Promise(setImmediate)]);
  })();
  await says(/^\d+,\d{3},\d{3} bytes in/);
  await enter('Text to send', 'stop');
  const heard = String(await far.receive(5).finally(() => (isFlooding = false)));
  await flood;
  expect(heard).toBe('stop\r');
});

/** With something of every kind on it. */
async function busySideBar() {
  const server = await scriptedServer();
  const macros = { version: 'v', 'a macro whose name is much too long for any button': 'x' };
  await openProfile(vs, { path: server.device } as never, { macros, reset: 'arduino' });
  await button('DTR').waitFor();
  return server;
}

test('the lines, the reset and the break work by keyboard', async () => {
  const { seen } = await busySideBar();
  const controls = () => seen.requests.filter(([command]) => command === 5).map(([, value]) => value);
  await eventually(() => button('DTR').getAttribute('aria-pressed')).toBe('true');
  await button('DTR').focus();
  seen.requests.length = 0;
  await press('Tab', 'Space');
  await eventually(() => button('RTS').getAttribute('aria-pressed')).toBe('false');
  await press('Tab', 'Enter');
  await eventually(controls).toEqual([12, 5, 6]);
  await press('Tab', 'Enter');
  await eventually(controls).toContain(9);
});

test('it has no serious accessibility finding in any theme, and fits 200 px', async () => {
  await busySideBar();
  await box().fill('\\q');
  await says('is not an escape');
  const body = vs.sideBar().locator('body');
  const settings = JSON.parse(readFileSync(settingsFile(), 'utf8'));
  for (const [theme, kind] of THEMES) {
    writeFileSync(settingsFile(), JSON.stringify({ ...settings, 'workbench.colorTheme': theme }));
    await eventually(() => body.getAttribute('data-vscode-theme-kind')).toBe(kind);
    await screenshot(vs, `side bar ${theme}`);
    expect(await seriousFindings(vs.sideBar())).toEqual([]);
  }

  const { x, width } = (await vs.page.locator('.part.sidebar').boundingBox())!;
  await vs.page.mouse.move(x + width + 2, 200);
  await vs.page.mouse.down();
  await vs.page.mouse.move(x + 200, 200, { steps: 4 });
  await vs.page.mouse.up();
  await eventually(() => body.evaluate(() => innerWidth)).toBeLessThanOrEqual(202);
  const overflowing = () =>
    body.evaluate((page) =>
      [...page.querySelectorAll('*')]
        .filter((element) => element.getBoundingClientRect().right > page.clientWidth + 0.5)
        .map(({ outerHTML }) => outerHTML.slice(0, 80)),
    );
  await screenshot(vs, 'side bar 200');
  expect(await overflowing()).toEqual([]);
  await button('Disconnect').click();
  await button('Connect').waitFor();
  await screenshot(vs, 'side bar 200 with no session');
  expect([await overflowing(), await seriousFindings(vs.sideBar())]).toEqual([[], []]);
});
