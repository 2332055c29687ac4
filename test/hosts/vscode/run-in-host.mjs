// Runs test/vscode/in-host inside a real extension host, against the packaged extension. Takes a pattern for titles.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { runTests } from '@vscode/test-electron';
import Zip from 'adm-zip';
import { build } from 'esbuild';
import { ROOT, vsixPath } from '../../../scripts/project.mjs';
import { openWorkbench } from './browser.mjs';
import { downloadDesktopCode } from './desktop.mjs';
import { createProfile } from './settings.mjs';

const LIMIT_MS = 15 * 60_000;
const WORKBENCH_CHATTER =
  /^(Ignoring fetching|Updating additional|Creati|Resolv|Timed out waiting for auth|\[(Account|Agent|Service Worker|reconnection))/;

// Outside the checkout, where the package cannot lean on our node_modules.
const scratch = mkdtempSync(join(tmpdir(), 'stty-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true, maxRetries: 10 }));
new Zip(vsixPath()).extractAllTo(scratch, true, true);
const extension = join(scratch, 'extension');

// A crash of the extension host is reported as success, so a pass also needs this file.
const marker = join(scratch, 'passed');
const env = { SERIAL_TTY_TEST_MARKER: marker, SERIAL_TTY_TEST_GREP: process.argv[2] ?? '' };

async function bundleSuite() {
  const folder = join(ROOT, 'test/vscode/in-host');
  const ending = process.platform === 'linux' ? '.test.ts' : 'portable.test.ts';
  const files = readdirSync(folder).filter((name) => name.endsWith(ending));
  const contents = `export const run = () => require('./runner').run([${files.map((name) => `() => require('./${name}')`).join()}]);`;
  // Within the extension's folder, so that `vscode` is the same instance of the API as the extension's own.
  const outfile = join(extension, 'suite.js');
  const installed = ({ path }) => ({ path: createRequire(import.meta.url).resolve(path), external: true });
  const fromCheckout = {
    name: 'from-checkout',
    setup: (bundler) => bundler.onResolve({ filter: /^(mocha|koffi)$/ }, installed),
  };
  await build({
    stdin: { contents, resolveDir: folder },
    outfile,
    bundle: true,
    platform: 'node',
    sourcemap: 'inline',
    external: ['vscode'],
    mainFields: ['module', 'main'],
    plugins: [fromCheckout],
  });
  return outfile;
}

async function runOnDesktop(vscodeExecutablePath, suite) {
  const workspace = join(scratch, 'workspace');
  mkdirSync(workspace);
  const launchArgs = [workspace, ...createProfile(scratch)];
  await runTests({
    vscodeExecutablePath,
    extensionDevelopmentPath: extension,
    extensionTestsPath: suite,
    extensionTestsEnv: env,
    launchArgs,
  });
}

async function runOnCodeServer(suite) {
  let finish;
  const finished = new Promise((resolve) => (finish = resolve));
  const paths = { extensionDevelopmentPath: extension, extensionTestsPath: suite };
  const workbench = await openWorkbench({
    env,
    // A release build ignores extensionDevelopmentPath without this.
    flags: ['--vscode-option', 'enable-smoke-test-driver'],
    query: (host) => ({
      payload: JSON.stringify(Object.entries(paths).map(([name, path]) => [name, `vscode-remote://${host}${path}`])),
    }),
    async beforeLoad(page) {
      await page.exposeFunction(
        'codeAutomationLog',
        (_level, words) => WORKBENCH_CHATTER.test(words[0]) || console.log(...words),
      );
      await page.exposeFunction('codeAutomationExit', finish);
    },
  });
  await Promise.race([finished, sleep(LIMIT_MS, undefined, { ref: false })]);
  await workbench.close();
}

const suite = await bundleSuite();
const desktop = await downloadDesktopCode();
await (desktop ? runOnDesktop(desktop, suite) : runOnCodeServer(suite));
if (!existsSync(marker)) {
  console.error('The in-host suite failed, or did not reach its end.');
  process.exitCode = 1;
}
