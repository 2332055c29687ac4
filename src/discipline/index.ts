export { LineDiscipline } from './line-discipline';
export { PANE_OPTIONS } from './types';
export type { AbortSignalLike, Clock, DisciplineOptions, SignalName, Sinks } from './types';
