import {
  changeWords,
  LAYERS,
  namedFields,
  parseStty,
  pickFields,
  type Layer,
  type Termios,
  type TermiosChange,
} from '../../../../termios';
import type { Edits, SessionView } from '../protocol';

/** Edits that have not been applied yet. They lie on top of whatever the session reports. */
export interface Staged {
  readonly port: TermiosChange;
  readonly pane: TermiosChange;
  readonly lineEnding?: SessionView['lineEnding'];
  /** The last outcome that has been taken into account. */
  readonly seenOutcome?: number;
}

export const NOTHING_STAGED: Staged = { port: {}, pane: {} };

export const actualOf = (session: SessionView, layer: Layer): Termios | undefined =>
  layer === 'port' ? session.port?.termios : session.pane;

/** A field that is set to the value it has is not an edit. */
export function stage(staged: Staged, session: SessionView, layer: Layer, change: TermiosChange): Staged {
  const actual = actualOf(session, layer);
  const wanted = { ...staged[layer], ...change };
  const edited = namedFields(wanted).filter((name) => wanted[name] !== actual?.[name]);
  // Kept with a new speed, so that it reads `9600` and not `ospeed 9600`.
  if (edited.includes('ospeed') && wanted.ispeed === 0) edited.push('ispeed');
  return { ...staged, [layer]: pickFields(wanted, edited) };
}

export function toEdits({ port, pane, lineEnding }: Staged): Edits {
  return { port: changeWords(port).join(' '), pane: changeWords(pane).join(' '), lineEnding };
}

export function hasEdits(staged: Staged): boolean {
  return staged.lineEnding !== undefined || LAYERS.some((layer) => namedFields(staged[layer]).length > 0);
}

/** Drops the edits that an apply has dealt with. Those made while it waited stay. */
export function afterOutcome(staged: Staged, { outcome }: SessionView): Staged {
  if (!outcome || outcome.serial === staged.seenOutcome) return staged;
  const remaining = (layer: Layer) => {
    const settled = parseStty(outcome.settled?.[layer] ?? '');
    return pickFields(
      staged[layer],
      namedFields(staged[layer]).filter((name) => staged[layer][name] !== settled[name]),
    );
  };
  const lineEnding = staged.lineEnding === outcome.settled?.lineEnding ? undefined : staged.lineEnding;
  return { port: remaining('port'), pane: remaining('pane'), lineEnding, seenOutcome: outcome.serial };
}
