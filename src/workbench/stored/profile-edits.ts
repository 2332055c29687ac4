import { isDeepStrictEqual } from 'node:util';
import * as vscode from 'vscode';
import type { ResolvedProfile } from '../../profiles';
import { asMessage, showFailure } from '../ui/messages';
import type { SessionTerminal } from '../terminals/session-terminal';
import type { Terminals } from '../terminals/terminals';
import type { ProfileStore } from '../../engine/profile-store';

/** When a profile changes: reports what is wrong with it, or offers to apply it to its open session. */
export function offerEditedProfiles(terminals: Terminals, profiles: ProfileStore): vscode.Disposable {
  async function review(): Promise<void> {
    const all = await profiles.all();
    profiles.reportProblems(all);
    for (const terminal of terminals.live) {
      const stored = all.find(({ id }) => id === terminal.origin.id);
      if (!stored?.resolved || isDeepStrictEqual(stored.written, terminal.origin.written)) continue;
      terminal.assembly.origin = stored;
      offer(terminal, stored.id).catch(showFailure);
    }
  }

  async function offer(terminal: SessionTerminal, id: string): Promise<void> {
    const question = asMessage(`The profile "${id}" has changed. Apply it to its open session?`);
    if (!(await vscode.window.showInformationMessage(question, 'Apply'))) return;
    // It may have been edited again while the question stood.
    const { resolved, problem } = await profiles.find(id);
    if (!resolved) throw new Error(problem);
    await apply(terminal, id, resolved);
  }

  return profiles.onDidChange(() => void review().catch(showFailure));
}

async function apply(terminal: SessionTerminal, id: string, profile: ResolvedProfile): Promise<void> {
  if (terminal.session.state === 'closed' || !isDeepStrictEqual(profile.target, terminal.profile.target)) {
    await terminal.session.close();
    await vscode.commands.executeCommand('serialTty.openProfile', id);
    return;
  }
  await terminal.assembly.applyProfile(profile);
}
