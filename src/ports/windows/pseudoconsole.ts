import { randomUUID } from 'node:crypto';
import { PortError } from '../errors';
import { STRUCTS, WIN } from './headers';
import { demand, readHandle, type Win32 } from './win32';

const PIPE_BYTES = 64 * 1024;
const LARGEST_COORD = 0x7fff;

function coord(columns: number, rows: number): number {
  const clamp = (cells: number) => Math.min(Math.max(cells, 1), LARGEST_COORD);
  return clamp(columns) | (clamp(rows) << 16);
}

/** A ConPTY, and our ends of its two pipes. */
export class Pseudoconsole {
  readonly input: number;
  readonly output: number;
  private readonly handle: number;
  private hangingUp: Promise<unknown> | undefined;

  constructor(private readonly win32: Win32) {
    const opened: number[] = [];
    const keep = (handle: number) => (opened.push(handle), handle);
    // Named pipes, because anonymous ones cannot be overlapped.
    const pipe = (ourAccess: number, theirAccess: number) => {
      const name = `\\\\.\\pipe\\serial-tty-${randomUUID()}`;
      const mode = ourAccess | WIN.FILE_FLAG_OVERLAPPED | WIN.FILE_FLAG_FIRST_PIPE_INSTANCE;
      const values = [name, mode, WIN.PIPE_REJECT_REMOTE_CLIENTS, 1, PIPE_BYTES, PIPE_BYTES, 0, null];
      const ours = keep(demand('create a pipe', win32.callNow('CreateNamedPipeW', ...values)));
      const theirs = win32.callNow('CreateFileW', name, theirAccess, 0, null, WIN.OPEN_EXISTING, 0, 0);
      return { ours, theirs: keep(demand('open a pipe', theirs)) };
    };
    let kept: number[] = [];
    try {
      const keys = pipe(WIN.PIPE_ACCESS_OUTBOUND, WIN.GENERIC_READ);
      const screen = pipe(WIN.PIPE_ACCESS_INBOUND, WIN.GENERIC_WRITE);
      const created = Buffer.alloc(8);
      const { value } = win32.callNow('CreatePseudoConsole', coord(80, 24), keys.theirs, screen.theirs, 0, created);
      if (value < 0) throw new PortError(`Cannot create a pseudoconsole: error 0x${(value >>> 0).toString(16)}.`);
      [this.input, this.output, this.handle] = [keys.ours, screen.ours, readHandle(created)];
      kept = [keys.ours, screen.ours];
    } finally {
      // The console has its own copies. Ours would keep the output from ever ending.
      for (const handle of opened.filter((handle) => !kept.includes(handle))) win32.callNow('CloseHandle', handle);
    }
  }

  resize(columns: number, rows: number): void {
    if (!this.hangingUp) this.win32.callNow('ResizePseudoConsole', this.handle, coord(columns, rows));
  }

  /** Lends the STARTUPINFOEXW that attaches a new process to this console. */
  async withStartupInfo<T>(use: (startupInfo: Buffer) => Promise<T>): Promise<T> {
    const { win32 } = this;
    const size = Buffer.alloc(8);
    win32.callNow('InitializeProcThreadAttributeList', null, 1, 0, size);
    const list = Buffer.alloc(size.readUInt32LE());
    demand('prepare a process', win32.callNow('InitializeProcThreadAttributeList', list, 1, 0, size));
    try {
      const values = [list, 0, WIN.PROC_THREAD_ATTRIBUTE_PSEUDOCONSOLE, this.handle, 8, null, null];
      demand('prepare a process', win32.callNow('UpdateProcThreadAttribute', ...values));
      const layout = STRUCTS.STARTUPINFOEXW;
      const info = Buffer.alloc(layout.size);
      info.writeUInt32LE(layout.size, layout['StartupInfo.cb']);
      // With no handles given. Otherwise the program would write to the extension host's own, redirected output.
      info.writeUInt32LE(WIN.STARTF_USESTDHANDLES, layout['StartupInfo.dwFlags']);
      info.writeBigUInt64LE(win32.addressOf(list), layout.lpAttributeList);
      return await use(info);
    } finally {
      win32.callNow('DeleteProcThreadAttributeList', list);
    }
  }

  /** Tells the programs that their console is closing. Its output ends after the last frame has been read. */
  hangUp(): Promise<unknown> {
    return (this.hangingUp ??= this.win32.call('ClosePseudoConsole', this.handle));
  }

  /** The pipes go first: before Windows 11 24H2, closing waits for somebody to read that last frame. */
  async close(): Promise<void> {
    for (const pipe of [this.input, this.output]) this.win32.callNow('CloseHandle', pipe);
    await this.hangUp();
  }
}
