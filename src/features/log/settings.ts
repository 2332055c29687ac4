import type { Timestamps } from '../../text/stamps';

export const LOG_FORMATS = ['raw', 'text'] as const;

export interface LogSettings {
  readonly path: string;
  readonly format?: (typeof LOG_FORMATS)[number];
  readonly timestamps?: Timestamps;
  readonly sent?: boolean;
  readonly maxBytes?: number;
}
