import { isDeepStrictEqual } from 'node:util';
import type { Annotations } from './annotations';
import { FIRST_CONDITIONS, type Conditions, type Data, type Entry } from './entries';
import { ErrorMarks } from './error-marks';
import { Frame } from './frames/frame';
import { Framer, wireOf } from './frames/framer';
import { Passage, SLICE_BYTES, type Item } from './items';

export interface ReadingSettings {
  /** These hold throughout, whatever the record says of them. */
  readonly fixed?: Partial<Conditions>;
  readonly annotations?: Annotations;
}

/** Turns entries into text, frames and annotations. It has no clock, so it runs alike over the present and the past. */
export class Reading {
  conditions = FIRST_CONDITIONS;
  private framer: Framer | undefined;
  private marks: ErrorMarks | undefined;
  private frames: Frame[] = [];
  private frameBytes = 0;

  constructor(
    private readonly tell: (item: Item) => void,
    private readonly settings: ReadingSettings = {},
  ) {
    this.change(FIRST_CONDITIONS);
  }

  /** When `finishFrames` is next due, if nothing comes. */
  get deadline(): number | undefined {
    return this.framer?.deadline;
  }

  add(entry: Entry): void {
    if (entry.kind === 'change') return entry.conditions && this.change(entry.conditions);
    if (entry.kind === 'data') return entry.whose === 'transfer' ? undefined : this.addData(entry);
    if (entry.kind === 'boundary') {
      this.finishFrames();
      this.marks &&= new ErrorMarks();
    }
    this.tell(entry);
  }

  /** Gives up on the frames that have waited long enough by `time` for their rest. */
  finishFrames(time?: number): void {
    this.framer?.finish(time);
    this.tellFrames();
  }

  private change(recorded: Conditions): void {
    const conditions = { ...recorded, ...this.settings.fixed };
    const { frames, marksErrors } = conditions;
    if (!isDeepStrictEqual(frames, this.conditions.frames)) {
      this.finishFrames();
      const wire = wireOf(() => this.conditions);
      this.framer =
        frames &&
        new Framer(frames, wire, (direction, framing) => (kind, bytes, start, end, time) => {
          const isFrame = kind === 'frame' || kind === 'explained';
          const meaning = isFrame ? framing.interpret(bytes, start, end, kind === 'frame') : { verdict: kind };
          this.addFrame(new Frame(direction, time, bytes, start, end, meaning));
        });
    }
    this.marks = marksErrors ? (this.marks ?? new ErrorMarks()) : undefined;
    this.conditions = conditions;
  }

  private addData(entry: Data): void {
    const { bytes } = entry;
    let start = 0;
    for (const { bytesAfter, annotation } of this.settings.annotations?.of(entry) ?? []) {
      // The oldest entry that is kept can lack its beginning.
      const end = bytes.length - bytesAfter;
      if (end <= start) continue;
      this.addWithoutMarks(bytes.subarray(start, end), entry);
      this.tell(annotation);
      start = end;
    }
    if (start < bytes.length) this.addWithoutMarks(start === 0 ? bytes : bytes.subarray(start), entry);
  }

  private addWithoutMarks(bytes: Uint8Array, entry: Data): void {
    if (!this.marks || entry.direction === 'sent') return this.addBytes(bytes, entry);
    for (const part of this.marks.split(bytes))
      if ('label' in part) this.addFault(part.label, entry);
      else this.addBytes(part, entry);
  }

  private addFault(text: string, entry: Data): void {
    const standIn = new Passage(Uint8Array.of(0xff), entry, this.conditions);
    this.tell({ kind: 'fault', cause: 'damage', text, time: entry.time, standIn });
  }

  private addBytes(bytes: Uint8Array, entry: Data): void {
    const passage = new Passage(bytes, entry, this.conditions);
    this.tell(passage);
    this.framer?.add(passage);
    this.tellFrames();
  }

  private addFrame(frame: Frame): void {
    this.frames.push(frame);
    this.frameBytes += frame.length;
    if (this.frameBytes >= SLICE_BYTES) this.tellFrames();
  }

  private tellFrames(): void {
    const { frames, frameBytes } = this;
    if (frames.length === 0) return;
    this.frames = [];
    this.frameBytes = 0;
    this.tell({ kind: 'frames', frames, byteCount: frameBytes });
  }
}
