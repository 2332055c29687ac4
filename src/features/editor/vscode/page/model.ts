import { withChange, type FieldName, type Layer, type Termios, type TermiosChange } from '../../../../termios';
import type { SessionRequest, SessionView } from '../protocol';
import { actualOf, stage, type Staged } from './staging';

/** What every part of the page draws from and acts through. */
export class Model {
  constructor(
    readonly session: SessionView,
    readonly staged: Staged,
    readonly update: (change: (staged: Staged) => Staged) => void,
    readonly request: (request: SessionRequest) => void,
  ) {}

  /** The attributes as they will be once the staged edits are applied. Undefined for a port that is away. */
  shown(layer: Layer): Termios | undefined {
    const actual = actualOf(this.session, layer);
    return actual && withChange(actual, this.staged[layer]);
  }

  stage(layer: Layer, change: TermiosChange): void {
    this.update((staged) => stage(staged, this.session, layer, change));
  }

  unable(layer: Layer, field: FieldName): string | undefined {
    return layer === 'port' ? this.session.port?.unable.fields[field] : undefined;
  }

  refusal(layer: Layer, field: FieldName) {
    return this.session.outcome?.refusals.find((refusal) => refusal.layer === layer && refusal.field === field);
  }

  /** The CSS class for a control that stands for these fields. */
  mark(layer: Layer, fields: readonly FieldName[]): string {
    if (fields.some((field) => field in this.staged[layer])) return 'staged';
    return fields.some((field) => this.refusal(layer, field)) ? 'refused' : '';
  }
}

export interface Part {
  readonly model: Model;
}
