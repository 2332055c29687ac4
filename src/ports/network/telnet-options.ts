import { DO, DONT, negotiation, WILL, WONT } from './telnet';

const [BINARY, SUPPRESS_GO_AHEAD] = [0, 3];
export const COM_PORT = 44;
const WANTED = [BINARY, SUPPRESS_GO_AHEAD, COM_PORT];

/** The options of one direction. One that is not in `states` is off. */
interface Side {
  readonly yes: number;
  readonly no: number;
  readonly states: Map<number, 'asked' | 'on'>;
}

/** Agrees on a transparent line with port control, and declines everything else. */
export class TelnetOptions {
  private readonly ours: Side = { yes: WILL, no: WONT, states: new Map() };
  private readonly theirs: Side = { yes: DO, no: DONT, states: new Map() };

  constructor(private readonly send: (bytes: Uint8Array) => void) {}

  offer(): void {
    for (const option of WANTED) this.ask(this.ours, option);
    for (const option of [BINARY, SUPPRESS_GO_AHEAD]) this.ask(this.theirs, option);
  }

  /** Only a request for a change is answered. Answering an answer would go on for ever. */
  receive(verb: number, option: number): void {
    const { yes, no, states } = verb === DO || verb === DONT ? this.ours : this.theirs;
    const state = states.get(option);
    if (verb === DONT || verb === WONT) {
      states.delete(option);
      if (state === 'on') this.send(negotiation(no, option));
    } else if (WANTED.includes(option)) {
      states.set(option, 'on');
      if (!state) this.send(negotiation(yes, option));
    } else {
      this.send(negotiation(no, option));
    }
  }

  private ask({ yes, states }: Side, option: number): void {
    states.set(option, 'asked');
    this.send(negotiation(yes, option));
  }
}
