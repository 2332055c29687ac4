import * as vscode from 'vscode';
import { checked } from '../../../profiles/values';
import { wireOf } from '../../../record/frames/framer';
import { PROTOCOLS, type FramesSetting } from '../../../record/frames/setting';
import { field, terminalFor } from '../../../workbench/commands/arguments';
import type { Commands, Services } from '../../../workbench/feature';
import type { SessionTerminal } from '../../../workbench/terminals/session-terminal';
import { asMessage } from '../../../workbench/ui/messages';
import { ask, pick } from '../../../workbench/ui/prompts';
import { USUAL_FRAMES } from '../settings';
import { identifyChecksum, recentTraffic } from '../frames/identify';
import { framesSchema, hasOwnChecksum, PROTOCOL_LABELS } from '../frames/setting';
import { viewOf } from './commands';

const TITLE = 'Set Framing';
const check = (value: unknown) => checked(framesSchema, value, 'Framing');
const orNothing = (text: string) => text.trim() || undefined;

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new Error('That is not JSON. Write it as in a profile, such as {"start": "02", "end": "03"}.');
  }
}

const askFor = (prompt: string, value: string, toSetting: (text: string) => unknown) =>
  ask({ title: TITLE, prompt, value }, (text) => check(toSetting(text)));

async function askForMarks(): Promise<FramesSetting> {
  const { end } = await askFor('The bytes that end a frame, in hex', '0D 0A', (text) => ({ end: text }));
  return askFor('The bytes that begin it, if there are any', '', (text) => ({ start: orNothing(text), end }));
}

async function askForFraming(current: FramesSetting): Promise<FramesSetting> {
  const withField = { start: 'AA', length: { offset: 1, size: 1, adjust: 1 }, checksum: 'sum' };
  const askForJson = (first: object) => askFor('As "frames" in a profile', JSON.stringify(first), parseJson);
  const next = await pick<() => Promise<FramesSetting> | FramesSetting>(TITLE, [
    ...PROTOCOLS.map((protocol) => ({ label: PROTOCOL_LABELS[protocol], value: () => ({ protocol }) })),
    {
      label: 'A silence…',
      value: () => askFor('Milliseconds, or such as "3.5 chars"', '20', (gap) => ({ gap: Number(gap) || gap })),
    },
    { label: 'Start and end bytes…', value: askForMarks },
    { label: 'A fixed length…', value: () => askFor('Bytes in a frame', '8', (length) => ({ length })) },
    {
      label: 'A length field…',
      description: 'adjust is what follows the counted bytes',
      value: () => askForJson(withField),
    },
    { label: 'Edit the current one…', description: 'such as to add a checksum', value: () => askForJson(current) },
  ]);
  return next();
}

export function setFraming(terminal: SessionTerminal, given: unknown): void {
  const frames = check(typeof given === 'string' ? { protocol: given } : given);
  viewOf(terminal).change({ view: 'frames', frames });
}

export function frameCommands({ terminals }: Services): Commands {
  return {
    async setFraming(argument) {
      const terminal = terminalFor(terminals, typeof argument === 'string' ? undefined : argument);
      const given = typeof argument === 'string' ? argument : field(argument, 'frames');
      setFraming(terminal, given ?? (await askForFraming(viewOf(terminal).settings.frames ?? USUAL_FRAMES)));
    },
    async identifyChecksum(argument) {
      const terminal = terminalFor(terminals, argument);
      const [{ session }, setting] = [terminal, viewOf(terminal).settings.frames ?? USUAL_FRAMES];
      const { protocol } = setting;
      if (protocol && hasOwnChecksum(protocol))
        throw new Error(
          `${PROTOCOL_LABELS[protocol]} has a checksum of its own. If that is not the device's, set the framing to a silence first.`,
        );
      const { record } = session;
      const wire = wireOf(() => record.conditions);
      const { frames, found } = await identifyChecksum(await recentTraffic(record), setting, wire);
      if (!found)
        return void vscode.window.showInformationMessage(`No known checksum fits the last ${frames} different frames.`);
      const fits = `${JSON.stringify(found.checksum)} fits ${found.fitting} of the last ${frames} different frames.`;
      if (await vscode.window.showInformationMessage(asMessage(fits), 'Use It'))
        setFraming(terminal, { ...setting, checksum: found.checksum });
    },
  };
}
