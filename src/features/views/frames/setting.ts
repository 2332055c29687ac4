import * as z from 'zod';
import { checksumSchema } from '../../../profiles/checksum';
import { checkedText, choice, converted, fields, textOrNumber, wholeNumber, yesOrNo } from '../../../profiles/values';
import { LONGEST_FRAME, parseGap, PROTOCOLS } from '../../../record/frames/setting';
import { BYTE_ORDERS } from '../../../text/checksums';
import { parseHex } from '../../../text/escapes';

export const hasOwnChecksum = (protocol: (typeof PROTOCOLS)[number]): boolean =>
  protocol !== 'slip' && protocol !== 'cobs';
export const PROTOCOL_LABELS = {
  'modbus-rtu': 'Modbus RTU',
  'modbus-ascii': 'Modbus ASCII',
  nmea: 'NMEA',
  slip: 'SLIP',
  cobs: 'COBS',
};
const LONGEST_MARK = 16;

function checkGap(gap: string | number): string | number {
  parseGap(gap);
  return gap;
}

const mark = checkedText('hex digits in quotes', (text) => {
  const { length } = parseHex(text);
  if (length === 0 || length > LONGEST_MARK) throw new Error(`Give 1 to ${LONGEST_MARK} bytes.`);
});

const lengthField = fields({
  offset: wholeNumber(0, 255).describe("Where the field is, from the frame's first byte."),
  size: wholeNumber(1, 4).optional().describe('Its bytes. The default is 1.'),
  order: choice(BYTE_ORDERS).optional().describe('The default is `big`.'),
  adjust: wholeNumber(-LONGEST_FRAME, LONGEST_FRAME)
    .optional()
    .describe('Added to its value, to give the bytes that follow it.'),
});

export const framesSchema = fields({
  protocol: choice(PROTOCOLS),
  gap: converted(textOrNumber('milliseconds, or a text such as "3.5 chars"'), checkGap).describe(
    'A silence that ends a frame: milliseconds, or `"3.5 chars"`.',
  ),
  start: mark.describe('The bytes that a frame begins with, in hex.'),
  end: mark.describe('The bytes that it ends with.'),
  length: z
    .union([wholeNumber(1, LONGEST_FRAME), lengthField], { error: 'Expected a number, or an object with "offset".' })
    .describe("Every frame's length, or the field that tells it."),
  checksum: checksumSchema,
  checksumAfterEnd: yesOrNo().describe('The checksum follows `end`, and does not come before it.'),
})
  .partial()
  .superRefine(({ protocol, gap, start, end, length, checksum, checksumAfterEnd }, context) => {
    const problem = (message: string) => context.addIssue({ code: 'custom', message });
    const kinds = [protocol, gap, start ?? end ?? length].filter((value) => value !== undefined);
    if (kinds.length !== 1) problem('Give one of "protocol", "gap", or some of "start", "end" and "length".');
    else if (start !== undefined && (end ?? length) === undefined) problem('"start" needs an "end" or a "length".');
    else if (checksum !== undefined && protocol && hasOwnChecksum(protocol))
      problem(`${protocol} has a checksum of its own.`);
    else if (checksumAfterEnd && (checksum === undefined || end === undefined))
      problem('"checksumAfterEnd" needs a "checksum" and an "end".');
  })
  .describe('How the `frames` view cuts the bytes: by a `protocol`, a `gap`, or `start`, `end` and `length`.');
