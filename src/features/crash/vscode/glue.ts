import * as vscode from 'vscode';
import { planAddition } from '../../../workbench/commands/add-to-profile';
import { field, namedSession, terminalFor, textField } from '../../../workbench/commands/arguments';
import type { Glue, Services } from '../../../workbench/feature';
import { surroundings } from '../../../workbench/host';
import type { SessionTerminal } from '../../../workbench/terminals/session-terminal';
import { asMessage, showFailure } from '../../../workbench/ui/messages';
import { allAddressesIn } from '../addresses';
import { elfSetting, pickElf, usualBuilds } from './choose-elf';
import { decodeText } from '../decode-text';
import { DecodedPane } from './decoded-pane';
import crashFeature from '../feature';
import type { ElfSetting } from '../fields';
import { textToDecode } from './given-text';
import { linkIn, type SourceLink } from '../rows';
import { openSource } from './sources';

type Link = SourceLink & vscode.TerminalLink & { readonly folder: string | undefined };

const elfOf = ({ assembly }: SessionTerminal) => assembly.partOf(crashFeature).elf;

export default function crash({ terminals, profiles }: Services): Glue {
  const offered = new Set<string>();
  const pane = new DecodedPane();

  async function setElf(terminal: SessionTerminal, given: unknown): Promise<ElfSetting> {
    const { session, origin } = terminal;
    const setting = elfSetting(given, origin.folder, session.name);
    elfOf(terminal).choose(setting);
    // It holds for this session even if it cannot be saved.
    if (origin.id !== undefined)
      await planAddition(terminal, profiles, 'elf')
        .then((addition) => addition.write(undefined, setting.written))
        .catch(showFailure);
    return setting;
  }

  /** False if there is nothing to offer yet. */
  async function offer(terminal: SessionTerminal, crashedAt: number): Promise<boolean> {
    const { session, origin } = terminal;
    if (offered.has(origin.id ?? session.address)) return true;
    const builds = await usualBuilds(surroundings(origin.folder).folder).catch(() => []);
    if (builds.length === 0) return false;
    offered.add(origin.id ?? session.address);
    askAndDecode(terminal, builds, crashedAt).catch(showFailure);
    return true;
  }

  async function askAndDecode(
    terminal: SessionTerminal,
    [newest = '', another]: string[],
    crashedAt: number,
  ): Promise<void> {
    const { session, origin } = terminal;
    const { folder } = surroundings(origin.folder);
    const kept = origin.id === undefined ? '' : ' It is saved in the profile.';
    const question = asMessage(`${session.name} has crashed. Show its source lines, from ${newest}?${kept}`);
    const answer = await vscode.window.showInformationMessage(
      question,
      'Show Lines',
      ...(another ? ['Another File…'] : []),
    );
    if (answer === undefined) return;
    await setElf(terminal, answer === 'Show Lines' ? newest : await pickElf(folder));
    pane.show(await elfOf(terminal).decodeCrash(crashedAt), folder);
  }

  const links = vscode.window.registerTerminalLinkProvider({
    provideTerminalLinks({ terminal, line }): Link[] {
      const ours = terminals.of(terminal);
      const link = ours !== undefined || terminal === pane.terminal ? linkIn(line) : undefined;
      return link ? [{ ...link, tooltip: 'Open the source', folder: ours ? elfOf(ours).folder : pane.folder }] : [];
    },
    handleTerminalLink: (link: Link) => openSource(link, link.folder).catch(showFailure),
  });

  return {
    subscription: vscode.Disposable.from(links, pane),
    attach(terminal) {
      elfOf(terminal).watchForCrash((at) => offer(terminal, at));
      return {};
    },
    commands: {
      async decodeAddresses(argument) {
        const isText = typeof argument === 'string';
        const terminal =
          !isText && namedSession(argument) !== undefined ? terminalFor(terminals, argument) : terminals.active;
        const text = isText ? argument : (textField(argument, 'text') ?? (await textToDecode()));
        const [{ folder }, given] = [surroundings(terminal?.origin.folder), field(argument, 'elf')];
        const own = given === undefined && terminal ? elfOf(terminal).setting : undefined;
        const { paths } = own?.paths.length ? own : elfSetting(given ?? (await pickElf(folder)), folder);
        pane.show(await decodeText(text, allAddressesIn, paths, folder), folder);
      },
      async setElf(argument) {
        const isPath = typeof argument === 'string';
        const terminal = terminalFor(terminals, isPath ? undefined : argument);
        const given = isPath ? argument : field(argument, 'elf');
        const { paths } = await setElf(terminal, given ?? (await pickElf(surroundings(terminal.origin.folder).folder)));
        terminal.session.notice(
          `Addresses are ${paths.length > 0 ? `decoded from ${paths.join(', ')}` : 'not decoded'}.`,
        );
      },
    },
  };
}
