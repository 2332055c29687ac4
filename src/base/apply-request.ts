import {
  changeWords,
  CONTROL_FLAGS,
  DARWIN_CONTROL_FLAGS,
  namedFields,
  pickFields,
  WHENS,
  type FieldName,
  type TermiosChange,
  type When,
} from '../termios';
import type { WaitOptions } from './waits';

export interface ApplyOptions extends WaitOptions {
  readonly when?: When;
  /** BSD's TCSASOFT: leaves speeds and control flags alone. */
  readonly soft?: boolean;
}

const HARDWARE_FIELDS: readonly FieldName[] = [...CONTROL_FLAGS, ...DARWIN_CONTROL_FLAGS, 'csize', 'ispeed', 'ospeed'];

export interface ApplyRequest {
  readonly when: When;
  readonly description: string;
  /** Call at the moment of applying. Returns the fields that no later request has set in the meantime. */
  take(): TermiosChange;
}

/**
 * Keeps the changes to one layer in the order of their calls. TCSANOW cannot queue behind a held drain, which it
 * may be meant to release. So it overtakes, and the drain then leaves alone the fields that were set after it.
 */
export class ApplyOrder {
  private readonly pending: Set<FieldName>[] = [];

  async run<T>(change: TermiosChange, options: ApplyOptions, body: (request: ApplyRequest) => Promise<T>): Promise<T> {
    const { when = 'TCSANOW', soft = false } = options;
    if (!WHENS.includes(when)) throw new Error(`"${when}" is not a way to apply. Use ${WHENS.join(', ')}.`);
    const fields = new Set(namedFields(change).filter((name) => !(soft && HARDWARE_FIELDS.includes(name))));
    const take = () => {
      for (const earlier of this.pending.slice(0, this.pending.indexOf(fields))) {
        for (const name of fields) earlier.delete(name);
      }
      return pickFields(change, [...fields]);
    };
    this.pending.push(fields);
    try {
      return await body({ when, description: `Apply ${changeWords(change).join(' ')}`.trim(), take });
    } finally {
      this.pending.splice(this.pending.indexOf(fields), 1);
    }
  }
}
