import { once } from 'node:events';
import { connect } from 'node:net';
import { expect } from 'vitest';
import type { Assembly } from '../../../../src/engine';
import { Startup } from '../../../../src/engine/startup';
import { Toolbox } from '../../../../src/features/agents/tools';
import { Uploads } from '../../../../src/features/flashing/uploads';
import { textOf } from '../../../../src/features/sharing/address';
import sharing from '../../../../src/features/sharing/feature';
import { Cursor } from '../../../../src/record/cursor';
import { isDeviceOutput, isFromWire, type Entry } from '../../../../src/record/entries';
import { headlessEngine } from '../../../support/headless-host';

export const pingsIn = (text: string) => text.match(/ping \d+;/g) ?? [];
const bytesOf = (entries) => Buffer.concat(entries.map(({ bytes }) => bytes));

/** Reads one session's record in three ways: as it comes, at its own pace, and as the items of the live Reading. */
class Witness {
  readonly present: Entry[] = [];
  private readonly past: Entry[] = [];
  private readonly passages: Entry[] = [];
  private readonly cursor: Cursor;
  private readonly firstSequence: number;

  constructor({ session }: Assembly) {
    this.cursor = new Cursor(session.record);
    this.firstSequence = session.record.sequence + 1;
    session.record.onEntry((entry) => this.present.push(entry));
    session.reading.onItem((item) => item.kind === 'passage' && this.passages.push(item as never));
  }

  get wire() {
    return bytesOf(this.present.filter(isFromWire));
  }

  get output() {
    return bytesOf(this.present.filter(isDeviceOutput)).toString('latin1');
  }

  readOn() {
    this.past.push(...this.cursor.next());
  }

  check() {
    while (!this.cursor.isAtEnd) this.readOn();
    const spelled = (entry) =>
      JSON.stringify({ ...entry, bytes: entry.bytes && Buffer.from(entry.bytes).toString('base64') });
    const past = this.past.filter(({ sequence }) => sequence >= this.firstSequence);
    expect(past.map(spelled), 'the past').toEqual(this.present.map(spelled));
    const brief = ({ direction, time, bytes }) => `${direction} ${time} ${bytes.length}`;
    const console = this.present.filter((entry) => entry.kind === 'data' && entry.whose !== 'transfer');
    expect(this.passages.map(brief as never), 'the Reading').toEqual(console.map(brief as never));
  }
}

/** One life of an engine with the sessions "board" and "neighbour". The next one with the same host is a reload. */
export async function openWindow(host, boardEndpoint, watchBoard: (assembly: Assembly) => void) {
  const witnesses = new Map<string, Witness>();
  const { engine, messages } = headlessEngine(host, (assembly) => {
    witnesses.set(assembly.session.name, new Witness(assembly));
    if (assembly.session.name === 'board') watchBoard(assembly);
  });
  const endpointFor = engine.endpointFor.bind(engine);
  engine.endpointFor = async (target, identity) => {
    const usual = await endpointFor(target, identity);
    return usual.label.endsWith('board') ? boardEndpoint : usual;
  };
  const startup = new Startup(engine);
  await startup.run();
  const [board, neighbour] = ['board', 'neighbour'].map((name) =>
    engine.all.find(({ session }) => session.name === name)!,
  );
  const uploads = new Uploads(engine);
  return {
    engine,
    messages,
    uploads,
    toolbox: new Toolbox(engine),
    board: { assembly: board!, witness: witnesses.get('board')! },
    neighbour: { assembly: neighbour!, witness: witnesses.get('neighbour')! },
    async close() {
      startup.dispose();
      uploads.dispose();
      await Promise.all(engine.all.map((assembly) => assembly.remove()));
    },
  };
}

/** Resolves to a client of the session's share, if it still has one. */
export async function dialShare(assembly: Assembly) {
  const { shares } = assembly.partOf(sharing);
  await shares.settled();
  const [address] = shares.addresses;
  if (!address) return undefined;
  const socket = connect(Number(new URL(textOf(address)).port), '127.0.0.1').setNoDelay();
  const client = { socket, heard: '' };
  socket.on('data', (bytes) => (client.heard += bytes.toString('latin1'))).on('error', () => undefined);
  await once(socket, 'connect').catch(() => undefined);
  return client;
}
