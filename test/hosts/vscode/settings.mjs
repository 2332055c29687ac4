import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** An editor that asks no server for anything, and shows nothing but the workspace. */
const QUIET = {
  'telemetry.telemetryLevel': 'off',
  'update.mode': 'none',
  'extensions.autoCheckUpdates': false,
  'extensions.autoUpdate': false,
  'extensions.ignoreRecommendations': true,
  'json.schemaDownload.enable': false,
  'chat.disableAIFeatures': true,
  'workbench.enableExperiments': false,
  'workbench.settings.enableNaturalLanguageSearch': false,
  'workbench.startupEditor': 'none',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  // It would paint keys that the device never echoed.
  'terminal.integrated.localEchoEnabled': 'off',
};

/** Makes a fresh VS Code profile under `home`, and returns the arguments that select it. */
export function createProfile(home, settings) {
  mkdirSync(join(home, 'data/User'), { recursive: true });
  writeFileSync(join(home, 'data/User/settings.json'), JSON.stringify({ ...QUIET, ...settings }, undefined, 2));
  return ['--user-data-dir', join(home, 'data'), '--extensions-dir', join(home, 'extensions')];
}
