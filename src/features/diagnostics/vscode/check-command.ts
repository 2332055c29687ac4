import * as vscode from 'vscode';
import { listPorts } from '../../../ports';
import type { TtySession } from '../../../session';
import { namedSession, terminalFor, textField } from '../../../workbench/commands/arguments';
import type { Services } from '../../../workbench/feature';
import { SessionTerminal } from '../../../workbench/terminals/session-terminal';
import { asLabel, asMessage } from '../../../workbench/ui/messages';
import { portRow } from '../../../workbench/ui/port-rows';
import { withProgress } from '../../../workbench/ui/progress';
import { answered, pickOrType, separator } from '../../../workbench/ui/prompts';
import { checkClosedPort, checkSession, refuseUncheckable, type CheckOptions } from '../check/check';
import type { CheckResult } from '../check/findings';
import { writeReport } from '../check/report';

const WARNING =
  'This sends bytes, changes the speed, and moves the DTR and RTS lines. A connected device may reset, or take the bytes for commands, so disconnect anything that could do harm.\n\n' +
  "For the full check, join the port's TX and RX pins with a wire. All settings are put back afterwards.";

interface Subject {
  readonly label: string;
  check(options: CheckOptions): Promise<CheckResult>;
}

export async function checkPort(services: Services, argument: unknown, shutDown: AbortSignal): Promise<void> {
  const chosen = await choose(services, argument);
  const subject =
    typeof chosen === 'string'
      ? await deviceSubject(services, chosen, textField(argument, 'driver'))
      : sessionSubject(chosen);
  const question = asMessage(`Check ${subject.label}?`);
  answered(await vscode.window.showWarningMessage(question, { modal: true, detail: WARNING }, 'Check Port'));
  const result = await withProgress(
    `Checking ${subject.label}`,
    ({ signal, progress }) => subject.check({ signal: AbortSignal.any([signal, shutDown]), progress }),
    'steps',
  );
  const content = writeReport(result, services.engine.host.advice);
  const report = await vscode.workspace.openTextDocument({ language: 'plaintext', content });
  await vscode.window.showTextDocument(report);
}

/** A session, or the path of a device. */
async function choose({ terminals }: Services, argument: unknown): Promise<TtySession | string> {
  if (argument instanceof SessionTerminal || namedSession(argument) !== undefined)
    return terminalFor(terminals, argument).session;
  const device = textField(argument, 'device');
  if (device !== undefined) return device;

  const sessions = terminals.live
    .map(({ session }) => session)
    .filter(({ endpoint, state }) => endpoint.kind === 'device' && state === 'connected');
  // The sessions can be checked even if nothing can be listed.
  const listed = await listPorts().catch(() => []);
  const closed = listed.filter(({ path }) => !sessions.some(({ address }) => address === path));
  return pickOrType<TtySession | string>({
    title: 'Check Port',
    placeholder:
      sessions.length + closed.length > 0
        ? 'Pick a port, or type its path'
        : 'No port was found. Plug one in, or type its path',
    rows: [
      separator('open'),
      ...sessions.map((session) => ({
        label: asLabel(session.name),
        description: asLabel(session.summary),
        value: session,
      })),
      separator('not open'),
      ...closed.map((port) => ({ ...portRow(port), value: port.path })),
    ],
    preselected: terminals.active?.session,
    typed(text) {
      const path = text.trim();
      return /^[~$/\\]|:\/\/|^com\d+$/i.test(path) ? { label: asLabel(path), value: path } : undefined;
    },
  });
}

function sessionSubject(session: TtySession): Subject {
  refuseUncheckable(session);
  return { label: session.address, check: (options) => checkSession(session, options) };
}

async function deviceSubject({ engine }: Services, device: string, driver?: string): Promise<Subject> {
  const { target, settings } = (await engine.resolve({ device, driver })).profile;
  if (target.kind !== 'device' && target.kind !== 'network') throw new Error(`${device} is not a device.`);
  const endpoint = await engine.endpointFor(target);
  const connected = engine.live.filter(({ session }) => session.state === 'connected');
  const open = await engine.sessionAt(endpoint.label, connected);
  if (open) return sessionSubject(open.session);
  return { label: endpoint.label, check: (options) => checkClosedPort(endpoint, settings, options) };
}
