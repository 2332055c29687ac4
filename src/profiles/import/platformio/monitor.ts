import { checkEncoding } from '../../../text/encoding';
import { parseSpeed } from '../../../termios';
import { suggestion } from '../../values';
import { flowOfSwitches, type Draft } from '../draft';
import { oneOf, parseParityLetter, parseSwitch } from '../parsers';
import { NO_COUNTERPART, type SettingReader } from '../setting';
import { DEFAULT_MONITOR_SPEED, listItems } from './options';

/** The PlatformIO extension's tasks that need the port. Each may have ` (environment)` after its name. */
const TASKS_USING_PORT = ['Upload', 'Verbose Upload', 'Erase Flash', 'Test'].map((task) => `PlatformIO: ${task}*`);

const MONITOR_OPTIONS = ['port', 'speed', 'parity', 'filters', 'rts', 'dtr', 'eol', 'raw', 'echo', 'encoding'].map(
  (name) => `monitor_${name}`,
);

/** An option, and the flag that stood for it in `monitor_flags`. */
const option = (name: string) => [`monitor_${name}`, `--${name}`];

const parseEol = oneOf({ CR: 'cr', LF: 'lf', CRLF: 'crlf' });

/** Nothing here runs a program, opens by itself or writes a file: the file comes with any cloned project. */
export function monitorDraft(reader: SettingReader, device: Draft['device']): Draft {
  const written = {
    filters: reader.readAll(['monitor_filters', '--filter'], listItems),
    encoding: reader.read(option('encoding'), (name) => (/^hexlify$/i.test(name) ? 'hexlify' : checkEncoding(name))),
  };
  const { filters, encoding } = reader.read(option('raw'), parseSwitch) ? { filters: [], encoding: 'utf8' } : written;
  const uses = (...names: string[]) => filters.some((filter) => names.includes(filter.toLowerCase()));
  const isHex = encoding === 'hexlify' || uses('hexlify');
  // Asked for, so that it is not reported: there is no banner to leave out.
  reader.read('--quiet', parseSwitch);

  const draft: Draft = {
    device,
    baudRate: reader.read(['monitor_speed', 'monitor_baud'], parseSpeed) ?? DEFAULT_MONITOR_SPEED,
    parity: reader.read(option('parity'), parseParityLetter),
    dtr: reader.read(option('dtr'), parseSwitch),
    rts: reader.read(option('rts'), parseSwitch),
    ...flowOfSwitches(reader.read('--rtscts', parseSwitch), reader.read('--xonxoff', parseSwitch)),
    editsLines: uses('send_on_enter'),
    echo: reader.read(option('echo'), parseSwitch),
    lineEnding: reader.read(option('eol'), parseEol) ?? 'crlf',
    view: isHex ? 'hex' : uses('printable', 'nocontrol') ? 'controls' : 'text',
    encoding: encoding === 'hexlify' ? undefined : encoding,
    timestamps: uses('time') ? 'clock' : 'none',
    releaseDuring: TASKS_USING_PORT,
  };
  reader.leaveOutRest((key) =>
    key.startsWith('-') ? NO_COUNTERPART : `PlatformIO 6 has no such option. ${suggestion(key, MONITOR_OPTIONS)}`,
  );
  return draft;
}
