// Opens VS Code with the extension on a copy of the sample workspace, and cleans up after Ctrl+C.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildExtension } from '../esbuild.mjs';
import { startCodeServer } from '../test/hosts/vscode/code-server.mjs';
import { findDesktopCode, startDesktopCode } from '../test/hosts/vscode/desktop.mjs';
import { packageExtension } from './package.mjs';
import { ROOT } from './project.mjs';

const home = mkdtempSync(join(tmpdir(), 'serial-tty-'));
process.on('exit', () => rmSync(home, { recursive: true, force: true, maxRetries: 10 }));
const workspace = join(home, 'sample');
cpSync(join(ROOT, 'sample'), workspace, { recursive: true });

// Not `once`: npm passes on a second signal, which must not cut the clean-up short.
const interrupted = new Promise((resolve) =>
  ['SIGINT', 'SIGTERM', 'SIGHUP'].forEach((signal) => process.on(signal, resolve)),
);

async function startDesktop(code) {
  await buildExtension();
  console.log('Opening VS Code. Close its window, or press Ctrl+C here, to stop.');
  return startDesktopCode(code, { home, workspace, extension: ROOT });
}

async function startInBrowser() {
  const password = randomBytes(12).toString('hex');
  const settings = { 'workbench.startupEditor': 'readme' };
  const server = await startCodeServer({
    home,
    workspace,
    password,
    settings,
    vsix: await packageExtension(),
    env: { HOME: process.env.HOME },
  });
  console.log(`\nOpen ${server.url} in a browser.\nPassword: ${password}\nPress Ctrl+C to stop.`);
  return server;
}

const code = findDesktopCode();
const editor = await (code ? startDesktop(code) : startInBrowser());
await Promise.race([interrupted, once(editor.process, 'exit')]);
await editor.stop();
