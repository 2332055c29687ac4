import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { ProfileStore } from '../../../src/engine/profile-store';
import { createHost } from '../../../src/workbench/host';
import { Tree } from '../../../src/workbench/ui/tree';
import { inert, state } from '../../support/fake-vscode';
import { createFarEnd, scratchFolder } from '../../support/session';
import { openWindow } from './window';

/** A project with environments b1 to bN, of which b3 is the default, and b2 is also in settings. */
function openProject(count: number) {
  const folder = scratchFolder();
  const environments = Array.from({ length: count }, (_, index) => `[env:b${index + 1}]`);
  const head = `[platformio]\ndefault_envs = b3\n[env]\nupload_port = ${createFarEnd().path}`;
  writeFileSync(join(folder, 'platformio.ini'), [head, ...environments].join('\n'));
  return openWindow({ folder, profiles: { user: { a: { demo: true }, b2: { baudRate: 300 } } } });
}

describe('default_envs', () => {
  const names = (list: string[] = []) => list.map((label) => label.replace(/^\S+ /, ''));

  test('come first in the picker, and hundreds of others are behind one entry', async () => {
    const { command, connected } = openProject(300);
    state.picks = ['Other environments', 'b250'];
    await command('openProfile');
    await connected('b250');
    expect(names(state.lists[0])).toEqual(['b3', 'a', 'b2', 'Other environments…']);
    expect(state.lists[1]).toHaveLength(298);
  });

  test('leave a few others in the list', async () => {
    await openProject(4).command('openProfile');
    expect(state.lists.map(names)).toEqual([['b3', 'a', 'b2', 'b1', 'b4']]);
  });

  test('come first in the view too', async () => {
    openProject(300);
    const tree = new Tree(inert({ live: [] }), new ProfileStore(createHost(inert({})), () => Promise.resolve([])));
    onTestFinished(() => tree.dispose());
    const nodes = await tree.getChildren((await tree.getChildren())[0]);
    expect(nodes.slice(0, 3)).toMatchObject([{ profile: 'b3' }, { profile: 'a' }, { profile: 'b2' }]);
    expect(nodes.slice(3)).toMatchObject([{ title: 'Other environments', startsCollapsed: true }]);
    expect(await tree.getChildren(nodes[3])).toHaveLength(298);
  });
});

test("a port takes FreeBSD's listing, and the rest comes back as a warning", async () => {
  const { command, connected } = openWindow({ profiles: { user: { board: { device: createFarEnd().path } } } });
  await command('openProfile', 'board');
  const session = await connected('board');
  const words =
    'speed 300 baud; lflags: -altwerase cflags: -mdmbuf rtsdtr cchars: dsusp = ^Y; erase = ^H; erase2 = ^H; status = ^T;';
  await command('setAttributes', { words });
  expect(await session.getAttributes('port')).toMatchObject({ ospeed: 300, erase: 8 });
  expect(state.messages).toEqual([expect.stringContaining('"rtsdtr", "erase2"')]);
});
