import { isDeepStrictEqual } from 'node:util';
import type { DeviceIdentity, OutputLines } from '../ports';
import type { LogSettings, SessionSettings, ViewSettings } from '../session';
import { changeWords, difference, parseStty, withChange, type LineEnding } from '../termios';
import type { Opener } from './opener';
import type { Pane } from './pane';

/** Stored by released versions: add fields, and change none. */
export interface RememberedSession {
  /** A profile's name, or a whole profile. */
  readonly request: unknown;
  readonly identity?: DeviceIdentity;
  readonly released: boolean;
  /** What was changed live. The first two are stty words. */
  readonly port: string;
  readonly pane: string;
  readonly lines: OutputLines;
  readonly lineEnding?: LineEnding | 'unset';
  readonly view?: ViewSettings;
  /** Null if the profile's log was stopped. */
  readonly log?: LogSettings | null;
}

export function remember({ session, origin, profile }: Pane): RememberedSession {
  const { endpoint, lines, attributes } = session.connection;
  const { termios, lineEnding, view } = profile.settings.pane;
  const log = session.recorder.logSettings;
  return {
    request: origin.profileId ?? origin.written,
    identity: endpoint.identity,
    released: session.state === 'released',
    port: changeWords(difference(session.connection.attributesWith(profile.settings.port), attributes)).join(' '),
    pane: changeWords(difference(termios, session.pane.termios)).join(' '),
    lines,
    lineEnding: session.pane.lineEnding === lineEnding ? undefined : (session.pane.lineEnding ?? 'unset'),
    view: isDeepStrictEqual(session.pane.view, view) ? undefined : session.pane.view,
    log: isDeepStrictEqual(log, profile.settings.log) ? undefined : (log ?? null),
  };
}

export async function restore(opener: Opener, remembered: RememberedSession): Promise<void> {
  const { request, identity, released, port, pane, lines, lineEnding, view, log } = remembered;
  const adjust = (settings: SessionSettings): SessionSettings => ({
    ...settings,
    port: { ...settings.port, ...parseStty(port) },
    lines: { ...settings.lines, ...lines },
    log: log === undefined ? settings.log : (log ?? undefined),
    pane: {
      ...settings.pane,
      view: view ?? settings.pane.view,
      termios: withChange(settings.pane.termios, parseStty(pane)),
      lineEnding: lineEnding === 'unset' ? undefined : (lineEnding ?? settings.pane.lineEnding),
    },
  });
  await opener.open(request, { unasked: true, restored: { identity, released, adjust } });
}
