import { isPresent, isUrl, type DeviceQuery } from '../../../ports';
import { parseDevice } from '../parsers';
import type { Parse, SettingReader } from '../setting';

/** Of what pyserial searches, `USB VID:PID=0403:6001 SER=A1B2`, the parts that a profile can name. */
const HARDWARE_ID =
  /^(?:(?:USB )?(?:VID:)?(?:PID=)?([\da-f]{4}):([\da-f]{4})?|(?:USB )?(?:VID:)?PID=([\da-f]{4}))?(?: |\.[*+]|\\s)?(?:SER=([\w:-]+))?$/i;

/** pyserial's `hwgrep://PATTERN&OPTION` opens the first port whose name, description or ids match. */
const parseHwgrep: Parse<DeviceQuery> = (url, partly) => {
  const [written = '', ...options] = url.replace(/^hwgrep:\/\//i, '').split('&');
  if (options.length > 0) partly(`"${options.join('&')}" is not used: when several ports match, you are asked.`);
  const pattern = written.replace(/^\.\*|\.\*$/g, '');
  const [, vendor, productId, vendorAlone, serialNumber] = HARDWARE_ID.exec(pattern) ?? [];
  const vendorId = vendor ?? vendorAlone;
  if (vendorId ?? serialNumber) {
    const ids = { vendorId: vendorId?.toLowerCase(), productId: productId?.toLowerCase(), serialNumber };
    return Object.fromEntries(Object.entries(ids).filter(([, id]) => id !== undefined));
  }
  if (/^(\/dev\/)?tty[A-Z]+\d*$/.test(pattern)) return `/dev/${pattern.replace('/dev/', '')}*`;
  throw new Error(
    'hwgrep:// is understood only with USB ids, as in hwgrep://0403:6001, SER=… or a name such as ttyUSB.',
  );
};

const isHwgrep = (port: string) => /^hwgrep:\/\//i.test(port);
const parsePort: Parse<DeviceQuery> = (port, partly) =>
  isHwgrep(port) ? parseHwgrep(port, partly) : parseDevice(port);

/** Uploads also go to a host over the air, a mounted disk or a probe. */
function isSerialPort(port: string): boolean {
  if (/^\/(media|mnt|run\/media|Volumes)\//.test(port)) return false;
  return /^(\/|(\\\\\.\\)?com[\d*?[]|(socket|tcp|telnet|rfc2217|hwgrep):\/\/)/i.test(port);
}

/** Picks each environment's port. Hundreds may inherit one `upload_port`, which is looked for once. */
export class PortChooser {
  private readonly presence = new Map<string, Promise<boolean>>();

  /** Undefined stands for any USB serial port. */
  async choose(reader: SettingReader): Promise<DeviceQuery | undefined> {
    const upload = reader.read('upload_port', (port, partly) =>
      isSerialPort(port) ? parsePort(port, partly) : undefined,
    );
    // `-` tells PlatformIO to ask.
    if (reader.has('monitor_port'))
      return reader.read('monitor_port', (port, partly) => (port === '-' ? undefined : parsePort(port, partly)));
    // PlatformIO's monitor ignores `upload_port`, so projects are shared with one from the author's machine.
    return upload !== undefined && (await this.mayBeThere(upload)) ? upload : undefined;
  }

  private async mayBeThere(query: DeviceQuery): Promise<boolean> {
    if (typeof query === 'string' && isUrl(query)) return true;
    const key = JSON.stringify(query);
    const present = this.presence.get(key) ?? isPresent(query).catch(() => false);
    this.presence.set(key, present);
    return present;
  }
}
