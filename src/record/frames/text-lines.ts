// NMEA and Modbus ASCII, whose frames are lines of text.
import { Checksum } from '../../text/checksums';
import { judge, MORE, RIGHT, STRAY, type Framing } from './framing';
import type { Conversation } from './modbus/conversation';

const [LF, CR] = [0x0a, 0x0d];
const LONGEST_LINE = 600;
const SENTENCES: Partial<Record<string, string>> = {
  GGA: 'fix',
  GLL: 'position',
  GSA: 'satellites in use',
  GSV: 'satellites in view',
  RMC: 'position, speed and time',
  TXT: 'text',
  VDM: 'AIS message',
  VTG: 'course and speed',
  ZDA: 'date and time',
};

/** Printable text from one of `starts` to LF, with no other start in it. */
function lineOf(starts: string, form: RegExp): Framing['measure'] {
  const codes = [...Buffer.from(starts)];
  return (bytes, at) => {
    if (!codes.includes(bytes[at] ?? 0)) return STRAY;
    for (let index = at + 1; index - at < LONGEST_LINE; index++) {
      const byte = bytes[index];
      if (byte === undefined) return MORE;
      if (byte === LF) return form.test(bytes.toString('latin1', at, index)) ? index + 1 - at : STRAY;
      if (codes.includes(byte) || byte > 0x7e || (byte < 0x20 && byte !== CR)) break;
    }
    return STRAY;
  };
}

const SENTENCE = /^.(\w{2,})((?:,[^*\r]*)?)(?:\*([\da-f]{2}))?\r?$/i;

export function nmeaFraming(): Framing {
  const xor = new Checksum('xor');
  return {
    longest: LONGEST_LINE,
    measure: lineOf('$!', SENTENCE),
    interpret(bytes, start, end) {
      const [, name = '', values = '', given] = SENTENCE.exec(bytes.toString('latin1', start, end - 1)) ?? [];
      const expected = xor.bytesFor(bytes, start + 1, start + 1 + name.length + values.length);
      const isRight = given !== undefined && Number.parseInt(given, 16) === expected[0];
      const subject = name.startsWith('P') ? undefined : SENTENCES[name.slice(2)];
      return {
        verdict: given === undefined ? 'unchecked' : isRight ? 'ok' : 'bad',
        expected,
        summarize: (row) => row.text(`${name}${subject ? ` (${subject})` : ''} ${values.slice(1)}`.trimEnd()),
      };
    },
  };
}

export function modbusAsciiFraming(conversation: Conversation, isSent: boolean): Framing {
  const lrc = new Checksum('lrc');
  return {
    longest: LONGEST_LINE,
    measure: lineOf(':', /^:(?:[\da-f]{2}){3,}\r?$/i),
    interpret(bytes, start, end) {
      const data = Buffer.from(bytes.toString('latin1', start + 1, end).trimEnd(), 'hex');
      const judged = judge(lrc, data, 0, data.length);
      return judged === RIGHT ? conversation.follow(data, 0, data.length - 1, isSent) : judged;
    },
  };
}
