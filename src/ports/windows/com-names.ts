const DEVICE_PREFIX = /^[\\/]{2}[.?][\\/]/;

/** The name as Windows lists it: `com3`, `COM3:` and `\\.\COM3` are all `COM3`. */
export function comName(path: string): string {
  const name = path.replace(DEVICE_PREFIX, '');
  return /^com\d+:?$/i.test(name) ? name.toUpperCase().replace(':', '') : name;
}

/** Without the prefix, only COM1 to COM9 are devices. Undefined for the path of a file or a drive. */
export function devicePath(path: string): string | undefined {
  const name = comName(path);
  return /^[^\\/:]+$/.test(name) ? `\\\\.\\${name}` : undefined;
}
