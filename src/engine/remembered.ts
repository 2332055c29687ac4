import { createHash } from 'node:crypto';
import type { DeviceIdentity, OutputLines } from '../ports';
import type { Target } from '../profiles';
import { changeWords, difference, parseStty, withChange, type LineEnding } from '../termios';
import { loadPorts } from './late';
import type { Assembly, Remembered } from './assembly';
import type { Engine } from './engine';

/** Stored by released versions: add fields, and change none. Features add keys of their own. */
export interface RememberedSession extends Remembered {
  /** A profile's name, or a whole profile. */
  readonly request: unknown;
  /** A digest of what the profile named then. Format 1 has none. */
  readonly target?: string;
  readonly identity?: DeviceIdentity;
  readonly released: boolean;
  /** What was changed live. The first two are stty words. */
  readonly port: string;
  readonly pane: string;
  readonly lines: OutputLines;
  readonly lineEnding?: LineEnding | 'unset';
}

const digestOf = (target: Target) => createHash('sha256').update(JSON.stringify(target)).digest('base64url');

export function remember(assembly: Assembly): RememberedSession {
  const { session, origin, profile, baseline } = assembly;
  const { port, pane, lines } = baseline.settings;
  const changedLevel = (line: keyof OutputLines) =>
    session.wantedLines[line] === lines[line] ? undefined : session.wantedLines[line];
  return {
    ...assembly.gather((part) => part.remember?.()),
    request: origin.id ?? origin.written,
    target: digestOf(profile.target),
    identity: session.endpoint.identity,
    released: session.state === 'released',
    port: changeWords(difference(session.attributesWith(port), session.wantedAttributes)).join(' '),
    pane: changeWords(difference(pane.termios, session.pane.termios)).join(' '),
    lines: { dtr: changedLevel('dtr'), rts: changedLevel('rts') },
    lineEnding: session.pane.lineEnding === pane.lineEnding ? undefined : (session.pane.lineEnding ?? 'unset'),
  };
}

/** The profile may have been edited meanwhile. What it names now counts, but a program never starts unasked. */
export async function restore(engine: Engine, remembered: RememberedSession): Promise<void> {
  const request = await engine.resolve(remembered.request);
  const { target, settings: own } = request.profile;
  if (target.kind === 'program') return;

  const { released, pane, lineEnding } = remembered;
  // What was set for one device says nothing of another.
  const forPort = (await namesTheSame(target, remembered)) ? remembered : undefined;
  const settings = {
    ...own,
    port: { ...own.port, ...parseStty(forPort?.port ?? '') },
    lines: { dtr: forPort?.lines.dtr ?? own.lines.dtr, rts: forPort?.lines.rts ?? own.lines.rts },
    pane: {
      ...own.pane,
      termios: withChange(own.pane.termios, parseStty(pane)),
      lineEnding: lineEnding === 'unset' ? undefined : (lineEnding ?? own.pane.lineEnding),
    },
  };
  const restored = { identity: forPort?.identity, released, settings, remembered };
  await engine.openResolved('reflex', request, { unasked: true, restored });
}

async function namesTheSame(target: Target, { target: digest, identity }: RememberedSession): Promise<boolean> {
  if (digest === digestOf(target)) return true;
  if (!identity) return digest === undefined;
  if (target.kind !== 'device') return false;
  const { fitsQuery, mayHaveMoved } = await loadPorts();
  return fitsQuery(identity, target.query) || (digest === undefined && (await mayHaveMoved(identity, target.query)));
}
