import { DEFAULT_SPEED, type SessionSettings, type TtySession } from '../session';
import { changeWords, difference, flowChange, flowOf, frameChange, frameOf } from '../termios';
import { paneModeOf, paneTermios } from '../termios';

/** The core fields that a session can change while it runs: as they stand, or as `instead` would have them. */
export function liveFields(session: TtySession, instead?: SessionSettings): Record<string, unknown> {
  const { termios, lineEnding } = instead?.pane ?? session.pane;
  const mode = paneModeOf(termios);
  return {
    // A program's pty holds what the program has set at this moment, which is no setting of the user's.
    ...(session.endpoint.kind !== 'program' && portFields(session, instead)),
    mode,
    pane: changeWords(difference(paneTermios(mode), termios)).join(' '),
    lineEnding,
  };
}

function portFields(session: TtySession, instead: SessionSettings | undefined): object {
  const wanted = instead ? session.attributesWith(instead.port) : session.wantedAttributes;
  const [frame, ownFlow] = [frameOf(wanted), flowOf(wanted)];
  const flow = ownFlow === 'mixed' ? 'none' : ownFlow;
  const named = session.attributesWith({
    ospeed: wanted.ospeed || DEFAULT_SPEED,
    ...frameChange(frame),
    ...flowChange(flow),
  });
  // `-hupcl` stays set after close, so the next open finds it, and only the request shows that it is wanted.
  const asked = (instead ?? session.settings).port.hupcl === wanted.hupcl ? { hupcl: wanted.hupcl } : {};
  const { dtr, rts } = instead?.lines ?? session.wantedLines;
  const port = changeWords({ ...asked, ...difference(named, wanted) }).join(' ');
  return { baudRate: named.ospeed, frame, flow, dtr, rts, port };
}
