import { characterName, hexByte } from './characters';
import { inputSpeed } from './line';
import { isClassicSpeed, LINUX_LACKS } from './linux';
import { toSaved } from './saved';
import { fewestSettings } from './shortest';
import { CHARACTERS, type Termios, type TermiosChange } from './termios';
import { changeWords } from './words';

function shellWord(text: string): string {
  return /^[\w/.:+-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** GNU stty prints `M-a` but does not read it, and punctuation is safest as a number. */
function gnuCharacter(byte: number | null): string {
  const name = characterName(byte);
  return byte === null || /^(?:\w|\^.)$/.test(name) ? name : hexByte(byte);
}

function gnuWords(change: TermiosChange): string[] {
  return changeWords(change).flatMap((entry) => {
    const words = entry.split(' ');
    const character = CHARACTERS.find((name) => name === words[0]);
    return character ? [character, gnuCharacter(change[character] ?? null)] : words;
  });
}

function settingsOf(termios: Termios): string[] {
  // GNU stty has no word for pendin, so only a saved string can set it.
  if (termios.pendin) return [toSaved({ ...termios, ispeed: 0, ospeed: 38400 })];
  const { combinations, rest } = fewestSettings(termios, (name) => name !== 'pendin' && !LINUX_LACKS.includes(name));
  return [...combinations, ...gnuWords(rest)];
}

/** A GNU stty command that sets every field, so that the result does not depend on how the device was left. */
export function toSttyCommand(termios: Termios, path?: string): string {
  const { ispeed, ospeed } = termios;
  const split = inputSpeed(termios) !== ospeed;
  const speeds = gnuWords({ ispeed: split ? ispeed : 0, ospeed });
  const device = path === undefined ? [] : ['-F', path];
  const command = ['stty', ...device, ...settingsOf(termios), ...speeds].map(shellWord).join(' ');
  if (!split && isClassicSpeed(ospeed)) return command;
  const need = split ? 'Separate input and output speeds need' : `A speed of ${ospeed} needs`;
  return `# ${need} a newer stty: GNU coreutils 9.8 or later, with glibc 2.42 or later.\n${command}`;
}
