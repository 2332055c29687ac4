import { Backlog } from '../base/backlog';
import type { LineDiscipline } from '../discipline';
import { byteCountOf, type Item } from '../record/items';
import type { Slice } from '../text/traffic';
import type { PaneWriter } from './pane-writer';
import type { Renderer } from './renderer';
import type { Screen } from './screen';

/** With what is in flight, about what a pane can show in half a second. */
const MOST_BACKLOG = 1024 * 1024;
/** A program is made to wait long before this, which has room for all that the reader thread may hold of it. */
const MOST_PROGRAM_BACKLOG = 12 * 1024 * 1024;
/** The event loop is given back after this long. */
const TURN_MS = 4;
/** How long a line that keeps growing may be kept back. */
const LONGEST_HOLD_MS = 300;

type Content =
  | Extract<Item, { kind: 'frames' | 'annotation' | 'fault' }>
  | { readonly kind: 'text'; readonly slice: Slice }
  | { readonly kind: 'notice'; readonly text: string }
  | { readonly kind: 'new view' };

/** It is shown in the view that was chosen when it came, since another may have no way to show it. */
interface Waiting {
  readonly content: Content;
  readonly renderer: Renderer | undefined;
  readonly byteCount: number;
}

/** The way from the record to the screen, at the screen's pace. A pane that falls behind skips to the present. */
export class PaneOutput {
  columns = 80;
  private readonly backlog: Backlog<Waiting>;
  private renderer: Renderer | undefined;
  private nextTurn: NodeJS.Immediate | undefined;
  private holding: { timer: NodeJS.Timeout; since: number } | undefined;

  constructor(
    private readonly discipline: LineDiscipline,
    private readonly screen: Screen,
    private readonly writer: PaneWriter,
    isWire: boolean,
    private readonly caughtUp: () => void,
  ) {
    this.backlog = new Backlog(isWire ? MOST_BACKLOG : MOST_PROGRAM_BACKLOG, ({ byteCount }) => byteCount);
  }

  get isBehind(): boolean {
    return this.screen.isBehind || this.backlog.entries.length > 0;
  }

  get showsText(): boolean {
    return this.renderer?.showsText ?? true;
  }

  /** It applies to what comes from now on. Without one, bytes go to the screen as they came. */
  setRenderer(renderer: Renderer | undefined): void {
    this.renderer = renderer;
    if (this.backlog.entries.length > 0) this.enqueue({ kind: 'new view' });
    else this.writer.useRenderer(renderer);
  }

  read(item: Item): void {
    const { renderer } = this;
    switch (item.kind) {
      case 'note':
        return this.notice(item.text);
      case 'boundary':
        return item.cause === 'missing' ? this.notice(item.text ?? '') : undefined;
      case 'passage':
        if (item.isFramed || (item.direction === 'sent' && !renderer?.isDump)) return;
        if (!renderer && !this.isBehind) return this.writer.showText(item);
        this.enqueueText(renderer ? item.slices : [item]);
        break;
      case 'annotation':
        if (renderer?.isDump) return;
        void item.known.then(() => this.catchUp());
        return this.enqueue(item);
      default:
        this.enqueue(item, byteCountOf(item));
    }
    this.catchUp();
  }

  notice(text: string): void {
    if (this.isBehind) this.enqueue({ kind: 'notice', text });
    else this.writer.showNotice(text);
  }

  catchUp(): void {
    if (this.nextTurn) return;
    const deadline = performance.now() + TURN_MS;
    while (!this.screen.isBehind && !this.isHeldByUs) {
      const skipped = this.backlog.takeSkipped();
      if (skipped > 0)
        this.writer.showNotice(`Skipped ${skipped.toLocaleString('en')} bytes to keep up. A log would have them all.`);
      const [next] = this.backlog.entries;
      if (!next) return this.caughtUp();
      // What follows an annotation waits for its rows, unless its line is among what was skipped.
      const annotation = next.content.kind === 'annotation' ? next.content : undefined;
      if (annotation && !annotation.rows && skipped === 0) return;
      this.backlog.take();
      if (!annotation || skipped === 0) this.show(next);
      if (performance.now() < deadline) continue;
      this.nextTurn = setImmediate(() => {
        this.nextTurn = undefined;
        this.catchUp();
      });
      return;
    }
  }

  clear(): void {
    this.backlog.clear();
    if (this.writer.renderer !== this.renderer) this.writer.useRenderer(this.renderer);
    this.writer.clear();
    this.catchUp();
  }

  dispose(): void {
    this.backlog.clear();
    clearImmediate(this.nextTurn);
    clearTimeout(this.holding?.timer);
  }

  /** A hex dump that goes around the discipline must still stop for ^S. */
  private get isHeldByUs(): boolean {
    return this.writer.renderer?.isDump === true && this.discipline.outputHeld;
  }

  private enqueue(content: Content, byteCount = 0): void {
    this.backlog.add({ content, renderer: this.renderer, byteCount });
  }

  /** A pane that is behind cuts its own lines: those that other readers share can be many times the size of their bytes. */
  private enqueueText(slices: readonly Slice[]): void {
    const { isBehind } = this;
    for (const slice of slices) {
      const { direction, bytes, time } = slice;
      this.enqueue({ kind: 'text', slice: isBehind ? { direction, bytes, time } : slice }, bytes.length);
    }
  }

  private show({ content, renderer }: Waiting): void {
    const { writer } = this;
    if (renderer !== writer.renderer) writer.useRenderer(renderer);
    if (content.kind === 'notice') writer.showNotice(content.text);
    else if (content.kind === 'annotation') writer.showRows(content.rows ?? []);
    else if (content.kind === 'frames') writer.showFrames(content.frames);
    else if (content.kind === 'fault') writer.showFault(content.text);
    else if (content.kind === 'text') {
      writer.showText(content.slice);
      if (this.backlog.entries[0]?.content.kind !== 'text') this.releaseLater();
    }
  }

  private releaseLater(): void {
    const since = this.holding?.since ?? performance.now();
    clearTimeout(this.holding?.timer);
    this.holding = undefined;
    const patience = this.writer.renderer?.patience;
    if (patience === undefined) return;
    const release = () => {
      this.holding = undefined;
      this.writer.showHeldText();
      this.releaseLater();
    };
    // The rest may be here already, waiting for the screen.
    const releaseIfQuiet = () => this.backlog.entries.length === 0 && release();
    if (patience < LONGEST_HOLD_MS && performance.now() - since > LONGEST_HOLD_MS) release();
    else this.holding = { since, timer: setTimeout(releaseIfQuiet, patience) };
  }
}
