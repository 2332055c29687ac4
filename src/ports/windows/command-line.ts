import { PortError } from '../errors';

export interface Launch {
  readonly application: string;
  readonly commandLine: string;
}

/** So that the C runtime, which nearly every program uses, splits it back into the same word. */
function quote(word: string): string {
  if (/^[^\s"]+$/.test(word)) return word;
  return `"${word.replace(/(\\*)"/g, '$1$1\\"').replace(/(\\+)$/, '$1$1')}"`;
}

export function launchFor(file: string, words: readonly string[], shell: string): Launch {
  if (!/\.(bat|cmd)$/i.test(file)) return { application: file, commandLine: [file, ...words].map(quote).join(' ') };
  // cmd reads a batch file's arguments as commands. Quotes tame all but these.
  const unsafe = [file, ...words].find((word) => /["%\r\n]/.test(word));
  if (unsafe !== undefined) {
    throw new PortError(
      `Cannot pass ${JSON.stringify(unsafe)} to a batch file: cmd would interpret it. Run cmd itself.`,
    );
  }
  const line = [file, ...words].map((word) => (/^[\w.:\\/-]+$/.test(word) ? word : `"${word}"`)).join(' ');
  return { application: shell, commandLine: `${quote(shell)} /d /s /c "${line}"` };
}

/** Windows wants the names sorted, and takes no account of their case: of `Path` and `PATH`, the later wins. */
export function environmentBlock(environment: NodeJS.ProcessEnv): Buffer {
  const byName = new Map(
    Object.entries(environment).map(([name, value = '']) => [name.toUpperCase(), `${name}=${value}\0`]),
  );
  const sorted = [...byName.keys()].sort().map((name) => byName.get(name));
  return Buffer.from(`${sorted.join('')}\0\0`, 'utf16le');
}
