import { writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { startSession } from '../../support/headless-session';

const LONGEST_TEST_MS = 45_000;
const tests = new Map<string, () => Promise<void>>();
let cleanUps: (() => unknown)[] = [];

export const test = (name: string, body: () => Promise<void>) => void tests.set(name, body);
export const afterTest = (cleanUp: () => unknown) => void cleanUps.unshift(cleanUp);

export async function openSession(profile) {
  const opened = await startSession(profile);
  afterTest(opened.dispose);
  return opened;
}

async function runTest(body: () => Promise<void>) {
  cleanUps = [];
  try {
    await body();
  } finally {
    for (const cleanUp of cleanUps) await cleanUp();
  }
}

export async function runTests(filter: string) {
  const print = (line: string) => writeSync(1, `${line}\n`);
  const chosen = [...tests].filter(([name]) => name.includes(filter));
  if (chosen.length === 0) print(`not ok some test matches "${filter}"`);
  for (const [name, body] of chosen) {
    const [started, limit] = [performance.now(), new AbortController()];
    const hung = sleep(LONGEST_TEST_MS, new Error('It did not end.'), limit).then((error) => Promise.reject(error));
    await Promise.race([runTest(body), hung]).then(
      () => print(`ok ${name} (${Math.round(performance.now() - started)} ms)`),
      (error) => print(`not ok ${name}\n${String(error.stack).slice(0, 2000).replace(/^/gm, '    ')}`),
    );
    limit.abort();
  }
  print('end');
}
