import type { Setting } from './setting';

export interface Ini {
  /** Settings above the first header are in the section named ''. */
  readonly sections: ReadonlyMap<string, readonly Setting[]>;
  /** The numbers of lines that are neither a header, a setting nor a comment. */
  readonly strayLines: readonly number[];
}

export interface IniDialect {
  /** Whether a line indented under a setting continues its value, as in Python's configparser. */
  readonly multiline: boolean;
  /** Named in each setting's place, where several files are read. */
  readonly fileName?: string;
}

const HEADER = /^\[(.*)\]\s*(?:[#;].*)?$/;
const ASSIGNMENT = /^([^\s=:]+)\s*[=:](.*)$/s;
/** No list that we read has items like this, so it is a setting that someone indented. */
const PLAIN_ASSIGNMENT = /^[a-z_][\w.]*\s*=/i;

/** Neither tool wants quotes, but people add them, and mean what is inside. */
const unquoted = (value: string) => /^(["'])([^"']*)\1$/.exec(value)?.[2] ?? value;

/** The `ini` package nests sections at dots, and keeps neither line numbers nor continued values. */
export function parseIni(lines: readonly string[], { multiline, fileName }: IniDialect): Ini {
  const sections = new Map<string, Setting[]>();
  const strayLines: number[] = [];
  const settingsOf = (name: string) => {
    const settings = sections.get(name) ?? [];
    sections.set(name, settings);
    return settings;
  };
  let section = '';
  let open: { indent: number; setting: { value: string } } | undefined;

  for (const [index, line] of lines.entries()) {
    const text = line.replace(/(^|\s)[#;].*/s, '').trim();
    if (!text) continue;
    const indent = line.search(/\S/);
    const header = HEADER.exec(text)?.[1];
    const [, key, value = ''] = ASSIGNMENT.exec(text) ?? [];

    if (header !== undefined) {
      section = header.trim();
      settingsOf(section);
      open = undefined;
    } else if (multiline && open && indent > open.indent && !PLAIN_ASSIGNMENT.test(text)) {
      open.setting.value += open.setting.value ? `\n${text}` : text;
    } else if (key === undefined) {
      strayLines.push(index + 1);
    } else {
      const place = `line ${index + 1}${fileName ? ` of ${fileName}` : ''}${section && ` in [${section}]`}`;
      const setting = { key: key.toLowerCase(), value: unquoted(value.trim()), place };
      settingsOf(section).push(setting);
      open = { indent: Math.min(indent, open?.indent ?? indent), setting };
    }
  }
  return { sections, strayLines };
}
