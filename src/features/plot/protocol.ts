/** The page answers each with `more`, and gets no other until then. */
export interface PlotBatch {
  /** Times are milliseconds since the epoch, and always rise. */
  readonly series: readonly {
    readonly name: string;
    readonly times: Float64Array;
    readonly values: Float64Array;
  }[];
  /** What could not be plotted, if anything. */
  readonly note?: string;
}

export type PlotMessage = { readonly type: 'more' | 'cleared' } | { readonly type: 'export'; readonly csv: Uint8Array };
