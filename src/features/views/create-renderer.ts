import { HexRenderer } from './hex-renderer';
import type { Renderer } from '../../session';
import type { ViewSettings } from './settings';
import { createStamper } from '../../text/stamps';
import { TextRenderer } from './text-renderer';

/** Undefined for plain UTF-8 text, which goes to the screen as it came. */
export function createRenderer(settings: ViewSettings, startedAt: number, columns: () => number): Renderer | undefined {
  const { view, encoding, timestamps, filter, highlights } = settings;
  const stamp = createStamper(timestamps, startedAt);
  if (view === 'hex') return new HexRenderer(stamp, columns, timestamps !== 'none');
  const isPlain = view === 'text' && encoding === 'utf8' && timestamps === 'none' && !filter && highlights.length === 0;
  return isPlain ? undefined : new TextRenderer(settings, stamp);
}
