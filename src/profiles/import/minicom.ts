import { basename } from 'node:path';
import { printable } from '../../text/printable';
import { parseSpeed } from '../../termios';
import { flowOfSwitches, TAKES_ANY_PORT, toProfile, type Draft } from './draft';
import {
  oneOf,
  parseDataBits,
  parseDelay,
  parseDevice,
  parseParityLetter,
  parsePath,
  parseStopBits,
  parseSwitch,
} from './parsers';
import { NO_COUNTERPART, RUNS_CODE, SettingReader, type Notes, type Parse, type Setting } from './setting';

/** The `pu` or `pr` that minicom writes before each key is optional when it reads. */
const TELLING_LINE =
  /^\s*(?:p[ur]\s+[\w-]+(?:\s|$)|(?:baudrate|stopbits)\s+\d|rtscts\s+(?:yes|no)|port\s+\/dev\/|# Machine-generated file.*minicom)/i;

export const isMinicom = (lines: readonly string[]) => lines.some((line) => TELLING_LINE.test(line));

/** The file's one profile, or none if it has nothing that a profile can hold. */
export function minicomProfiles(lines: readonly string[], notes: Notes, path: string): [string, object][] {
  const reader = new SettingReader(lines.flatMap(settingOn), notes);
  const draft = draftOf(reader);
  reader.leaveOutRest(reasonFor);
  if (!reader.foundAny) return [];

  if (!draft.device) notes.leaveOut({ key: 'port', place: 'whole file' }, TAKES_ANY_PORT);
  // Guessing "on" would hold back all output on a three-wire cable.
  if (!reader.has('rtscts')) {
    notes.leaveOut(
      { key: 'rtscts', place: 'not in the file' },
      'Up to minicom 2.8 that means on. Add "flow": "rtscts" if the device needs it.',
    );
  }
  const name = basename(path).replace(/^\.?minirc\.?/, '');
  return [[name === '' || name === 'dfl' ? 'minicom' : printable(name), toProfile(draft)]];
}

function settingOn(line: string, index: number): Setting[] {
  const text = line.replace(/(^|\s)#.*/s, '').trim();
  const [, key, value = ''] = /^(?:p[ur]\s+)?(\S+)\s*(.*)$/is.exec(text) ?? [];
  return key === undefined ? [] : [{ key: key.toLowerCase(), value, place: `line ${index + 1}` }];
}

const parseBackspace = oneOf({ BS: 'bs', DEL: 'del' });

function draftOf(reader: SettingReader): Draft {
  const { flow, portWords } = flowOfSwitches(reader.read('rtscts', parseSwitch), reader.read('xonxoff', parseSwitch));
  const addsLineFeed = reader.read('addlinefeed', parseSwitch);
  // A pane returns to the margin at NL anyway.
  reader.read('addcarreturn', parseSwitch);
  return {
    device: reader.read('port', parsePort),
    baudRate: reader.read('baudrate', parseSpeed),
    dataBits: reader.read('bits', parseDataBits),
    parity: reader.read('parity', parseParityLetter),
    stopBits: reader.read('stopbits', parseStopBits),
    flow,
    portWords: [...portWords, ...(addsLineFeed ? ['icrnl'] : [])],
    echo: reader.read('localecho', parseSwitch),
    view: reader.read('displayhex', parseSwitch) ? 'hex' : 'text',
    // The file holds only what differs from minicom's defaults.
    backspace: reader.read('backspace', parseBackspace) ?? 'bs',
    charDelay: reader.read('msg_ch_delay', parseDelay),
    lineDelay: reader.read('msg_nl_delay', parseDelay),
  };
}

const parsePort: Parse<string> = (value, partly) => {
  const [first = '', ...others] = parsePath(value).match(/[^\s,;]+/g) ?? [];
  if (/^unix[#:]/.test(first)) throw new Error('A profile cannot open a Unix socket.');
  if (others.length > 0) partly('A profile has one device, so only the first of the list is kept.');
  return parseDevice(first.replace(/^tcp:(?!\/\/)/, 'tcp://'));
};

function reasonFor(key: string): string {
  if (/^(pprog\d+|scriptprog|kermit|callin|callout)$/.test(key)) return RUNS_CODE;
  if (/^m(init|reset|hangup|dial\w+)$/.test(key)) return 'A profile sends no modem commands by itself.';
  return NO_COUNTERPART;
}
