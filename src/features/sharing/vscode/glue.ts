import * as vscode from 'vscode';
import { IS_WINDOWS } from '../../../ports';
import { field, namedSession, terminalFor, terminalForField, textField } from '../../../workbench/commands/arguments';
import type { Glue, Services } from '../../../workbench/feature';
import type { Attachment } from '../../../workbench/terminals/attachment';
import type { SessionTerminal } from '../../../workbench/terminals/session-terminal';
import { asLabel } from '../../../workbench/ui/messages';
import { pick, pickOrType } from '../../../workbench/ui/prompts';
import { textOf, textToReach } from '../address';
import { Consents } from '../consents';
import shareFields from '../fields';
import sharingFeature, { addressFrom } from '../feature';

function askForAddress(terminal: SessionTerminal): Promise<string> {
  const usual = [
    ['rfc2217://127.0.0.1:4000', 'For esptool and pyserial: bytes, speed, DTR and RTS'],
    ['tcp://127.0.0.1:4001', 'Bytes alone, for several clients'],
    ...(IS_WINDOWS ? [] : [['~/ttyShared', 'For programs that want a device']]),
  ];
  return pickOrType({
    title: 'Share Port',
    placeholder: 'Pick one, or type another address or path',
    rows: usual.map(([label = '', description]) => ({ label, description, value: label })),
    typed: (text) => ({ label: asLabel(textOf(addressFrom(text, terminal.assembly))), value: text }),
  });
}

async function copy(text: string): Promise<string> {
  await vscode.env.clipboard.writeText(text);
  return 'Copied.';
}

const partOf = ({ assembly }: SessionTerminal) => assembly.partOf(sharingFeature);
const addressesOf = (terminal: SessionTerminal | undefined) => (terminal ? partOf(terminal).shares.addresses : []);

function attach(terminal: SessionTerminal): Attachment {
  const { session } = terminal;
  const { shares } = partOf(terminal);
  const canShare = () => session.endpoint.kind !== 'program' && session.state !== 'closed';
  const isShared = () => shares.addresses.length > 0;
  return {
    context: () => ({ canShare: canShare(), shared: isShared() }),
    controls: {
      shares: {
        look: () => (isShared() ? { items: shares.addresses.map(textOf) } : undefined),
        use: ({ value }) => copy(value),
      },
      stopSharing: { look: () => (isShared() ? {} : undefined) },
      share: { look: () => (canShare() ? {} : undefined) },
    },
  };
}

export default function sharing({ terminals, engine }: Services): Glue {
  const item = vscode.window.createStatusBarItem('share', vscode.StatusBarAlignment.Left, 2);
  Object.assign(item, {
    name: 'Serial TTY: Share',
    command: 'serialTty.copyShareAddress',
    tooltip: 'Shared here. Click to copy the address',
  });
  const following = terminals.onDidChange(() => {
    const [first, ...more] = addressesOf(terminals.active);
    if (!first) return item.hide();
    item.text = `$(broadcast) ${asLabel(textOf(first))}${more.length > 0 ? ` +${more.length}` : ''}`;
    item.show();
  });

  return {
    subscription: vscode.Disposable.from(item, following),
    attach,
    commands: {
      async share(argument) {
        const [terminal, given] = terminalForField(terminals, argument, 'address');
        await partOf(terminal).api.share(given ?? (await askForAddress(terminal)));
      },
      stopSharing: (argument) =>
        partOf(terminalFor(terminals, argument)).api.stopSharing(textField(argument, 'address')),
      async copyShareAddress(argument) {
        const terminal = terminalFor(terminals, argument);
        const texts = addressesOf(terminal).map(textOf);
        const [only, another] = texts;
        if (only === undefined) throw new Error(`${terminal.session.name} is not shared.`);
        await copy(
          another
            ? await pick(
                'Copy',
                texts.map((text) => ({ label: asLabel(text), value: text })),
              )
            : only,
        );
        vscode.window.setStatusBarMessage('The address is copied.', 2000);
      },
      async shareAddress(argument) {
        const { active, live } = terminals;
        const asksForShare = (terminal: SessionTerminal) =>
          terminal.profile.settingsOf(shareFields).length > 0 || addressesOf(terminal).length > 0;
        // Never another board in place of one whose share has failed: the task may be about to flash it.
        const named =
          namedSession(argument) === undefined
            ? active && asksForShare(active) && active
            : terminalFor(terminals, argument);
        const sessions = named ? [named] : live.filter(asksForShare);
        if (sessions.length > 1)
          throw new Error(
            'Several ports are shared. Show the pane of the one that is meant, or name it with "session".',
          );
        const kind = field(argument, 'kind');
        for (const terminal of sessions) {
          await partOf(terminal).shares.settled();
          const found = addressesOf(terminal).find((address) => kind === undefined || address.kind === kind);
          if (found) return textToReach(found);
        }
        throw new Error('The port is not shared. Run "Serial TTY: Share Port…", or open a profile that has "share".');
      },
      forgetShareConsents: () => engine.single(Consents).forget(),
    },
  };
}
