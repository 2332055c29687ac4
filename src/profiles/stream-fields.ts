import * as z from 'zod';
import {
  checkEncoding,
  COLORS,
  COMMON_ENCODINGS,
  compilePattern,
  LOG_FORMATS,
  parseEscapes,
  parseHex,
  TIMESTAMPS,
  VIEWS,
} from '../session';
import { TRANSFER_PROTOCOLS } from '../session/transfer/protocols';
import { checked, choice, converted, fields, filledText, text, textOrNumber, wholeNumber, yesOrNo } from './values';

/** Text that `check` accepts, kept as text. */
const checkedText = (expected: string, check: (value: string) => unknown) =>
  converted(text(expected), (value) => {
    check(value);
    return value;
  });

const pattern = checkedText('a regular expression in quotes', compilePattern);

export const viewFields = {
  view: choice(VIEWS).describe('`text`, text with its `controls` made visible, or a `hex` dump.'),
  encoding: converted(text().meta({ examples: COMMON_ENCODINGS }), checkEncoding).describe(
    'For text both ways. The default is UTF-8.',
  ),
  timestamps: choice(TIMESTAMPS).describe(
    'The time of day, the time `elapsed` since the start, the `delta` from the last line, or ISO 8601.',
  ),
  filter: pattern.describe('Shows only the lines that match this regular expression. Logs still get everything.'),
  highlights: z
    .array(fields({ pattern, color: choice(COLORS).default('yellow') }), {
      error: 'Expected a list such as [{ "pattern": "error", "color": "red" }].',
    })
    .max(20, 'There can be at most 20.')
    .describe('Colours the text that matches each regular expression.'),
};

const BACKSPACES: Partial<Record<string, 'del' | 'bs'>> = {
  del: 'del',
  '7f': 'del',
  '127': 'del',
  '^?': 'del',
  bs: 'bs',
  '08': 'bs',
  '8': 'bs',
  '^h': 'bs',
};

const backspace = converted(textOrNumber('"del" or "bs"').meta({ examples: ['del', 'bs'] }), (value) => {
  const choice = BACKSPACES[String(value).trim().toLowerCase().replace(/^0x/, '')];
  if (typeof choice !== 'string') throw new Error(`"${value}" is not valid. Use "del" for 7F, or "bs" for 08.`);
  return choice;
});

const escapedText = checkedText('text in quotes', parseEscapes);
const macro = z.union(
  [
    escapedText.transform((value) => ({ text: value, hex: undefined, file: undefined })),
    fields({
      text: escapedText,
      hex: checkedText('hex digits in quotes', parseHex),
      file: filledText('a path in quotes'),
    })
      .partial()
      .refine((given) => Object.keys(given).length === 1, 'Give exactly one of text, hex and file.'),
  ],
  { error: 'Expected text in quotes, or an object with text, hex or file.' },
);

export const sendFields = {
  backspace: backspace.describe('What the Backspace key sends: `del` (7F, the default) or `bs` (08).'),
  charDelay: wholeNumber(0, 60_000).describe('Milliseconds to wait after each byte sent.'),
  lineDelay: wholeNumber(0, 60_000).describe('Milliseconds to wait after each line sent.'),
  macros: z
    .record(z.string(), macro, { error: 'Expected an object in braces.' })
    .describe('Named things to send, exactly as written, with escapes such as `\\\\x02`.'),
};

export const toolFields = {
  plot: yesOrNo().describe('Opens the plot with the session.'),
  transfer: choice(TRANSFER_PROTOCOLS).describe('The protocol for file transfers, so that none is asked for.'),
  baudHint: yesOrNo().describe('Offers to detect the baud rate when text looks like a wrong speed. On by default.'),
};

const logPath = filledText('a path in quotes').meta({ examples: ['${workspaceFolder}/logs/${name}-${date}.log'] });

export const logField = z
  .union(
    [
      logPath.transform((path) => ({ path })),
      fields({
        path: logPath,
        format: choice(LOG_FORMATS)
          .optional()
          .describe('The `raw` bytes, or plain `text` with timestamps and no escape codes.'),
        timestamps: choice(TIMESTAMPS).optional().describe('For a text log. The default is iso.'),
        sent: yesOrNo().optional().describe('Also logs what was sent, except lines typed with echo off.'),
        maxBytes: wholeNumber(1024, Number.MAX_SAFE_INTEGER).optional().describe('Starts a new file at this size.'),
      }),
    ],
    { error: 'Expected a path in quotes, or an object with a path.' },
  )
  .describe('A file to append everything received to.');

export const checkView = (value: unknown) => checked(fields(viewFields).partial(), value, 'View');
export const checkLog = (value: unknown) => checked(logField, value, 'Log');
