import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';

// A shell runs a pending trap before its next command, so the answer to a question follows every earlier signal.
const SCRIPT = `
exec 3<>"$1"
for name in INT QUIT TSTP; do trap "echo SIG$name; interrupted=yes" $name; done
while interrupted=; read -r question && echo end || [ "$interrupted" ]; do :; done
`;

/** The foreground process of a pty, which tells what signals it was sent. */
export class SignalWitness {
  private readonly shell;
  private readonly exit;
  private readonly lines: AsyncIterator<string>;

  private constructor(path: string) {
    // Detached, it leads a new session, and the first terminal that it opens becomes its controlling one.
    this.shell = spawn('sh', ['-c', SCRIPT, 'witness', path], { detached: true, stdio: ['pipe', 'pipe', 'inherit'] });
    this.exit = once(this.shell, 'exit');
    this.lines = createInterface({ input: this.shell.stdout })[Symbol.asyncIterator]();
  }

  static async start(path: string): Promise<SignalWitness> {
    const witness = new SignalWitness(path);
    await witness.takeSignals();
    return witness;
  }

  async takeSignals(): Promise<string[]> {
    this.shell.stdin.write('\n');
    const signals: string[] = [];
    for (;;) {
      const line = await this.lines.next();
      if (line.done) throw new Error('The signal witness has exited.');
      if (line.value === 'end') return signals;
      signals.push(line.value);
    }
  }

  async stop(): Promise<void> {
    this.shell.stdin.end();
    await this.exit;
  }
}
