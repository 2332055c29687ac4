import type { UsbIdentity } from '../ports';
import { DEFAULT_SPEED, DEFAULT_VIEW, DEFAULTS, type Session, type ViewSettings } from '../session';
import {
  changeWords,
  difference,
  flowChange,
  flowOf,
  frameChange,
  frameOf,
  paneModeOf,
  paneTermios,
  withChange,
} from '../termios';
import { isObject } from './collect';
import { overlay } from './overlay';
import { platformField } from './schema';

export interface SessionOrigin {
  /** The profile that it was opened with. Fields that a session cannot change are carried over. */
  readonly written: unknown;
  readonly platform: NodeJS.Platform;
  readonly usb: UsbIdentity | undefined;
}

const unless = <T>(usual: T, value: T) => (value === usual ? undefined : value);
const defined = (fields: object) =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));

/** A profile that opens a session like this one, with only what differs from the defaults. */
export function profileFromSession(session: Session, { written, platform, usb }: SessionOrigin): object {
  const { kind } = session.connection.endpoint;
  const { termios, lineEnding } = session.pane;
  const mode = paneModeOf(termios);
  const live = {
    // A program's pty holds what the program has set at this moment, which is no setting of the user's.
    ...(kind !== 'program' && portFields(session)),
    mode: unless(DEFAULTS[kind].mode, mode),
    pane: unless('', changeWords(difference(paneTermios(mode), termios)).join(' ')),
    lineEnding,
    ...viewFields(session.pane.view),
  };

  const identity = usb && defined({ ...usb, interface: unless(0, usb.interface), location: undefined });
  const base = overlay(isObject(written) ? written : {}, { usb: identity });
  // The platform's own fields would otherwise override what is being saved.
  const ownKey = platformField(platform);
  const own = base[ownKey];
  const cleared = Object.fromEntries(Object.keys(live).map((name) => [name, undefined]));
  return defined({
    ...base,
    ...live,
    name: undefined,
    [ownKey]: isObject(own) ? defined({ ...own, ...cleared }) : undefined,
  });
}

function viewFields({ view, encoding, timestamps, filter, highlights }: ViewSettings): object {
  return {
    view: unless(DEFAULT_VIEW.view, view),
    encoding: unless(DEFAULT_VIEW.encoding, encoding),
    timestamps: unless(DEFAULT_VIEW.timestamps, timestamps),
    filter: unless(DEFAULT_VIEW.filter, filter),
    highlights: highlights.length > 0 ? highlights : undefined,
  };
}

function portFields({ connection }: Session): object {
  const [defaults, actual] = [connection.attributesWith({}), connection.attributes];
  const [frame, flow] = [frameOf(actual), flowOf(actual)];
  const named = withChange(defaults, {
    ospeed: actual.ospeed || DEFAULT_SPEED,
    ...frameChange(frame),
    ...(flow !== 'mixed' && flowChange(flow)),
  });
  // `-hupcl` stays set after close, so the next open finds it, and only the request shows that it is wanted.
  const asked = connection.settings.port.hupcl === actual.hupcl ? { hupcl: actual.hupcl } : {};
  return {
    baudRate: unless(DEFAULT_SPEED, named.ospeed),
    frame: unless('8N1', frame),
    flow: flow === 'mixed' ? undefined : unless('none', flow),
    dtr: connection.lines.dtr,
    rts: connection.lines.rts,
    port: unless('', changeWords({ ...asked, ...difference(named, actual) }).join(' ')),
  };
}
