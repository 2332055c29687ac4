import { existsSync, lstatSync, readFileSync, readlinkSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FarEnd } from '../../support/far-end';
import { memoryStore } from '../../support/headless-host';
import { openSession, scratchFolder } from '../../support/session';

const newPath = () => join(scratchFolder(), 'ttyV0');

test('survives other software closing and reopening it', async () => {
  const path = join(scratchFolder(), 'new folder', 'ttyV0');
  const { session, type, shows } = await openSession({ virtual: path });
  for (const word of ['first', 'second', 'third']) {
    const other = FarEnd.open(path);
    await other.send(`${word}\n`);
    await shows(word);
    type(word);
    expect(await other.receiveLike(word)).toBe(word);
    other.close();
  }
  expect(session.state).toBe('connected');
  await session.close();
  expect(lstatSync(path, { throwIfNoEntry: false })).toBeUndefined();
});

test('shows the speed that the other side asked for, with no data sent', async () => {
  const path = newPath();
  const { session, shows } = await openSession({ virtual: path });
  const other = FarEnd.open(path);
  other.stty('9600', 'cstopb');
  await shows('The other side set 9600 8N2.');
  expect(session.condition).toBe('9600 8N2');
  other.close();
});

test("never replaces a file, or somebody else's link", async () => {
  const [file, link] = [newPath(), newPath()];
  writeFileSync(file, 'precious');
  symlinkSync('/dev/pts/9999', link);
  for (const virtual of [file, link])
    await expect(openSession({ virtual })).rejects.toThrow('something else has that name');
  expect([readFileSync(file, 'utf8'), readlinkSync(link)]).toEqual(['precious', '/dev/pts/9999']);
});

test('never removes what has taken the place of its link', async () => {
  const path = newPath();
  const { session } = await openSession({ virtual: path });
  rmSync(path);
  writeFileSync(path, 'precious');
  await session.close();
  expect(readFileSync(path, 'utf8')).toBe('precious');
});

test('replaces its own link from a window that crashed, but not that of one that lives', async () => {
  const [path, userState] = [newPath(), memoryStore()];
  await openSession({ virtual: path }, { userState });
  await expect(openSession({ virtual: path }, { userState })).rejects.toThrow('is the virtual port of another session');

  const stamp = userState.get('virtualLinks')[path];
  await userState.update('virtualLinks', { [path]: { ...stamp, pid: 2 ** 22 + 1 } });
  const before = readlinkSync(path);
  await openSession({ virtual: path }, { userState });
  expect(readlinkSync(path)).not.toBe(before);
  expect(existsSync(path)).toBe(true);
});
