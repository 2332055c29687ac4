import './guest-only';
import { test } from 'node:test';

/** It only turns a hang into a failure. */
const TIMEOUT_MS = 120_000;
const filter = new RegExp(process.env.UART_FILTER ?? '', 'i');
let cleanups: (() => unknown)[] = [];

/** Runs when the current test has ended, the latest first. */
export function afterTest(cleanup: () => unknown) {
  cleanups.unshift(cleanup);
}

async function cleanUp() {
  const due = cleanups;
  cleanups = [];
  const errors: unknown[] = [];
  for (const cleanup of due) {
    try {
      await cleanup();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors[0];
}

/** Returns how to declare a test in an area. Those that the filter leaves out are not declared at all. */
export function suite(area: string) {
  return (name: string, body: () => Promise<unknown>) => {
    if (!filter.test(`${area}: ${name}`)) return;
    void test(`${area}: ${name}`, { timeout: TIMEOUT_MS }, async (context) => {
      context.after(cleanUp, { timeout: TIMEOUT_MS / 3 });
      await body();
    });
  };
}
