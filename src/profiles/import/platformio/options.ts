import type { Setting } from '../setting';

const REFERENCE = /\$\{([^.}()$]+)(?:\.([^}$]+))?\}/g;
/** References that each repeat the next would otherwise fill the memory. */
const LONGEST_VALUE = 10_000;
const DEEPEST_REFERENCE = 50;

const RENAMED = new Map([
  ['monitor_baud', 'monitor_speed'],
  ['env_default', 'default_envs'],
]);

export const listItems = (value: string) =>
  value
    .split(/[\n,]/)
    .map((item) => item.trim())
    .filter(Boolean);

/** A project's sections, with PlatformIO's inheritance and `${…}` references. */
export class ProjectOptions {
  private readonly sections = new Map<string, Map<string, Setting>>();
  private readonly expanded = new Map<string, string>();

  constructor(
    private readonly folder: string,
    private readonly env: Readonly<Partial<Record<string, string>>>,
  ) {}

  get environments(): string[] {
    return [...this.sections.keys()].flatMap((name) => /^env:(.+)$/.exec(name)?.[1] ?? []);
  }

  /** A later file overrides an earlier one, option by option. */
  merge(sections: ReadonlyMap<string, readonly Setting[]>): void {
    for (const [header, settings] of sections) {
      const name = header.replace(/^env\s*:\s*/, 'env:');
      const options = this.sections.get(name) ?? new Map<string, Setting>();
      for (const setting of settings) options.set(RENAMED.get(setting.key) ?? setting.key, setting);
      this.sections.set(name, options);
    }
    this.expanded.clear();
  }

  /**
   * Own and inherited options, as written. The last section in `extends` is asked first, and `[env]` last.
   * Python counts those of `[DEFAULT]` as each section's own, so they come before any that are inherited.
   */
  of(section: string, onMissing?: (extending: Setting, parent: string) => void): Map<string, Setting> {
    const found = new Map<string, Setting>();
    const visited = new Set<string>();
    const pending = section.startsWith('env:') ? ['env', section] : [section];
    for (let name = pending.pop(); name !== undefined; name = pending.pop()) {
      const own = this.sections.get(name);
      if (!own || visited.has(name)) continue;
      visited.add(name);
      const options = new Map([...(this.sections.get('DEFAULT') ?? []), ...own]);
      for (const [key, setting] of options) if (!found.has(key)) found.set(key, setting);
      const extending = options.get('extends');
      if (!extending) continue;
      for (const parent of listItems(extending.value)) {
        if (this.sections.has(parent)) pending.push(parent);
        else onMissing?.(extending, parent);
      }
    }
    return found;
  }

  /** `section` is the one being read, which `${this.…}` means even in a value that it inherited. */
  expand(value: string, section: string, trail: readonly string[] = []): string {
    let length = value.length;
    const text = value.replace(REFERENCE, (whole, scope: string, option: string | undefined) => {
      const part = option === undefined ? this.builtIn(scope, whole) : this.lookUp(scope, option, section, trail);
      length += part.length;
      if (length > LONGEST_VALUE) throw new Error('Its references make it too long.');
      return part;
    });
    return text.trim();
  }

  private builtIn(name: string, whole: string): string {
    if (name === 'PROJECT_DIR') return this.folder;
    throw new Error(`${whole} is known only during a build.`);
  }

  private lookUp(scope: string, option: string, reading: string, trail: readonly string[]): string {
    if (scope === 'sysenv') return Object.hasOwn(this.env, option) ? (this.env[option] ?? '') : '';
    if (scope === 'this' && option === '__env__') return reading.replace(/^env:/, '');
    const section = scope === 'this' ? reading : scope;
    const reference = `\${${section}.${option}}`;
    const known = this.expanded.get(reference);
    if (known !== undefined) return known;

    if (trail.includes(reference)) throw new Error(`${reference} refers to itself.`);
    if (trail.length >= DEEPEST_REFERENCE) throw new Error('Its references are nested too deeply.');
    const key = RENAMED.get(option) ?? option.toLowerCase();
    const written = this.of(section).get(key)?.value ?? (/^env(:|$)/.test(section) ? unsetValue(key) : undefined);
    if (written === undefined) throw new Error(`${reference} is not defined.`);
    const value = this.expand(written, section, [...trail, reference]);
    this.expanded.set(reference, value);
    return value;
  }
}

export const DEFAULT_MONITOR_SPEED = 9600;

/** An environment's standard options can be referred to without being set, as in `${env.monitor_filters}`. */
function unsetValue(key: string): string | undefined {
  if (key === 'monitor_speed') return String(DEFAULT_MONITOR_SPEED);
  return /^(monitor_|upload_port$)/.test(key) ? '' : undefined;
}
