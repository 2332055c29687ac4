import assert from 'node:assert/strict';
import { renameSync } from 'node:fs';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { createFarEnd, extension, getApi } from './support';

// These come first in the suite: once a port has been opened, the native module stays loaded.
describe('activation', () => {
  const ourBinaries = () =>
    Object.keys(require.cache).filter((file) => file.startsWith(extension.extensionPath) && file.endsWith('.node'));

  it('survives a native module that does not load, explains it, and loads none until a port is opened', async () => {
    const api = await getApi();
    assert.ok(Array.isArray(await api.listPorts()));
    assert.deepEqual(ourBinaries(), []);

    const binaries = join(extension.extensionPath, 'dist/node_modules/@koromix');
    renameSync(binaries, `${binaries}-away`);
    try {
      await assert.rejects(api.open({ device: createFarEnd().path }), /cannot load its native module.*Reinstall/);
    } finally {
      renameSync(`${binaries}-away`, binaries);
    }
    assert.equal(vscode.window.terminals.length, 0);

    await api.open({ demo: true });
    assert.equal(ourBinaries().length, 1);
  });
});
