export interface Cell {
  /** Without one, the cell is known by its place in the row. */
  readonly name?: string;
  /** Not finite where the line has a gap. */
  readonly value: number;
  /** The device's own milliseconds, where a line has several points of one series. */
  readonly stamp?: number;
}

/** The values of one line. */
export interface Row {
  readonly cells: readonly Cell[];
  /** A date or time came first, which a header may have columns for. */
  readonly isTimed?: boolean;
  /** For the user, if the line can be read in another way. */
  readonly doubt?: string;
}

/** A number, or what firmware prints in place of one. No digit can match in two ways, which keeps matching linear. */
export const NUMBER = String.raw`[-+]?(?:(?!0x)(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?|nan|inf|ovf|null|none)`;
