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

interface Pipe {
  readonly ours: number;
  readonly theirs: number;
}

/** A named pipe, because an anonymous one cannot be overlapped. */
function createPipe(win32: Win32, ourAccess: number, theirAccess: number): Pipe {
  const name = `\\\\.\\pipe\\serial-tty-${randomUUID()}`;
  const mode = ourAccess | WIN.FILE_FLAG_OVERLAPPED | WIN.FILE_FLAG_FIRST_PIPE_INSTANCE;
  const values = [name, mode, WIN.PIPE_REJECT_REMOTE_CLIENTS, 1, PIPE_BYTES, PIPE_BYTES, 0, null];
  const ours = demand('create a pipe', win32.callNow('CreateNamedPipeW', ...values));
  const theirs = win32.callNow('CreateFileW', name, theirAccess, 0, null, WIN.OPEN_EXISTING, 0, 0);
  if (theirs.value === WIN.INVALID_HANDLE_VALUE) win32.callNow('CloseHandle', ours);
  return { ours, theirs: demand('open a pipe', theirs) };
}

/** A ConPTY, and our ends of its two pipes. The console itself is made last, so that it starts at the pane's size. */
export class Pseudoconsole {
  readonly input: number;
  readonly output: number;
  private readonly theirEnds: number[];
  private size = coord(80, 24);
  private handle: number | undefined;
  private hangingUp: Promise<unknown> | undefined;

  constructor(private readonly win32: Win32) {
    const keys = createPipe(win32, WIN.PIPE_ACCESS_OUTBOUND, WIN.GENERIC_READ);
    const screen = createPipe(win32, WIN.PIPE_ACCESS_INBOUND, WIN.GENERIC_WRITE);
    this.input = keys.ours;
    this.output = screen.ours;
    this.theirEnds = [keys.theirs, screen.theirs];
  }

  resize(columns: number, rows: number): void {
    this.size = coord(columns, rows);
    if (this.handle !== undefined && !this.hangingUp) this.win32.callNow('ResizePseudoConsole', this.handle, this.size);
  }

  private async create(): Promise<number> {
    const created = Buffer.alloc(8);
    const { value } = await this.win32.call('CreatePseudoConsole', this.size, ...this.theirEnds, 0, created);
    // The console has its own copies. Ours would keep the output from ever ending.
    this.closeAll(this.theirEnds.splice(0));
    if (value < 0) throw new PortError(`Cannot create a pseudoconsole: error 0x${(value >>> 0).toString(16)}.`);
    this.handle = readHandle(created);
    // The pane may have changed meanwhile.
    this.win32.callNow('ResizePseudoConsole', this.handle, this.size);
    return this.handle;
  }

  private closeAll(handles: readonly number[]): void {
    for (const handle of handles) this.win32.callNow('CloseHandle', handle);
  }

  /** Creates the console, and lends the STARTUPINFOEXW that attaches a new process to it. */
  async withStartupInfo<T>(use: (startupInfo: Buffer) => Promise<T>): Promise<T> {
    const { win32 } = this;
    const handle = await this.create();
    const size = Buffer.alloc(8);
    win32.callNow('InitializeProcThreadAttributeList', null, 1, 0, size);
    const list = Buffer.alloc(size.readUInt32LE());
    demand('prepare a process', win32.callNow('InitializeProcThreadAttributeList', list, 1, 0, size));
    try {
      const values = [list, 0, WIN.PROC_THREAD_ATTRIBUTE_PSEUDOCONSOLE, handle, 8, null, null];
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
  async hangUp(): Promise<void> {
    if (this.handle !== undefined) await (this.hangingUp ??= this.win32.call('ClosePseudoConsole', this.handle));
  }

  /** The pipes go first: before Windows 11 24H2, closing waits for somebody to read that last frame. */
  async close(): Promise<void> {
    this.closeAll([this.input, this.output, ...this.theirEnds.splice(0)]);
    await this.hangUp();
  }
}
