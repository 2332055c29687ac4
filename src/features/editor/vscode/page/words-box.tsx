import { useState } from 'preact/hooks';
import { readStty, type Layer } from '../../../../termios';
import { messageOf } from '../../../../workbench/page/controls';
import { COPY_FORMATS } from '../protocol';
import type { Part } from './model';
import { toEdits } from './staging';

const COPY_LABELS = { stty: 'stty command', c: 'C', pyserial: 'pyserial' };

/** A layer as text: stty words go in, and a command or code comes out. */
export function WordsBox({ model, layer }: Part & { layer: Layer }) {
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
      <div class="row tight centred words">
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
