import type { Notes, Setting } from '../setting';

const LONG_NAMES: ReadonlyMap<string, string> = new Map(
  Object.entries({ '-e': '--echo', '-f': '--filter', '-q': '--quiet' }),
);
const SWITCHES = ['--echo', '--raw', '--rtscts', '--xonxoff', '--quiet'];

/** Up to PlatformIO 5, `monitor_flags` holds a command line. Each of its options becomes a setting, such as `--eol`. */
export function flagSettings({ value, place }: Setting, notes: Notes): Setting[] {
  const settings: Setting[] = [];
  const words = value.match(/[^\s,="']+/g) ?? [];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const key = LONG_NAMES.get(word) ?? word;
    const hasValue = key.startsWith('-') && !words[0]?.startsWith('-');
    const given = SWITCHES.includes(key) ? 'yes' : hasValue && words.shift();
    if (given) settings.push({ key, value: given, place });
    else notes.leaveOut({ key, place }, 'monitor_flags takes options with their values, such as --eol CR.');
  }
  return settings;
}
