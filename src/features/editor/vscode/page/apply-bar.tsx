import { WHENS, type When } from '../../../../termios';
import { Select } from '../../../../workbench/page/controls';
import type { Part } from './model';
import { hasEdits, NOTHING_STAGED, toEdits } from './staging';

const WHEN_LABELS: Record<When, string> = {
  TCSANOW: 'Now (TCSANOW)',
  TCSADRAIN: 'Drain (TCSADRAIN)',
  TCSAFLUSH: 'Flush (TCSAFLUSH)',
};
const WHEN_MEANINGS: Record<When, string> = {
  TCSANOW: 'Changes at once, even in the middle of what is being sent.',
  TCSADRAIN: 'Waits until the output so far has left, then changes.',
  TCSAFLUSH: 'Waits until the output so far has left, discards unread input, then changes.',
};

export interface Timing {
  readonly when: When;
  readonly soft: boolean;
}

interface Props extends Part {
  readonly timing: Timing;
  readonly setTiming: (change: Partial<Timing>) => void;
}

/** Stays in view: what is staged, how to apply it, what waits, and how it went. */
export function ApplyBar({ model, timing: { when, soft }, setTiming }: Props) {
  const { session, staged } = model;
  const edits = toEdits(staged);
  const canApply = hasEdits(staged);
  const parts = [
    ['Port', edits.port],
    ['Pane', edits.pane],
    ['Line ending', edits.lineEnding],
  ].filter(([, words]) => words);
  // Not `disabled`: that would throw the keyboard's focus away with every apply.
  const button = (label: string, enabled: boolean, act: () => void, extra: { class?: string; title?: string } = {}) => (
    <button {...extra} aria-disabled={!enabled} onClick={() => enabled && act()}>
      {label}
    </button>
  );

  return (
    <footer>
      <div role="status">
        {session.outcome && session.waits.length === 0 && (
          <p class={`outcome ${session.outcome.severity}`}>{session.outcome.text}</p>
        )}
      </div>
      {session.waits.slice(0, 3).map(({ id, what, bytesLeft }) => (
        <div key={id} class="row tight centred wait" role="group" aria-label="Waiting">
          <span>
            {what}: waiting, {bytesLeft.toLocaleString('en')} {bytesLeft === 1 ? 'byte' : 'bytes'} left
          </span>
          <button onClick={() => model.request({ type: 'endWait', wait: id, how: 'cancel' })}>Cancel</button>
          <button onClick={() => model.request({ type: 'endWait', wait: id, how: 'force' })}>
            {what.startsWith('Apply') ? 'Apply Now' : 'Stop Waiting'}
          </button>
        </div>
      ))}
      {canApply && (
        <p class="staged-words" role="group" aria-label="Staged edits" tabIndex={0}>
          {parts.map(([title, words]) => (
            <span key={title}>
              {title}: <code>{words}</code>{' '}
            </span>
          ))}
        </p>
      )}
      <div class="row tight centred">
        {button('Apply', canApply, () => model.request({ type: 'apply', edits, when, soft }), { class: 'primary' })}
        <label class="unseen" for="when">
          When
        </label>
        <span title={WHEN_MEANINGS[when]}>
          <Select
            id="when"
            value={when}
            describedBy="when-meaning"
            options={WHENS.map((value) => [value, WHEN_LABELS[value]])}
            onPick={(picked) => setTiming({ when: picked })}
          />
        </span>
        <label class="inline" title="TCSASOFT: leaves speeds and control flags alone">
          <input
            type="checkbox"
            checked={soft}
            onChange={(event) => setTiming({ soft: event.currentTarget.checked })}
          />{' '}
          Soft
        </label>
        <p id="when-meaning" class="hint roomy">
          {WHEN_MEANINGS[when]} {soft && 'Speeds and control flags are left alone.'}
        </p>
        <span class="row tight end">
          {button('Discard', canApply, () => model.update(({ seenOutcome }) => ({ ...NOTHING_STAGED, seenOutcome })), {
            title: 'Forget the staged edits',
          })}
          {button('Undo', session.canUndo, () => model.request({ type: 'undo', when }), {
            title: 'Take back the last apply',
          })}
          {button('Restore', true, () => model.request({ type: 'restore', when }), {
            title: 'Put the port back as it was found, and the pane as it was opened',
          })}
        </span>
      </div>
    </footer>
  );
}
