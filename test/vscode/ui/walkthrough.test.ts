import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createFarEnd, socket } from '../../support/session';
import { eventually, screenshot, useVsCode, type VsCode } from './support';

const viewport = { width: 1366, height: 768 };

async function openWalkthrough(vs: VsCode) {
  await vs.command('Welcome: Open Walkthrough...');
  await vs.quickInput.locator('input').fill('Serial TTY');
  await vs.choose('Get Started with Serial TTY');
  const steps = vs.page.locator('.getting-started-step');
  await steps.filter({ hasText: 'Talk to the demo board' }).waitFor();
  return {
    ticked: () =>
      steps
        .filter({ has: vs.page.locator('.codicon.complete') })
        .locator('.step-title')
        .allInnerTexts(),
    async press(title: string, button: string) {
      const step = steps.filter({ hasText: title });
      if ((await step.getAttribute('aria-expanded')) !== 'true') await step.locator('.step-title').click();
      await step.getByRole('button', { name: button }).click();
    },
  };
}

const [DEMO, SPEED, PROFILE, PORT] = [
  'Talk to the demo board',
  'Change the speed',
  'Save a profile',
  'Open your own board',
];

describe('a new user', () => {
  const vs = useVsCode(() => ({ viewport }));

  test('follows every step, and each is ticked when it is done and not when it is begun', async () => {
    const { ticked, press } = await openWalkthrough(vs);
    await press(PORT, 'Open Port');
    await vs.prompt('Open a port');
    await vs.page.keyboard.press('Escape');

    await press(DEMO, 'Open Demo Device');
    await vs.paneShows('demo>');
    await vs.type('help\n');
    await vs.paneShows('sensors');
    await eventually(ticked).toEqual([DEMO]);
    await screenshot(vs, 'walkthrough demo');

    await press(PROFILE, 'Save as Profile');
    await vs.prompt('Save as Profile');
    await vs.page.keyboard.press('Escape');

    await press(SPEED, 'Edit Terminal Attributes');
    // The walkthrough's own text is a webview too.
    const editor = vs.page
      .frameLocator('iframe.webview.ready[src*="extensionId=serial-tty"]')
      .frameLocator('#active-frame');
    const click = (name: string) => editor.getByRole('button', { name, exact: true }).click();
    await click('9600');
    await screenshot(vs, 'walkthrough speed');
    expect(await ticked()).toEqual([DEMO]);
    await click('Apply');
    await eventually(ticked).toEqual([DEMO, SPEED]);
    await editor.locator('.outcome').waitFor();
    await click('Undo');
    await vs.statusItem('115200 8N1').waitFor();

    await press(PROFILE, 'Save as Profile');
    await vs.answer('Save as Profile', 'mine');
    await vs.choose('workspace/.vscode/settings.json');
    await vs.notification('Saved the profile "mine"').waitFor();
    await eventually(ticked).toEqual([DEMO, SPEED, PROFILE]);
    expect(readFileSync(join(vs.workspace, '.vscode/settings.json'), 'utf8')).toContain('"demo": true');

    const { path } = createFarEnd();
    await press(PORT, 'Open Port');
    await vs.answer('Open a port', path);
    await vs.answer(`Speed of ${path}`, '9600');
    await eventually(ticked).toEqual([DEMO, SPEED, PROFILE, PORT]);
    await screenshot(vs, 'walkthrough done');
  });
});

describe('through Open Port', () => {
  const vs = useVsCode(() => ({ viewport }));

  test("the demo ticks its own step, and not that of one's own board", async () => {
    const { ticked, press } = await openWalkthrough(vs);
    await press(PORT, 'Open Port');
    await vs.choose('Demo device');
    await vs.paneShows('demo>');
    await eventually(ticked).toEqual([DEMO]);
  });
});

describe('through profiles', () => {
  const profiles = {
    simulated: { demo: true },
    real: { device: '${workspaceFolder}/board', baudRate: 9600, wait: true },
  };
  const vs = useVsCode(() => ({ viewport, settings: { 'serialTty.profiles': profiles } }));

  test('the demo ticks its step, and a board ticks its own once it is there', async () => {
    const { ticked } = await openWalkthrough(vs);
    for (const name of ['real', 'simulated']) {
      await vs.serial('Open Profile…');
      await vs.choose(name);
      await vs.statusItem(`${name}:`).waitFor();
      // A pane takes the focus when it appears, which would close the next list.
      await vs.paneShows(name === 'real' ? 'Waiting for it' : 'demo>');
    }
    await eventually(ticked).toEqual([DEMO]);
    socket('board', vs.workspace).plug();
    await eventually(ticked).toEqual([DEMO, PORT]);
  });
});
