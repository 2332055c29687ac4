import type { FlowAction, FlushQueue } from '../../termios';

// The same words in the palette and in pages.

export const FLUSH_LABELS: Record<FlushQueue, string> = {
  TCIFLUSH: 'Discard unread input',
  TCOFLUSH: 'Discard unsent output',
  TCIOFLUSH: 'Discard both',
};

export const FLOW_LABELS: Record<FlowAction, string> = {
  TCOOFF: 'Suspend sending',
  TCOON: 'Resume sending',
  TCIOFF: 'Send XOFF',
  TCION: 'Send XON',
};
