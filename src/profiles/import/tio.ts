import { printable } from '../../text/printable';
import type { Timestamps } from '../../text/stamps';
import { parseSpeed } from '../../termios';
import { TAKES_ANY_PORT, toProfile, type Draft } from './draft';
import { parseIni, type Ini } from './ini';
import { oneOf, parseDataBits, parseDelay, parseDevice, parsePath, parseStopBits, parseSwitch } from './parsers';
import { NO_COUNTERPART, RUNS_CODE, SettingReader, type Notes, type Parse, type Setting } from './setting';

/** Keys that other programs' INI files are unlikely to have. */
const TELLING_LINE =
  /^\s*(?:(?:baudrate|databits|stopbits|local-echo|output-(?:line-)?delay|(?:in|out)put-mode|auto-connect|no-(?:re|auto)connect|timestamp-format|log-strip|script-(?:file|run)|prefix-ctrl-key|line-pulse-duration)\s*=|(?:device|tty)\s*=\s*["']?(?:[/$`]|com\d|\w+:\/\/))/i;

/** tio 2 keeps its defaults above the first header, and tio 3 in `[default]`. */
const DEFAULT_SECTIONS = ['', 'default'];

export const isTio = (lines: readonly string[]) => lines.some((line) => TELLING_LINE.test(line));

/** One profile for each section. Empty if the file has nothing that a profile can hold. */
export function tioProfiles(lines: readonly string[], notes: Notes): [string, object][] {
  const { sections, strayLines } = parseIni(lines, { multiline: false });
  for (const line of strayLines) notes.add(`Line ${line}: It is neither a [section] nor key = value.`);
  const named = [...sections].filter(([name]) => {
    const isInclude = /^include\s/.test(name);
    if (isInclude) notes.add(`[${name}]: Other files are not followed. Import that one by itself.`);
    return !isInclude && !DEFAULT_SECTIONS.includes(name);
  });
  if (named.length === 0) named.push(['tio', []]);

  const read = named.map(([name, own]) => {
    const reader = new SettingReader(inEffect(sections, own), notes);
    const draft = draftOf(reader);
    reader.leaveOutRest(reasonFor);
    return { name, draft, foundAny: reader.foundAny };
  });
  if (!read.some(({ foundAny }) => foundAny)) return [];
  return read.map(({ name, draft }) => {
    if (!draft.device) notes.leaveOut({ key: 'device', place: `profile "${name}"` }, TAKES_ANY_PORT);
    return [printable(name), toProfile(draft)];
  });
}

/** A section's settings after the defaults, without those that it makes void. */
function inEffect(sections: Ini['sections'], own: readonly Setting[]): Setting[] {
  // `timestamp` starts again from the plain format.
  const resetsFormat = own.some(({ key }) => key === 'timestamp');
  const defaults = DEFAULT_SECTIONS.flatMap((name) => sections.get(name) ?? []);
  const all = [...defaults.filter(({ key }) => !(resetsFormat && key === 'timestamp-format')), ...own];
  // tio 3 adds a section's map to that of `[default]`. Any other earlier map is replaced.
  const maps = [sections.get('default') ?? [], all].map((settings) => settings.findLast(({ key }) => key === 'map'));
  return all.filter((setting) => setting.key !== 'map' || maps.includes(setting));
}

const parseParity = oneOf({ none: 'N', even: 'E', odd: 'O', mark: 'M', space: 'S' });
const parseFlow = oneOf({ none: 'none', hard: 'rtscts', soft: 'xonxoff' });
const parseInputMode = oneOf({ normal: 'normal', line: 'line', hex: 'hex' });
const parseOutputMode = oneOf({ normal: 'text', hex: 'hex' });
const parseTimestampFormat = oneOf({
  '24hour': 'clock',
  '24hour-start': 'elapsed',
  '24hour-delta': 'delta',
  iso8601: 'iso',
});

function draftOf(reader: SettingReader): Draft {
  const editsLines = reader.read('input-mode', (value) => {
    if (parseInputMode(value) === 'hex') throw new Error('A pane has no mode for typing hex digits.');
    return parseInputMode(value) === 'line';
  });
  const hexadecimal = reader.read('hexadecimal', parseSwitch);
  const timestamps = timestampsOf(reader);
  const mapped = mappingOf(reader.readAll('map', parseMap));
  return {
    device: reader.read(['device', 'tty'], parseTioDevice),
    baudRate: reader.read('baudrate', parseSpeed),
    dataBits: reader.read('databits', parseDataBits),
    parity: reader.read('parity', parseParity),
    stopBits: reader.read('stopbits', parseStopBits),
    flow: reader.read('flow', parseFlow),
    echo: reader.read('local-echo', parseSwitch),
    editsLines,
    ...mapped,
    // tio ends an edited line with CR, and our line mode with LF.
    lineEnding: mapped.lineEnding ?? (editsLines ? 'cr' : undefined),
    // The number in `hex16` is the width of a row, which is fixed here.
    view:
      reader.read('output-mode', (value) => parseOutputMode(value.replace(/(?<=^hex)\d+$/i, ''))) ??
      (hexadecimal ? 'hex' : 'text'),
    timestamps,
    charDelay: reader.read('output-delay', parseDelay),
    lineDelay: reader.read('output-line-delay', parseDelay),
    log: logOf(reader, timestamps),
    reconnect: !reader.read(['no-reconnect', 'no-autoconnect'], parseSwitch),
  };
}

function parseTioDevice(value: string): string {
  // These stand for what `pattern` matched on the command line. A glob asks instead.
  const device = parseDevice(value.replace(/(%s|%m\d+)+/g, '*'));
  if (!/[/\\]|^com[\d*]/i.test(device)) throw new Error('It is not a path. Only tio knows its topology ids.');
  return device;
}

function timestampsOf(reader: SettingReader): Timestamps {
  const stamped = reader.read('timestamp', parseSwitch);
  const format = reader.read('timestamp-format', (value) => {
    if (stamped === undefined) {
      throw new Error('Without "timestamp = true", current tio shows no times, though older versions did.');
    }
    if (/^epoch/i.test(value)) throw new Error('There are no times since 1970, so the time of day is shown.');
    return parseTimestampFormat(value);
  });
  return stamped ? (format ?? 'clock') : 'none';
}

/** A pane starts a new line at NL, so INLCRNL needs nothing, and ICRCRNL is the same as ICRNL. */
const INPUT_MAPS = { ICRNL: 'icrnl', ICRCRNL: 'icrnl', IGNCR: 'igncr', INLCR: 'inlcr' };
/** Of several, the first here counts. */
const ENDING_MAPS = { ONLCRNL: 'crlf', OCRNL: 'lf', OIGNCR: 'none' } as const;
const KNOWN_MAPS = [...Object.keys(INPUT_MAPS), ...Object.keys(ENDING_MAPS), 'INLCRNL', 'ODELBS'];

const parseMap: Parse<string[]> = (value, partly) => {
  const flags = value.toUpperCase().match(/[^\s,]+/g) ?? [];
  for (const flag of flags) if (!KNOWN_MAPS.includes(flag)) partly(`Profiles have no mapping like ${flag}.`);
  return flags;
};

function mappingOf(flags: readonly string[]): Pick<Draft, 'portWords' | 'lineEnding' | 'backspace'> {
  const given = <T>(table: Record<string, T>) =>
    Object.entries(table).flatMap(([flag, ours]) => (flags.includes(flag) ? [ours] : []));
  return {
    portWords: [...new Set(given(INPUT_MAPS))],
    lineEnding: given(ENDING_MAPS)[0],
    backspace: flags.includes('ODELBS') ? 'bs' : 'del',
  };
}

function logOf(reader: SettingReader, timestamps: Timestamps): Draft['log'] {
  if (!reader.read('log', parseSwitch)) return undefined;
  reader.read('log-append', (value) => {
    if (!parseSwitch(value)) throw new Error('A log is always appended to.');
  });
  const [file, folder] = [reader.read('log-file', parsePath), reader.read('log-directory', parsePath)];
  const path = file ?? `${folder ? folder.replace(/\/?$/, '/') : ''}\${name}-\${date}-\${time}.log`;
  // tio stamps its log as it does the screen, and only our text log has times.
  if (!reader.read('log-strip', parseSwitch) && timestamps === 'none') return path;
  return { path, format: 'text', ...(timestamps !== 'iso' && { timestamps }) };
}

function reasonFor(key: string): string {
  if (/^(script|exec$)/.test(key)) return RUNS_CODE;
  if (key.startsWith('log-')) return 'It has no effect while log is off.';
  if (key === 'pattern') return 'A profile is opened by its name, and asks when several devices match.';
  return NO_COUNTERPART;
}
