import type { Renderer } from '../../session';
import { createDecoder } from '../../text/encoding';
import { createStamper } from '../../text/stamps';
import { createControlsDecoder } from './controls';
import { FramesRenderer } from './frames/renderer';
import { HexRenderer } from './hex-renderer';
import { stampsOf, type ViewSettings } from './settings';
import { TextRenderer } from './text-renderer';

export interface PaneFacts {
  readonly startedAt: number;
  readonly columns: () => number;
  readonly expectsNoise: boolean;
  /** The pane's `ocrnl`, which comes too late for lines that are drawn anew. */
  readonly returnIsNewline?: () => boolean;
}

/** Undefined for plain UTF-8 text, which goes to the screen as it came. */
export function createRenderer(settings: ViewSettings, pane: PaneFacts): Renderer | undefined {
  const { view, encoding, timestamps, filter, highlights } = settings;
  const stamp = createStamper(stampsOf(settings), pane.startedAt);
  if (view === 'frames') return new FramesRenderer(settings, stamp);
  if (view === 'hex') return new HexRenderer(stamp, pane.columns, timestamps !== 'none');
  const decode = (view === 'controls' ? createControlsDecoder : createDecoder)(encoding);
  if (timestamps !== 'none' || filter || highlights.length > 0) {
    const mapsReturn = () => view === 'text' && pane.returnIsNewline?.();
    const mapped = (bytes: Uint8Array) => (mapsReturn() ? decode(bytes).replaceAll('\r', '\n') : decode(bytes));
    return new TextRenderer(settings, { ...pane, decode: mapped, stamp });
  }
  if (view === 'text' && encoding === 'utf8') return undefined;
  return {
    isDump: false,
    showsText: view === 'text',
    patience: undefined,
    render: ({ direction, bytes }) => (direction === 'received' ? decode(bytes) : ''),
    release: () => '',
    startLine: () => undefined,
  };
}
