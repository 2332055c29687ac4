import { spawn } from 'node:child_process';
import { readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { downloadAndUnzipVSCode } from '@vscode/test-electron';
import { DOWNLOADS, findProgram } from '../../../scripts/project.mjs';
import { until } from '../../support/until.mjs';
import { createProfile } from './settings.mjs';

const hasScreen = process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

/** Desktop VS Code for the tests, or nothing where there is no screen for it or it cannot be fetched. */
export async function downloadDesktopCode() {
  if (!hasScreen) return undefined;
  return downloadAndUnzipVSCode({ cachePath: join(DOWNLOADS, 'vscode') }).catch((error) => {
    console.log(`Desktop VS Code cannot be had (${error.message}), so the tests use code-server.`);
  });
}

/** In a remote window's terminal, `code` only talks to that window, and cannot load an extension in development. */
export function findDesktopCode() {
  const code = findProgram('code');
  return code && hasScreen && !process.env.WSL_DISTRO_NAME && !realpathSync(code).includes('remote-cli')
    ? code
    : undefined;
}

/** An instance with its own profile, so that stopping it leaves the user's windows alone. */
export function startDesktopCode(code, { home, workspace, extension }) {
  const profile = createProfile(home, { 'workbench.startupEditor': 'readme' });
  const args = [
    ...profile,
    '--disable-workspace-trust',
    `--extensionDevelopmentPath=${extension}`,
    '--wait',
    workspace,
  ];
  const launcher = code.endsWith('.cmd')
    ? spawn([code, ...args].map((word) => `"${word}"`).join(' '), { shell: true, stdio: 'inherit' })
    : spawn(code, args, { stdio: 'inherit' });

  const signal = (name) => {
    try {
      // `code` only launches the editor, which writes its own pid into the profile.
      return process.kill(Number(readFileSync(join(home, 'data/code.lock'), 'utf8')) || Number.NaN, name);
    } catch {
      return false;
    }
  };
  async function stop() {
    launcher.kill();
    signal('SIGTERM');
    await until('VS Code to close', () => !signal(0));
  }
  return { process: launcher, stop };
}
