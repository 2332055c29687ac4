import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { allows, ROLES } from '../../../src/session/owner';

const OWNERS = {
  'A file is being sent': 'file',
  'A break, pulse, hang-up or reset': 'reset',
  'A transfer, detection or check': 'transfer',
  'A client has the line': 'client',
  'Released for a task': 'task',
  'Released by you': 'user',
} as const;
const ACTIONS = {
  Send: 'send',
  'Send a file': 'sendFile',
  'Change a setting in its turn, or drain': 'set',
  'Change a setting or a line at once, or flush': 'setAtOnce',
  'Send a break, pulse, hang up or reset': 'reset',
  'Start a transfer, detection or check': 'transfer',
  'Take the line, as a client': 'borrow',
  'Cancel sending, or resume output': 'cancel',
  'Release the port': 'release',
  'Resume the port': 'resume',
  'Open the same device in another session': 'open',
} as const;

function whoMay(owner, action) {
  const roles = ROLES.filter((role) => allows(owner, role, action));
  if (roles.length === ROLES.length) return 'anybody';
  const names = roles.map((role) => `${role}s`).join(', ');
  return names.replace('persons, scripts', 'you') || 'nobody';
}

test("the manual's table of who may do what is the session's own", () => {
  const [, section = ''] = readFileSync('docs/sessions.md', 'utf8').split(/^## Who may do what$/m);
  const lines = section.split('\n## ')[0]!.split('\n');
  const rows = lines.filter((line) => /^\| \w/.test(line)).map((line) => line.split(/ *\| */).slice(1, -1));
  expect(rows).toEqual([
    ['Action', ...Object.keys(OWNERS)],
    ...Object.entries(ACTIONS).map(([label, action]) => [
      label,
      ...Object.values(OWNERS).map((owner) => whoMay(owner, action)),
    ]),
  ]);
});
