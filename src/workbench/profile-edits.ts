import { isDeepStrictEqual } from 'node:util';
import * as vscode from 'vscode';
import type { ResolvedProfile } from '../profiles';
import { asMessage, showFailure } from './messages';
import type { Pane } from './pane';
import type { Panes } from './panes';
import type { ProfileStore } from './profile-store';

/** When a profile changes: reports what is wrong with it, or offers to apply it to its open session. */
export function offerEditedProfiles(panes: Panes, profiles: ProfileStore): vscode.Disposable {
  async function review(): Promise<void> {
    const all = await profiles.all();
    profiles.reportProblems(all);
    for (const pane of panes.live) {
      const stored = all.find(({ id }) => id === pane.origin.profileId);
      if (!stored?.resolved || isDeepStrictEqual(stored.written, pane.origin.written)) continue;
      pane.origin = { profileId: stored.id, written: stored.written };
      offer(pane, stored.id).catch(showFailure);
    }
  }

  async function offer(pane: Pane, id: string): Promise<void> {
    const question = asMessage(`The profile "${id}" has changed. Apply it to its open session?`);
    if (!(await vscode.window.showInformationMessage(question, 'Apply'))) return;
    // It may have been edited again while the question stood.
    const { resolved, problem } = await profiles.find(id);
    if (!resolved) throw new Error(problem);
    await apply(pane, id, resolved);
  }

  return profiles.onDidChange(() => void review().catch(showFailure));
}

async function apply(pane: Pane, id: string, profile: ResolvedProfile): Promise<void> {
  if (pane.session.state === 'closed' || !isDeepStrictEqual(profile.target, pane.profile.target)) {
    await pane.session.close();
    await vscode.commands.executeCommand('serialTty.openProfile', id);
    return;
  }
  pane.profile = profile;
  await pane.session.reconfigure(profile.settings);
}
