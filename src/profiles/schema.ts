import { parseArgsStringToArgv } from 'string-argv';
import * as z from 'zod';
import { DRIVER_CHOICES } from '../ports';
import { COMMON_SPEEDS, FLOWS, frameChange, LINE_ENDINGS, PANE_MODES, parseSpeed, readStty } from '../termios';
import type { TermiosChange } from '../termios';
import type { ProfilePart } from './part';
import { resetSchema } from './reset';
import { choice, converted, fields, filledText, text, textOrNumber, wholeNumber, yesOrNo } from './values';

const usbId = converted(textOrNumber('four hex digits in quotes, such as "303a"'), (value) => {
  // In JSON a bare 1001 could mean hex 1001 or decimal 1001.
  if (typeof value === 'number') {
    throw new Error(
      `A bare number is ambiguous. Write hex digits in quotes: "${value}", or "${value.toString(16).padStart(4, '0')}" if you meant decimal.`,
    );
  }
  const digits = /^(?:0x)?([0-9a-f]{1,4})$/i.exec(value.trim())?.[1];
  if (!digits) throw new Error(`"${value}" is not a USB id. Write up to four hex digits, such as "303a".`);
  return digits.toLowerCase().padStart(4, '0');
});

const usb = fields({
  vendorId: usbId.describe('The vendor id in hex, such as "303a".'),
  productId: usbId.describe('The product id in hex, such as "1001".'),
  serialNumber: converted(textOrNumber('a serial number'), String).describe('Tells apart boards of one kind.'),
  interface: wholeNumber(0, 255).describe('Tells apart the ports of one device.'),
}).partial();

const command = z
  .union([z.array(text()), converted(text(), (line) => parseArgsStringToArgv(line))], {
    error: 'Expected a list such as ["bash", "-l"].',
  })
  .refine((words) => words[0], 'It names no program.');

export function sttyChange(words: string): TermiosChange {
  const { change, note } = readStty(words);
  // A profile is read unseen, so a misspelt word would go unnoticed.
  if (note) throw new Error(`${note} Leave these out.`);
  return change;
}

const sttyWords = converted(text('stty words in quotes'), sttyChange);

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

/** A profile gives exactly one of these. */
const target = {
  device: filledText('a path in quotes')
    .meta({
      examples: [
        '/dev/ttyUSB0',
        '/dev/ttyACM*',
        'tcp://localhost:4000',
        'telnet://localhost:23',
        'rfc2217://localhost:4000',
      ],
    })
    .describe(
      'The path of a device, a glob (several matches ask), or an unencrypted network port: `tcp://host:port`, `telnet://host:port` or `rfc2217://host:port`.',
    ),
  usb: usb.describe('A USB device, whatever its name. `{}` is any USB serial port. Several matches ask.'),
  command: command.describe('A program to start on a new pseudoterminal, with its arguments. No shell reads it.'),
  virtual: filledText('a path in quotes')
    .meta({ examples: ['${workspaceFolder}/ttyV0'] })
    .describe('Makes a pseudoterminal for other software to open, with a link to it at this path.'),
  demo: z.literal(true, { error: 'Expected true.' }).describe('The simulated demo board.'),
};
export const TARGET_FIELDS = Object.keys(target);

const coreFields = {
  ...target,
  cwd: filledText().describe('The folder in which `command` starts. The default is the workspace folder.'),
  env: z
    .record(z.string(), text(), { error: 'Expected an object in braces.' })
    .describe('Extra environment variables for `command`.'),
  driver: choice(DRIVER_CHOICES).describe(
    'What opens a local device. `native` is our own driver. `serialport` can do less, and may work where that fails. `auto`, the default, is `native` wherever that loads.',
  ),

  baudRate: converted(
    textOrNumber('a number such as 115200').meta({ examples: [...COMMON_SPEEDS] }),
    parseSpeed,
  ).describe('Any whole number of baud. The default is 115200.'),
  frame: converted(
    text('a frame such as "8N1"').meta({ examples: ['8N1', '7E1', '8E1', '8N2'] }),
    frameChange,
  ).describe('Data bits, parity (N, E, O, M or S) and stop bits. The default is 8N1.'),
  flow: choice(FLOWS).describe('Flow control. The default is none.'),
  dtr: yesOrNo().describe('The level of DTR once the port is open.'),
  rts: yesOrNo().describe('The level of RTS once the port is open.'),
  port: sttyWords.describe('stty words for the port, applied last, such as `-hupcl`.'),

  mode: choice(PANE_MODES).describe(
    '`character` sends each key at once, `line` lets you edit a line first, and `raw` changes nothing.',
  ),
  pane: sttyWords.describe('stty words for the pane, on top of `mode`, such as `echo`.'),
  lineEnding: choice(LINE_ENDINGS).describe('What Enter sends.'),

  backspace: backspace.describe('What the Backspace key sends: `del` (7F, the default) or `bs` (08).'),
  charDelay: wholeNumber(0, 60_000).describe('Milliseconds to wait after each byte sent.'),
  lineDelay: wholeNumber(0, 60_000).describe('Milliseconds to wait after each line sent.'),

  reset: resetSchema.describe('What Reset Board does: a preset, or steps on DTR and RTS.'),
  autoOpen: yesOrNo().describe('Opens the profile with the window.'),
  reconnect: yesOrNo().describe('Waits for a lost device and connects again. On by default.'),
  wait: yesOrNo().describe(
    'Waits for a device that is not there yet, instead of failing. On by default with `autoOpen`.',
  ),
};

/** Named as in VS Code's tasks.json. */
export function platformField(platform: NodeJS.Platform): 'linux' | 'osx' | 'windows' {
  if (platform === 'win32') return 'windows';
  return platform === 'darwin' ? 'osx' : 'linux';
}

/** A profile's schema with the features' fields, and that of a platform's section. */
export function buildSchemas(parts: readonly ProfilePart[]) {
  const added = Object.fromEntries(parts.flatMap((part) => Object.entries(part.fields)));
  // Only the core's fields are typed here. A feature reads its own through its part.
  const settings = fields({ ...coreFields, ...(added as object) }).partial();
  const profile = fields({
    ...settings.shape,
    name: filledText().describe("The pane's title. The default is the profile's key.").optional(),
    linux: settings.describe('Fields that differ on Linux.').optional(),
    osx: settings.describe('Fields that differ on macOS.').optional(),
    windows: settings.describe('Fields that differ on Windows.').optional(),
  });
  return { settings, profile };
}

type Schemas = ReturnType<typeof buildSchemas>;
/** As written in settings, or given to the API. */
export type CoreFields = z.input<Schemas['settings']>;
export type CheckedProfile = z.output<Schemas['profile']>;

/** For completion in settings.json. VS Code follows no `$ref` there, so patterns share what would be repeated. */
export function profileJsonSchema(parts: readonly ProfilePart[]): object {
  const { settings, profile } = buildSchemas(parts);
  const describe = (schema: z.ZodType) =>
    z.toJSONSchema(schema, {
      io: 'input',
      target: 'draft-7',
      override: ({ jsonSchema }) => {
        if (jsonSchema.description) jsonSchema.markdownDescription = jsonSchema.description;
        delete jsonSchema.description;
      },
    });
  const { properties = {} } = describe(profile);
  const platforms = ['linux', 'osx', 'windows'];
  const shallow = platforms.map(
    (name) => [name, { type: 'object', markdownDescription: `Fields that differ on ${name}.` }] as const,
  );
  return {
    type: 'object',
    additionalProperties: false,
    properties: { ...properties, ...Object.fromEntries(shallow) },
    patternProperties: { [`^(${platforms.join('|')})$`]: { ...describe(settings), $schema: undefined } },
  };
}
