import { defineConfig } from 'vitest/config';

const project = (name, folder, options) => ({ test: { name, include: [`test/${folder}/**/*.test.ts`], ...options } });

export default defineConfig({
  test: {
    projects: [
      project('unit', 'unit', { testTimeout: 60_000 }),
      // Processes, not threads: serialport's poller is silent in a worker.
      project('kernel', 'kernel', { pool: 'forks', testTimeout: 60_000 }),
      project('ui', 'vscode/ui', { pool: 'forks', fileParallelism: false, testTimeout: 120_000, hookTimeout: 180_000 }),
    ],
  },
});
