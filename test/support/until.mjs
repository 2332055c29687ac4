import { setTimeout as sleep } from 'node:timers/promises';

/** Resolves to the probe's first truthy result. The limit only turns a hang into a failure. */
export async function until(what, probe, limit = 30_000) {
  const deadline = performance.now() + limit;
  for (let pause = 1; performance.now() < deadline; pause = Math.min(pause * 2, 50)) {
    const result = await probe();
    if (result) return result;
    await sleep(pause);
  }
  throw new Error(`Timed out waiting for ${typeof what === 'function' ? await what() : what}`);
}
