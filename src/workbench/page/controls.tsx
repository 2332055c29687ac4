import { useId, useState } from 'preact/hooks';

export type Option<T> = readonly [value: T, label: string, disabled?: boolean];

interface SelectProps<T> {
  readonly id?: string;
  readonly value: T;
  readonly options: readonly Option<T>[];
  readonly disabled?: boolean;
  readonly describedBy?: string;
  readonly onPick: (value: T) => void;
}

export function Select<T extends string | number>({
  id,
  value,
  options,
  disabled,
  describedBy,
  onPick,
}: SelectProps<T>) {
  return (
    <select
      id={id}
      value={String(value)}
      disabled={disabled}
      aria-describedby={describedBy}
      onChange={(event) => {
        const picked = options[event.currentTarget.selectedIndex];
        if (picked) onPick(picked[0]);
      }}
    >
      {options.map(([optionValue, label, optionDisabled]) => (
        <option key={optionValue} value={String(optionValue)} disabled={optionDisabled}>
          {label}
        </option>
      ))}
    </select>
  );
}

export function LabelledSelect<T extends string | number>({
  label,
  mark = '',
  ...select
}: SelectProps<T> & { label: string; mark?: string }) {
  const id = useId();
  return (
    <div class={`labelled ${mark}`}>
      <label for={id}>{label}</label>
      <Select id={id} {...select} />
    </div>
  );
}

interface NumberProps {
  readonly id: string;
  readonly value: number;
  readonly disabled?: boolean;
  readonly describedBy?: string;
  /** Throws the message for text that will not do. */
  readonly parse: (text: string) => number;
  /** Undefined while the text is not valid. */
  readonly onNumber: (value: number | undefined) => void;
}

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));

/** Keeps what is being typed, which a snapshot from the host would otherwise overwrite. */
export function NumberInput({ id, value, disabled, describedBy, parse, onNumber }: NumberProps) {
  const [draft, setDraft] = useState<{ text: string; problem?: string }>();
  const type = (text: string) => {
    try {
      onNumber(parse(text));
      setDraft({ text });
    } catch (error) {
      onNumber(undefined);
      setDraft({ text, problem: messageOf(error) });
    }
  };
  return (
    <>
      <input
        id={id}
        type="text"
        class="number"
        inputMode="numeric"
        value={draft?.text ?? String(value)}
        disabled={disabled}
        aria-invalid={draft?.problem !== undefined}
        aria-describedby={draft?.problem ? `${id}-problem` : describedBy}
        onInput={(event) => type(event.currentTarget.value)}
        onBlur={() => setDraft(undefined)}
      />
      {draft?.problem && (
        <p id={`${id}-problem`} class="problem floating" role="alert">
          {draft.problem}
        </p>
      )}
    </>
  );
}

export function wholeNumberUpTo(most: number, least = 0): (text: string) => number {
  return (text) => {
    if (/^\s*\d+\s*$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new Error(`Use a whole number from ${least} to ${most}.`);
  };
}
