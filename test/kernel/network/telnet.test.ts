import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DO, DONT, escapeData, TelnetDecoder, WILL, WONT } from '../../../src/ports/network/telnet';
import { TelnetOptions } from '../../../src/ports/network/telnet-options';

function decode(stream: number[], sizes: number[]) {
  const events: unknown[] = [];
  const decoder = new TelnetDecoder({
    data: (bytes) => events.push(...bytes),
    negotiation: (verb, option) => events.push({ verb, option }),
    subnegotiation: (body) => events.push(body),
    unended: () => events.push('unended'),
  });
  const rest = [...stream];
  for (let turn = 0; rest.length > 0; turn++) decoder.push(Buffer.from(rest.splice(0, sizes[turn % sizes.length])));
  return events;
}

const doubled = (bytes) => bytes.flatMap((byte) => (byte === 255 ? [255, 255] : byte));
const byte = fc.oneof(fc.constantFrom(255, 250, 240, 13, 0), fc.nat(255));
const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });

test('data and commands come out as they went in, however the stream is split', () => {
  const piece = fc.oneof(
    fc.array(byte).map((data) => ({ sent: [...escapeData(Buffer.from(data))], events: data })),
    fc.array(byte).map((body) => ({ sent: [255, 250, ...doubled(body), 255, 240], events: [body] })),
    fc
      .record({ verb: fc.constantFrom(WILL, WONT, DO, DONT), option: byte })
      .map(({ verb, option }) => ({ sent: [255, verb, option], events: [{ verb, option }] })),
    fc.constant({ sent: [255, 241], events: [] }),
  );
  const property = fc.property(fc.array(piece), sizes, (pieces, split) => {
    const stream = pieces.flatMap(({ sent }) => sent);
    expect(decode(stream, split)).toEqual(pieces.flatMap<unknown>(({ events }) => events));
  });
  fc.assert(property, { numRuns: 1000 });
});

test('noise decodes the same however it is split', () => {
  const property = fc.property(fc.array(byte, { size: 'medium' }), sizes, (noise, split) => {
    expect(decode(noise, split)).toEqual(decode(noise, [noise.length]));
  });
  fc.assert(property, { numRuns: 1000 });
});

test('answers requests for a change, declines what it does not know, and never answers an answer', () => {
  const sent: number[][] = [];
  const options = new TelnetOptions((bytes) => sent.push([...bytes.subarray(1)]));
  const replyTo = (verb, option) => ((sent.length = 0), options.receive(verb, option), sent.flat());
  options.offer();
  expect([replyTo(DO, 0), replyTo(DO, 0), replyTo(WONT, 3), replyTo(DONT, 24)]).toEqual([[], [], [], []]);
  expect(replyTo(WILL, 44)).toEqual([DO, 44]);
  expect(replyTo(WILL, 1)).toEqual([DONT, 1]);
  expect(replyTo(DO, 24)).toEqual([WONT, 24]);
  expect(replyTo(DONT, 0)).toEqual([WONT, 0]);
});
