import { writeFileSync } from 'node:fs';
import Mocha from 'mocha';

/** Takes functions that load the test files, which must not run before mocha's globals exist. */
export async function run(loaders) {
  const mocha = new Mocha({ timeout: 120_000, color: false, failZero: true, forbidPending: true });
  if (process.env.SERIAL_TTY_TEST_GREP) mocha.grep(new RegExp(process.env.SERIAL_TTY_TEST_GREP));
  mocha.suite.emit('pre-require', globalThis, 'suite', mocha);
  for (const load of loaders) load();
  const failures = await new Promise<number>((resolve) => mocha.run(resolve));
  if (failures > 0) throw new Error(`${failures} in-host tests failed.`);
  writeFileSync(process.env.SERIAL_TTY_TEST_MARKER!, '');
}
