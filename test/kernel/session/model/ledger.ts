import { expect } from 'vitest';

/** What is sent in one run is told apart by its filling, from this byte on. XMODEM's own bytes are all outside. */
const FIRST_FILLING = 0x81;
const LAST_FILLING = 0xfd;

export interface Request {
  readonly what: string;
  readonly began: number;
  ended?: number;
  error?: Error;
  /** A reload came while it was under way, so it may or may not have been remembered. */
  isInDoubt?: boolean;
}

/** Every request of a run, with how it ended, and what must follow from that. It knows nothing of the product. */
export class Ledger {
  private clock = 0;
  private readonly requests: Request[] = [];
  private readonly payloads: { request: Request; size: number; isTransfer: boolean }[] = [];
  private readonly settings: { request: Request; values: object; keepsOrder: boolean }[] = [];

  get unsettled() {
    return this.requests.filter(({ ended }) => ended === undefined).map(({ what }) => what);
  }

  get errors() {
    return this.requests.flatMap(({ what, error }) => (error ? `${what}: ${error.message}` : []));
  }

  doubtWhatIsUnsettled() {
    for (const request of this.requests) request.isInDoubt ||= request.ended === undefined;
  }

  track(what: string, promise: Promise<unknown>) {
    const request: Request = { what, began: ++this.clock };
    this.requests.push(request);
    void promise.catch((error) => (request.error = error)).then(() => (request.ended = ++this.clock));
    return request;
  }

  send(what: string, size: number, send: (bytes: Buffer) => Promise<unknown>) {
    const request = this.track(what, send(Buffer.alloc(size, FIRST_FILLING + this.payloads.length)));
    this.payloads.push({ request, size, isTransfer: what === 'transfer' });
  }

  /** Changes that keep their order take effect in the order of their calls, however long each waits. */
  set(what: string, values: object, promise: Promise<unknown>, { keepsOrder = false } = {}) {
    this.settings.push({ request: this.track(what, promise), values, keepsOrder });
  }

  /** The values that a field may have at rest: one, unless changes of it overlapped. */
  allowed(field: string) {
    const held = this.settings.filter(({ request, values }) => !request.error && field in values);
    const supersedes = (later, earlier) =>
      !later.request.isInDoubt &&
      later.request.began > (later.keepsOrder && earlier.keepsOrder ? earlier.request.began : earlier.request.ended);
    return held.filter((one) => !held.some((other) => supersedes(other, one))).map(({ values }) => values[field]);
  }

  /** Accepted bytes came once, in order and in one piece. Of a request that failed, at most a beginning came. */
  checkHeard(heard: Buffer) {
    const runs: { index: number; at: number; length: number }[] = [];
    heard.forEach((byte, at) => {
      if (byte < FIRST_FILLING || byte > LAST_FILLING) return;
      const last = runs.at(-1);
      if (last && last.at + last.length === at && last.index === byte - FIRST_FILLING) last.length++;
      else runs.push({ index: byte - FIRST_FILLING, at, length: 1 });
    });
    const indexes = runs.map(({ index }) => index);
    expect(indexes, 'each in one piece').toEqual([...new Set(indexes)]);
    // A transfer takes its place only when it has looked at its file.
    const queued = indexes.filter((index) => !this.payloads[index]!.isTransfer);
    expect(queued, 'in order').toEqual(queued.toSorted((a, b) => a - b));

    this.payloads.forEach(({ request, size, isTransfer }, index) => {
      const run = runs.find((candidate) => candidate.index === index);
      if (request.error) return expect(run?.length ?? 0).toBeLessThanOrEqual(size);
      expect(run?.length, `all of ${request.what} ${index}`).toBe(size);
      if (!isTransfer) return;
      const around = [...heard.subarray(run!.at - 3, run!.at), heard[run!.at + size + 1]];
      expect(around, 'nothing but the protocol around a block').toEqual([0x01, 0x01, 0xfe, 0x04]);
    });
    return this.payloads.filter(({ request }) => !request.error).length;
  }
}
