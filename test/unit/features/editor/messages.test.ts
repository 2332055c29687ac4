import { expect, test } from 'vitest';
import { checkMessage } from '../../../../src/features/editor/vscode/messages';

const toSession = (request) => ({ type: 'session', session: 1, request });
const apply = { type: 'apply', edits: { port: '9600', pane: '' }, when: 'TCSANOW', soft: false };

test('the host takes a valid message from the editor', () => {
  expect(checkMessage(toSession(apply))).toEqual(toSession(apply));
});

test.each([
  null,
  'ready',
  { type: 'command', command: 'runProgram' },
  toSession({ ...apply, when: 'LATER' }),
  toSession({ ...apply, edits: { port: 9600, pane: '' } }),
  toSession({ type: 'endWait', wait: 1, how: 'constructor' }),
  toSession({ type: 'line', request: { action: 'toggle', lines: ['cts'], milliseconds: 1 } }),
])('the host refuses %j', (message) => {
  expect(() => checkMessage(message)).toThrow('not valid');
});
