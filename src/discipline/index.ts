export { LineDiscipline } from './line-discipline';
export { LINE_LIMIT } from './typed-line';
export { PANE_OPTIONS } from './types';
export type { AbortSignalLike, Clock, DisciplineOptions, SignalName, Sinks } from './types';
