/** The page answers each with `more`, and gets no other until then. */
export interface PlotBatch {
  /** Times are milliseconds since the epoch, and always rise. */
  readonly series: readonly {
    readonly name: string;
    readonly times: Float64Array;
    readonly values: Float64Array;
  }[];
  /** What could not be plotted, or could be read in two ways. */
  readonly note?: string;
  /** The device's last line, while none has had a value. */
  readonly notUnderstood?: string;
}

export type PlotMessage = { readonly type: 'more' | 'cleared' } | { readonly type: 'export'; readonly csv: Uint8Array };
