import { readFileSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { EventEmitter, state } from '../../support/fake-vscode';
import { scratchFolder } from '../../support/session';
import { until } from '../../support/until.mjs';

/** Each piece is a read of its own. */
export async function say({ far, session }, ...pieces: string[]) {
  for (const piece of pieces) {
    const { receivedBytes } = await session.getStatus();
    await far.send(piece);
    await until(
      'it to arrive',
      async () => (await session.getStatus()).receivedBytes >= receivedBytes + Buffer.byteLength(piece),
    );
  }
}

/** The device prints while another extension holds the host's thread. */
export function sayDuringStall(far, text: string, milliseconds: number) {
  writeSync(far.fd, text);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

export const outcome = (running: Promise<unknown>) => running.then(() => 'passed', String);

export const toolCalled = (name: string) => until(name, () => state.tools[`serial_tty_${name}`]);
export const question = async (name: string, input = {}) =>
  (await (await toolCalled(name)).prepareInvocation({ input })).confirmationMessages;

export async function invoke(name: string, input = {}, cancelled = new EventEmitter()): Promise<string> {
  const result = await (await toolCalled(name)).invoke({ input }, { onCancellationRequested: cancelled.event });
  return result.content[0].value;
}

/** As VS Code does, with a user who agrees. */
export const call = (name: string, input = {}, cancelled?) =>
  question(name, input).then(() => invoke(name, input, cancelled));

/** What a trigger with `ENDING` and the macros of `MARKS` have sent, once each piece has been read by itself. */
export async function answersTo(board, pieces: string[]) {
  await say(board, ...pieces, '\r\nEND\r\n');
  let heard = '';
  while (!heard.endsWith('.')) heard += String(await board.far.receive(1));
  return heard.slice(0, -1);
}
export const MARKS = { mark: '!', end: '.' };
export const ENDING = { pattern: '^END', macro: 'end' };

export const outputIn = (result: string) => [...result.matchAll(/^\| (.*)$/gm)].map(([, line]) => line);

export async function startUpload(session) {
  const execution = { task: { name: 'Upload', source: 'shell' } };
  state.taskStarted.fire({ execution });
  await until('the release', () => session.state === 'released');
  return () => state.taskEnded.fire({ execution });
}

export function fileWith(content: string | Buffer) {
  const path = join(scratchFolder(), 'file');
  writeFileSync(path, content);
  return path;
}

export const textLog = (more = {}) => ({
  path: join(scratchFolder(), 'a.log'),
  format: 'text',
  timestamps: 'none',
  ...more,
});
export const logged = ({ path }) => readFileSync(path, 'utf8');
export const transferHasLine = (log) => until('the transfer', () => logged(log).includes('took the line'));

export async function startTask(macro: string) {
  const { execution } = state.taskProvider.resolveTask({ definition: { macro }, name: 'test' });
  const terminal = await execution.callback({ macro });
  const task = { printed: '', status: new Promise((resolve) => terminal.onDidClose(resolve)) };
  terminal.onDidWrite((text) => (task.printed += text));
  terminal.open();
  return task;
}
