import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';

const TURNS = 200;
const readCalls = () => Number(/syscr: (\d+)/.exec(readFileSync('/proc/self/io', 'utf8'))![1]);

async function callsInOneStretch() {
  const before = readCalls();
  for (let turn = 0; turn < TURNS; turn++) await nextTurn();
  return readCalls() - before;
}

/**
 * A reader that spins makes a call in every turn of the event loop. Counting turns keeps the clock out of it.
 * The count also takes in other threads and children that have ended, so the quietest of three stretches decides.
 */
export async function assertIdle() {
  const calls = Math.min(await callsInOneStretch(), await callsInOneStretch(), await callsInOneStretch());
  assert.ok(calls < TURNS / 4, `${calls} reads in ${TURNS} turns with nothing to read.`);
}
