import { useState } from 'preact/hooks';
import { characterName } from '../../../../termios';

const NAMED_KEYS: Partial<Record<string, number>> = { Backspace: 0x7f, Delete: 0x7f, Enter: 0x0d };

/** The byte that a terminal sends for a key, if it is a single one. */
export function byteOfKey({
  key,
  code,
  ctrlKey,
  altKey,
  metaKey,
}: Pick<KeyboardEvent, 'key' | 'code' | 'ctrlKey' | 'altKey' | 'metaKey'>): number | undefined {
  if (metaKey) return undefined;
  // Ctrl with Alt is how Windows reports AltGr, which types a plain character.
  if (!ctrlKey || altKey) return NAMED_KEYS[key] ?? (/^[ -~]$/.test(key) ? key.charCodeAt(0) : undefined);
  if (key === 'Backspace') return 0x08;
  if (key === '?') return 0x7f;
  // On a layout without Latin letters, the key's position decides.
  const letter = /^[A-Za-z[\\\]^_]$/.test(key) ? key : /^Key([A-Z])$/.exec(code)?.[1];
  return letter === undefined ? undefined : letter.charCodeAt(0) & 0x1f;
}

interface Props {
  readonly id: string;
  readonly name: string;
  readonly value: number | null;
  readonly disabled: boolean;
  readonly describedBy: string;
  readonly onPick: (value: number | null) => void;
}

/** Click, then press the key. Tab and Escape leave, so that the keyboard is never trapped. */
export function CharacterInput({ id, name, value, disabled, describedBy, onPick }: Props) {
  const [listening, setListening] = useState(false);
  const listen = (event: KeyboardEvent) => {
    if (!listening || event.key === 'Tab') return;
    event.preventDefault();
    // VS Code would otherwise run its own binding for the key as well.
    event.stopPropagation();
    const byte = byteOfKey(event);
    if (byte !== undefined) onPick(byte);
    if (byte !== undefined || event.key === 'Escape') setListening(false);
  };
  const text = listening ? 'Press a key' : value === null ? 'off' : characterName(value);

  return (
    <span class="character">
      <button
        id={id}
        class={listening ? 'key listening' : 'key'}
        disabled={disabled}
        aria-label={`${name}: ${text}`}
        aria-describedby={describedBy}
        title="Click, then press the key"
        onClick={() => setListening(true)}
        onKeyDown={listen}
        onKeyUp={(event) => event.key === ' ' && value === 0x20 && event.preventDefault()}
        onBlur={() => setListening(false)}
      >
        {text}
      </button>
      <button
        class="quiet"
        disabled={disabled || value === null}
        aria-label={`Disable ${name}`}
        title="Disable"
        onClick={() => onPick(null)}
      >
        ×
      </button>
    </span>
  );
}
