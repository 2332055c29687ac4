import { execFile } from 'node:child_process';

/** What a system tool printed, even if it then failed: lsof does so whenever it cannot see some process. */
export function runTool(file: string, ...words: string[]): Promise<string> {
  return new Promise((resolve) => {
    execFile(file, words, { timeout: 5000, maxBuffer: 64 * 1024 * 1024 }, (_error, output) => resolve(output));
  });
}
