import fc from 'fast-check';
import { expect, test } from 'vitest';
import { receiveAt } from '../../../../src/ports/demo/uart';
import { ENOUGH_BYTES, LIKELY_SPEEDS, searchSpeeds } from '../../../../src/features/baud/search';

const number = fc.integer({ min: 0, max: 9999 });
const words = (list: string) =>
  fc.array(fc.constantFrom(...list.split(' ')), { minLength: 2, maxLength: 7 }).map((picked) => picked.join(' '));
const hex = number.map((value) => (value * 40503).toString(16).padStart(8, '0'));
const line = (format, ...parts) => fc.tuple(...parts).map((values) => format(...values));

const KINDS = {
  'kernel log': line(
    (t, text) => `[ ${t / 1000}] ${text}\r\n`,
    number,
    words('usb device registered new driver mounted root filesystem clock memory freeing'),
  ),
  'coloured log': line(
    (t, text) => `\x1b[0;32mI (${t}) wifi: ${text}\x1b[0m\n`,
    number,
    words('connected with channel state init auth run retry station'),
  ),
  'columns of numbers': line((a, b, c) => `${a},${-b / 100},${c}\r\n`, number, number, number),
  'one number a line': line((a) => `${a}\r\n`, number),
  NMEA: line(
    (t, a, b) => `$GPGGA,12${t}.00,48${a / 100},N,011${b / 100},E,1,08,0.9,545.4,M,,*47\r\n`,
    number,
    number,
    number,
  ),
  JSON: line((a, b) => `{"id":${a},"temp":${b / 100},"ok":true}\n`, number, number),
  'AT commands': line((text, a) => `AT+${text}\r\n+CSQ: ${a}\r\nOK\r\n`, words('CREG? CSQ CWJAP GMR CIPSEND'), number),
  'register dump': line((a, b) => `PC : 0x${a}  SP : 0x${b.toUpperCase()}\r\n`, hex, hex),
  'UTF-8': line((text, a) => `${text}: ${a}\r\n`, words('温度 湿度 Größe température ошибка'), number),
};
const TRIALS = 6;

/** Each rate hears another stretch of the stream, as it does in time. */
function detect(stream: Buffer, sender: number) {
  let at = 0;
  return searchSpeeds((speed) => {
    const length = Math.min(Math.ceil(ENOUGH_BYTES * Math.max(1, sender / speed)), 2000);
    at = (at + 211) % (stream.length - length);
    return Promise.resolve(receiveAt(stream.subarray(at, at + length), sender, speed).subarray(0, ENOUGH_BYTES));
  });
}

test('on the simulated UART, the right rate is found for at least 95% of every kind of text', async () => {
  const misses: string[] = [];
  for (const [kind, lines] of Object.entries(KINDS)) {
    const before = misses.length;
    for (let seed = 0; seed < TRIALS; seed++) {
      const stream = Buffer.from(fc.sample(lines, { seed, numRuns: 900, unbiased: true }).join(''));
      for (const speed of LIKELY_SPEEDS) {
        // The sender's clock is up to 1.5% off.
        const found = await detect(stream, speed * (1 + (seed - 2.5) * 0.006));
        if (found?.speed !== speed) misses.push(`${kind} at ${speed}: ${found?.speed}`);
      }
    }
    expect(misses.length - before, misses.join('\n')).toBeLessThanOrEqual(0.05 * TRIALS * LIKELY_SPEEDS.length);
  }
  console.log(
    `Simulated baud detection: ${misses.length} misses in ${Object.keys(KINDS).length * TRIALS * LIKELY_SPEEDS.length} trials.`,
  );
});

test('random bytes, a repeated byte and silence give no answer at any rate', async () => {
  const random = fc.sample(fc.uint8Array({ minLength: 4000, maxLength: 4000 }), {
    seed: 8,
    numRuns: 30,
    unbiased: true,
  });
  for (const stream of [...random, Buffer.alloc(4000, 0x55), Buffer.alloc(4000, 0)]) {
    for (const speed of LIKELY_SPEEDS) expect(await detect(Buffer.from(stream), speed)).toBeUndefined();
  }
  expect(await searchSpeeds(() => Promise.resolve(new Uint8Array()))).toBeUndefined();
});
