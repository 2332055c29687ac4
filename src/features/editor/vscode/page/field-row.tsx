import { inertReason, MAX_SPEED, type FieldInfo, type Layer, type Termios } from '../../../../termios';
import { CharacterInput } from './character-input';
import { NumberInput, Select, wholeNumberUpTo } from '../../../../workbench/page/controls';
import type { Part } from './model';
import { actualOf } from './staging';

interface Props extends Part {
  readonly layer: Layer;
  readonly termios: Termios;
  readonly field: FieldInfo;
}

export function FieldRow(props: Props) {
  const { model, layer, termios, field } = props;
  const id = `${layer}-${field.name}`;
  const note = model.unable(layer, field.name) ?? inertReason(field.name, termios, layer);
  const refusal = model.refusal(layer, field.name);
  return (
    <div class={`field ${model.mark(layer, [field.name])}`}>
      <label for={id} title={field.constant}>
        {field.name}
      </label>
      <span class="control">
        <FieldControl {...props} id={id} />
      </span>
      <p id={`${id}-about`}>
        {field.summary} {note && <em class="hint">{note}</em>}{' '}
        {refusal && (
          <strong class="problem">
            Refused: asked {refusal.asked}, actual {refusal.actual}.
          </strong>
        )}
      </p>
    </div>
  );
}

function FieldControl({ model, layer, termios, field, id }: Props & { id: string }) {
  const set = (value: boolean | number | null | undefined) => model.stage(layer, { [field.name]: value });
  const common = { id, disabled: model.unable(layer, field.name) !== undefined, describedBy: `${id}-about` };
  switch (field.kind) {
    case 'flag':
      return (
        <input
          type="checkbox"
          id={id}
          disabled={common.disabled}
          aria-describedby={common.describedBy}
          checked={termios[field.name]}
          onChange={(event) => set(event.currentTarget.checked)}
        />
      );
    case 'mask':
      return (
        <Select
          {...common}
          value={termios[field.name]}
          options={field.values.map((value) => [value, `${field.prefix}${value}`])}
          onPick={set}
        />
      );
    case 'character':
      return <CharacterInput {...common} name={field.name} value={termios[field.name]} onPick={set} />;
    case 'number':
      return (
        <NumberInput
          {...common}
          value={termios[field.name]}
          parse={wholeNumberUpTo(field.group === 'speed' ? MAX_SPEED : 255)}
          onNumber={(value) => set(value ?? actualOf(model.session, layer)?.[field.name])}
        />
      );
  }
}
