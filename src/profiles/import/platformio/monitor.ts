import { checkEncoding } from '../../../text/encoding';
import { parseSpeed } from '../../../termios';
import { suggestion } from '../../values';
import type { Draft } from '../draft';
import { oneOf, parseDevice, parseParityLetter, parseSwitch } from '../parsers';
import type { SettingReader } from '../setting';
import { DEFAULT_MONITOR_SPEED, listItems } from './options';

/** The PlatformIO extension's tasks that need the port. Each may have ` (environment)` after its name. */
const TASKS_USING_PORT = ['Upload', 'Verbose Upload', 'Erase Flash', 'Test'].map((task) => `PlatformIO: ${task}*`);

const MONITOR_OPTIONS = ['port', 'speed', 'parity', 'filters', 'rts', 'dtr', 'eol', 'raw', 'echo', 'encoding'].map(
  (name) => `monitor_${name}`,
);

const parseEol = oneOf({ CR: 'cr', LF: 'lf', CRLF: 'crlf' });

/** Nothing here runs a program, opens by itself or writes a file: the file comes with any cloned project. */
export function monitorDraft(reader: SettingReader): Draft {
  const written = {
    filters: reader.read('monitor_filters', listItems) ?? [],
    encoding: reader.read('monitor_encoding', (name) => (/^hexlify$/i.test(name) ? 'hexlify' : checkEncoding(name))),
  };
  const { filters, encoding } = reader.read('monitor_raw', parseSwitch) ? { filters: [], encoding: 'utf8' } : written;
  const uses = (...names: string[]) => filters.some((filter) => names.includes(filter.toLowerCase()));
  const isHex = encoding === 'hexlify' || uses('hexlify');
  const uploadPort = reader.read('upload_port', (port) => (isSerialPort(port) ? parseDevice(port) : undefined));

  const draft: Draft = {
    // `-` tells PlatformIO to ask.
    device: reader.has('monitor_port')
      ? reader.read('monitor_port', (port) => (port === '-' ? undefined : parseDevice(port)))
      : uploadPort,
    baudRate: reader.read(['monitor_speed', 'monitor_baud'], parseSpeed) ?? DEFAULT_MONITOR_SPEED,
    parity: reader.read('monitor_parity', parseParityLetter),
    dtr: reader.read('monitor_dtr', parseSwitch),
    rts: reader.read('monitor_rts', parseSwitch),
    editsLines: uses('send_on_enter'),
    echo: reader.read('monitor_echo', parseSwitch),
    lineEnding: reader.read('monitor_eol', parseEol) ?? 'crlf',
    view: isHex ? 'hex' : uses('printable', 'nocontrol') ? 'controls' : 'text',
    encoding: encoding === 'hexlify' ? undefined : encoding,
    timestamps: uses('time') ? 'clock' : 'none',
    releaseDuring: TASKS_USING_PORT,
  };
  reader.leaveOutRest((key) => `PlatformIO 6 has no such option. ${suggestion(key, MONITOR_OPTIONS)}`);
  return draft;
}

/** Uploads also go to a host over the air, a mounted disk or a probe. */
function isSerialPort(port: string): boolean {
  if (/^\/(media|mnt|run\/media|Volumes)\//.test(port)) return false;
  return /^(\/|(\\\\\.\\)?com[\d*?[]|(socket|tcp|rfc2217):\/\/)/i.test(port);
}
