import { access, constants, stat } from 'node:fs/promises';
import { basename, delimiter, resolve } from 'node:path';
import { PortError } from './errors';

export interface Program {
  readonly command: readonly string[];
  readonly cwd: string;
  readonly env: Readonly<Record<string, string>>;
}

/** Set for the extension host alone. With ELECTRON_RUN_AS_NODE, for one, no Electron application would start. */
const HOST_VARIABLE = /^(ELECTRON_|VSCODE_)|^(COLUMNS|LINES)$/;

export function programEnvironment({ env }: Program): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !HOST_VARIABLE.test(name));
  return { ...Object.fromEntries(inherited), TERM: 'xterm-256color', COLORTERM: 'truecolor', ...env };
}

/** Checked before anything is started, so that a typing mistake gets a message and not a dead pane. */
export async function locateProgram(program: Program): Promise<string> {
  const [name = ''] = program.command;
  if (!(await stat(program.cwd).catch(() => undefined))?.isDirectory()) {
    throw new PortError(`Cannot start ${name}: the folder ${program.cwd} does not exist. Check "cwd".`);
  }
  const isPath = basename(name) !== name;
  const folders = isPath ? [''] : (programEnvironment(program).PATH ?? '').split(delimiter).filter(Boolean);
  for (const folder of folders) {
    const file = resolve(program.cwd, folder, name);
    if (await isExecutable(file)) return file;
  }
  const cause = isPath ? 'it does not exist, or is not executable' : 'it is not on the PATH';
  throw new PortError(`Cannot start ${name}: ${cause}. Check the command.`);
}

async function isExecutable(file: string): Promise<boolean> {
  try {
    await access(file, constants.X_OK);
    return (await stat(file)).isFile();
  } catch {
    return false;
  }
}

export function describeExit({ command }: Program, status: number | null, signal: string | null): string {
  const name = basename(command[0] ?? '');
  return signal ? `${name} was ended by ${signal}.` : `${name} exited with status ${status ?? 0}.`;
}
