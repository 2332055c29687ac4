import { useState } from 'preact/hooks';
import {
  describeMinTime,
  FIELDS,
  fieldWord,
  GROUPS,
  LAYERS,
  readStty,
  type FieldInfo,
  type Layer,
  type Termios,
} from '../../../termios';
import { COPY_FORMATS } from '../protocol';
import { messageOf } from '../../../workbench/page/controls';
import { FieldRow } from './field-row';
import type { Part } from './model';
import { toEdits } from './staging';

const LAYER_TITLES: Record<Layer, string> = { port: 'Port', pane: 'Pane' };
const LAYER_MEANINGS: Record<Layer, string> = {
  port: "The operating system's settings for the line, read back from the driver.",
  pane: 'How this terminal treats what you type and what it shows. The port is not touched.',
};
const COPY_LABELS = { stty: 'stty command', c: 'C', pyserial: 'pyserial' };

export interface Browsing {
  readonly layer: Layer;
  readonly search: string;
}

interface Props extends Part {
  readonly browsing: Browsing;
  readonly browse: (change: Partial<Browsing>) => void;
}

/** Every field of one layer. */
export function LayerPanel({ model, browsing: { layer, search }, browse }: Props) {
  const termios = model.shown(layer);
  const switchWithArrows = (event: KeyboardEvent) => {
    if (event.key !== 'ArrowLeft' && event.key !== 'ArrowRight') return;
    const other = layer === 'port' ? 'pane' : 'port';
    browse({ layer: other });
    document.getElementById(`tab-${other}`)?.focus();
  };
  return (
    <section aria-label="All attributes">
      <div class="tab-bar">
        <div role="tablist" aria-label="Layer" onKeyDown={switchWithArrows}>
          {LAYERS.map((name) => (
            <button
              key={name}
              id={`tab-${name}`}
              role="tab"
              aria-selected={name === layer}
              aria-controls="layer"
              tabIndex={name === layer ? 0 : -1}
              onClick={() => browse({ layer: name })}
            >
              {LAYER_TITLES[name]}
            </button>
          ))}
        </div>
        <input
          type="search"
          aria-label="Search attributes"
          placeholder="Search attributes"
          value={search}
          onInput={(event) => browse({ search: event.currentTarget.value })}
        />
      </div>
      <div id="layer" role="tabpanel" aria-labelledby={`tab-${layer}`}>
        <p class="hint">{termios ? LAYER_MEANINGS[layer] : 'The port is not open, so there is nothing to read.'}</p>
        {termios && <WordsBox key={layer} model={model} layer={layer} />}
        {termios && <Groups model={model} layer={layer} termios={termios} search={search} />}
      </div>
    </section>
  );
}

function WordsBox({ model, layer }: Part & { layer: Layer }) {
  const [text, setText] = useState('');
  const [problem, setProblem] = useState<string>();
  const [note, setNote] = useState<string>();
  const stageWords = () => {
    try {
      const reading = readStty(text);
      model.stage(layer, reading.change);
      setNote(reading.note);
      setText('');
    } catch (error) {
      setProblem(messageOf(error));
    }
  };
  return (
    <>
      <div class="row tight centred">
        <textarea
          rows={text.includes('\n') ? 5 : 1}
          aria-label="stty words"
          aria-invalid={problem !== undefined}
          placeholder="stty words, or pasted stty -a or -g output"
          spellcheck={false}
          value={text}
          onInput={(event) => {
            setText(event.currentTarget.value);
            setProblem(undefined);
            setNote(undefined);
          }}
          onKeyDown={(event) => {
            if (event.key !== 'Enter' || event.shiftKey) return;
            event.preventDefault();
            stageWords();
          }}
        />
        <button disabled={text.trim() === ''} onClick={stageWords}>
          Stage
        </button>
        <span class="row tight centred" role="group" aria-label="Copy">
          <span class="hint">Copy as</span>
          {COPY_FORMATS.map((format) => (
            <button
              key={format}
              class="quiet"
              aria-label={`Copy as ${COPY_LABELS[format]}`}
              onClick={() => model.request({ type: 'copy', layer, format, staged: toEdits(model.staged)[layer] })}
            >
              {COPY_LABELS[format]}
            </button>
          ))}
        </span>
      </div>
      {note && (
        <p class="hint" role="status">
          {note}
        </p>
      )}
      {problem && (
        <p class="problem" role="alert">
          {problem}
        </p>
      )}
    </>
  );
}

function Groups({ model, layer, termios, search }: Part & { layer: Layer; termios: Termios; search: string }) {
  const terms = search
    .toLowerCase()
    .split(/\s+/)
    .map((term) => term.replace(/^-/, ''));
  const isFound = ({ name, constant, summary }: FieldInfo) => {
    const text = `${name} ${constant} ${summary} ${fieldWord(name, termios[name])}`.toLowerCase();
    return terms.every((term) => text.includes(term));
  };
  const groups = GROUPS.map((group) => ({
    ...group,
    fields: FIELDS.filter((field) => field.group === group.name && isFound(field)),
  })).filter(({ fields }) => fields.length > 0);
  // What does nothing on this layer goes last.
  const isInert = ({ fields }: (typeof groups)[number]) =>
    Number(fields.every(({ effect }) => !effect.includes(layer)));

  if (groups.length === 0) return <p role="status">No attribute matches “{search}”.</p>;
  return (
    <>
      {groups
        .sort((a, b) => isInert(a) - isInert(b))
        .map(({ name, title, fields }) => (
          <div key={`${layer}-${name}`} role="group" aria-labelledby={`group-${name}`}>
            <h2 id={`group-${name}`}>{title}</h2>
            {fields.map((field) => (
              <FieldRow key={field.name} model={model} layer={layer} termios={termios} field={field} />
            ))}
            {name === 'timing' && <p class="case">{describeMinTime(termios)}</p>}
          </div>
        ))}
    </>
  );
}
