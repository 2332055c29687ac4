import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { FarEnd } from '../../support/far-end';
import { eventually, openEditor, openPort, screenshot, useVsCode } from './support';

const fars = [FarEnd.create(), FarEnd.create(), FarEnd.create()] as const;
afterAll(() => fars.forEach((far) => far.close()));

describe('a multi-root workspace', () => {
  const [auto, left, right] = fars;
  const settingsWith = (profiles) => ({ 'serialTty.profiles': profiles });
  const vs = useVsCode(
    () => ({
      workspaceFile: 'both.code-workspace',
      settings: settingsWith({ auto: { baudRate: 2400, frame: '8N2' } }),
      files: {
        'both.code-workspace': {
          folders: [{ path: 'left' }, { path: 'right' }],
          settings: settingsWith({
            auto: { device: auto.path, baudRate: 9600, autoOpen: true },
            broken: { demo: true, baudrate: 1 },
          }),
        },
        'left/.vscode/settings.json': settingsWith({ board: { device: left.path } }),
        'right/.vscode/settings.json': settingsWith({ board: { device: right.path } }),
      },
    }),
    { keepPanes: true },
  );
  const row = (name) => vs.page.locator('.sidebar .monaco-list-row').filter({ hasText: name });

  test('opens its autoOpen profile, merged over the levels, and reports the bad one', async () => {
    await vs.notification('Profile "broken": There is no field "baudrate". Did you mean "baudRate"?').waitFor();
    await vs.paneShows(`Connected to ${auto.path} at 9600 8N2`);
  });

  test("the view lists them, and its inline actions open, release and resume a folder's own", async () => {
    await vs.page.locator('.activitybar').getByRole('tab', { name: 'Serial TTY' }).click();
    const act = async (name, action) => {
      await row(name).first().hover();
      await row(name).first().getByRole('button', { name: action }).click();
    };
    await act('board (right)', 'Open Profile');
    await eventually(() => right.isLocked()).toBe(true);
    await row(right.path).waitFor();
    await screenshot(vs, 'view');
    await act(right.path, 'Release Port');
    await row(`released · ${right.path}`).waitFor();
    expect([left.isLocked(), right.isLocked()]).toEqual([false, false]);
    await act(right.path, 'Resume Port');
    await eventually(() => right.isLocked()).toBe(true);
  });

  test('an edited profile offers to apply itself', async () => {
    writeFileSync(
      join(vs.workspace, 'right/.vscode/settings.json'),
      JSON.stringify(settingsWith({ board: { device: right.path, baudRate: 300 } })),
    );
    await vs.notification('"board (right)" has changed').getByRole('button', { name: 'Apply' }).click();
    await eventually(() => right.stty('speed')).toBe('300');
  });

  test('sessions come back after a reload with their live settings, programs aside', async () => {
    const { button, apply } = await openEditor(vs);
    await button('57600').click();
    await apply();
    await vs.serial('Run Program on a Pseudoterminal…');
    await vs.answer('Run Program', 'sleep 1000');
    await row('sleep').waitFor();

    const reloaded = vs.page.waitForEvent('load');
    await vs.command('Developer: Reload Window');
    await reloaded;
    await row(`57600 8N1 · ${right.path}`).waitFor({ timeout: 90_000 });
    await row(`9600 8N2 · ${auto.path}`).waitFor();
    expect([right.stty('speed'), await row('sleep').count(), await row(auto.path).count()]).toEqual(['57600', 0, 1]);
    // The editor's tab is revived, with no command run.
    await vs.webview().getByRole('textbox', { name: 'Speed', exact: true }).waitFor();
  });

  test("the terminal's + menu opens a profile, and can be left without an error", async () => {
    // The menu closes if the focus moves, as it does when the terminal of a cancelled pick goes away.
    const fromMenu = async () => {
      const entry = vs.page.getByRole('menuitem', { name: 'Serial TTY' });
      await eventually(async () => {
        if (!(await entry.isVisible())) await vs.page.getByRole('button', { name: /^Launch Profile/ }).click();
        await entry.hover({ timeout: 2000 });
        await vs.page.keyboard.press('Enter');
        await vs.quickInput.getByText('board (left)').waitFor({ timeout: 5000 });
        return true;
      }).toBe(true);
    };
    await fromMenu();
    await vs.page.keyboard.press('Escape');
    await fromMenu();
    await vs.choose('board (left)');
    await vs.paneShows(`Connected to ${left.path}`);
    await eventually(() => vs.page.locator('.terminal-tabs-entry:visible').count()).toBe(3);
    expect(await vs.page.locator('.notification-list-item .codicon-error').count()).toBe(0);
  });

  test("the editor's Save as Profile writes to the chosen folder", async () => {
    const far = await openPort(vs, { speed: '31250' });
    await (await openEditor(vs)).button('Save as Profile…').click();
    await vs.answer('Save as Profile', 'midi');
    await vs.choose('left/.vscode/settings.json');
    await vs.notification('Saved the profile "midi"').waitFor();
    const saved = JSON.parse(readFileSync(join(vs.workspace, 'left/.vscode/settings.json'), 'utf8'));
    expect(saved).toEqual(settingsWith({ midi: { device: far.path, baudRate: 31250 }, board: { device: left.path } }));
  });
});

describe('an untrusted workspace', () => {
  const far = FarEnd.create();
  afterAll(() => far.close());
  const vs = useVsCode(() => ({
    askForTrust: true,
    settings: {
      'security.workspace.trust.startupPrompt': 'never',
      'terminal.integrated.allowInUntrustedWorkspace': true,
      'serialTty.profiles': { mine: { demo: true } },
    },
    files: {
      'platformio.ini': `[env:uno]\nmonitor_port = ${far.path}\n`,
      '.vscode/settings.json': {
        'serialTty.profiles': {
          a: { command: ['touch', 'ran'], autoOpen: true },
          b: { device: far.path, autoOpen: true },
          c: { virtual: 'link', autoOpen: true },
          mine: { command: ['touch', 'ran'] },
        },
      },
    },
  }));

  test("opens nothing of its own until it is trusted, while the user's profiles work", async () => {
    const effects = () => [
      existsSync(join(vs.workspace, 'ran')),
      far.isLocked(),
      existsSync(join(vs.workspace, 'link')),
    ];
    await vs.serial('Open Profile…');
    await vs.prompt('Open Profile');
    expect(await vs.quickInput.locator('.monaco-list-row').count()).toBe(1);
    await vs.choose('mine');
    await vs.paneShows('demo board');
    expect(effects()).toEqual([false, false, false]);

    await vs.command('Workspaces: Manage Workspace Trust');
    await vs.page
      .getByRole('button', { name: /^Trust/ })
      .first()
      .click();
    await eventually(effects).toEqual([true, true, true]);
  });
});
