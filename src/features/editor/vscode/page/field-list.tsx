import {
  describeMinTime,
  FIELDS,
  fieldWord,
  GROUPS,
  type FieldInfo,
  type Layer,
  type Termios,
} from '../../../../termios';
import { FieldRow } from './field-row';
import type { Part } from './model';

interface Props extends Part {
  readonly layer: Layer;
  readonly termios: Termios;
  readonly search: string;
}

function find(search: string, termios: Termios): FieldInfo[] {
  const terms = search
    .toLowerCase()
    .split(/\s+/)
    .map((term) => term.replace(/^-/, ''));
  return FIELDS.filter(({ name, constant, summary }) => {
    const text = `${name} ${constant} ${summary} ${fieldWord(name, termios[name])}`.toLowerCase();
    return terms.every((term) => text.includes(term));
  });
}

function inGroups(fields: readonly FieldInfo[], layer: Layer) {
  const groups = GROUPS.map((group) => ({ ...group, fields: fields.filter((field) => field.group === group.name) }));
  // Flags first, since the basics have the speed. What does nothing on this layer goes last.
  const rank = (group: (typeof groups)[number]) =>
    group.fields.every(({ effect }) => !effect.includes(layer)) ? 2 : Number(group.name === 'speed');
  return groups.filter((group) => group.fields.length > 0).sort((a, b) => rank(a) - rank(b));
}

/** The fields that match the search. Those that the port cannot have are folded away, unless they are searched for. */
export function FieldList({ model, layer, termios, search }: Props) {
  const found = find(search, termios);
  const isUnavailable = ({ name }: FieldInfo) => model.unable(layer, name) !== undefined;
  const unavailable = found.filter(isUnavailable);
  const groups = inGroups(
    found.filter((field) => !isUnavailable(field)),
    layer,
  );
  const row = (field: FieldInfo) => (
    <FieldRow key={field.name} model={model} layer={layer} termios={termios} field={field} />
  );

  if (found.length === 0) return <p role="status">No attribute matches “{search}”.</p>;
  return (
    <>
      {FIELDS.every(isUnavailable) && (
        <p>This port has no attributes that can be set here. For echo and line editing, see the Pane tab.</p>
      )}
      {groups.map(({ name, title, fields }) => (
        <div key={`${layer}-${name}`} role="group" aria-labelledby={`group-${name}`}>
          <h2 id={`group-${name}`}>{title}</h2>
          {fields.map(row)}
          {name === 'timing' && <p class="case">{describeMinTime(termios)}</p>}
        </div>
      ))}
      {unavailable.length > 0 && (
        // Keyed, so that a new search opens a fold that was closed by hand.
        <details key={search} class="unavailable" open={search.trim() !== ''}>
          <summary>Unavailable on this port ({unavailable.length})</summary>
          {unavailable.map(row)}
        </details>
      )}
    </>
  );
}
