import { renameSync, rmSync, symlinkSync, writeSync } from 'node:fs';
import { FarEnd } from '../../../support/far-end';

const [SOH, EOT, ACK, NAK] = [0x01, 0x04, 0x06, 0x15];
const BLOCK_BYTES = 132;

/** A device behind a link. It keeps all that it hears, and plays an XMODEM receiver when told to. */
export class Board {
  far: FarEnd | undefined;
  isReading = true;
  private readonly chunks: Buffer[] = [];
  private blockBytesDue = 0;
  private linesSaid = 0;
  private readonly timer = setInterval(() => this.isReading && this.read(), 1);

  constructor(readonly path: string) {
    this.plug();
  }

  get heard() {
    this.read();
    return Buffer.concat(this.chunks);
  }

  plug() {
    if (this.far) return;
    this.far = FarEnd.create().makeRaw();
    symlinkSync(this.far.path, `${this.path}.new`);
    renameSync(`${this.path}.new`, this.path);
  }

  unplug() {
    this.read();
    rmSync(this.path, { force: true });
    this.far?.close();
    this.far = undefined;
  }

  askForFile() {
    this.read();
    this.blockBytesDue = 0;
    this.say(NAK);
  }

  /** Each line has a number of its own, by which its readers can be compared. */
  talk() {
    if (this.far) writeSync(this.far.fd, `ping ${this.linesSaid++};\n`);
  }

  dispose() {
    clearInterval(this.timer);
    this.unplug();
  }

  private read() {
    const bytes = this.far?.take() ?? Buffer.alloc(0);
    if (bytes.length > 0) this.chunks.push(bytes);
    for (const byte of bytes) {
      if (this.blockBytesDue === 0 && byte === SOH) this.blockBytesDue = BLOCK_BYTES;
      if (this.blockBytesDue > 0 ? --this.blockBytesDue === 0 : byte === EOT) this.say(ACK);
    }
  }

  private say(byte: number) {
    if (this.far) writeSync(this.far.fd, Uint8Array.of(byte));
  }
}
