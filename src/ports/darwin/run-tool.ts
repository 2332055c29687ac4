import { execFile } from 'node:child_process';

export interface ToolResult {
  /** What it printed, even if it then failed. */
  readonly output: string;
  readonly failed: boolean;
}

export function runTool(file: string, ...words: string[]): Promise<ToolResult> {
  return new Promise((resolve) => {
    execFile(file, words, { timeout: 5000, maxBuffer: 64 * 1024 * 1024 }, (error, output) =>
      resolve({ output, failed: error !== null }),
    );
  });
}
