import type { Cell, Row } from './row';

const NUMERIC_TEXT = /^-?\d+(?:\.\d+)?$/;
const FOR_JSON: Partial<Record<string, string>> = { "'": '"', '(': '[', ')': ']' };
/** A string in double quotes, to be left alone, or something that Python or printf writes and JSON lacks. */
const NOT_JSON = /"[^"]*"|['()]|-?\b(?:True|False|None|nan|NaN|inf|Infinity)\b(?!')/g;

/** The numbers of a JSON object or a Python dict. Nested ones are named by their path, such as `acc.x` or `v[0]`. */
export function parseObject(text: string): Row | undefined {
  if (!/^\{\s*["']/.test(text)) return undefined;
  const json = text
    .replace(/,$/, '')
    .replace(NOT_JSON, (found) => (found.startsWith('"') ? found : (FOR_JSON[found] ?? 'null')));
  try {
    return { cells: cellsOf(JSON.parse(json), '') };
  } catch {
    return undefined;
  }
}

function cellsOf(value: unknown, name: string): Cell[] {
  if (typeof value === 'number' || (typeof value === 'string' && NUMERIC_TEXT.test(value)))
    return [{ name, value: Number(value) }];
  if (Array.isArray(value)) return value.flatMap((item, index) => cellsOf(item, `${name}[${index}]`));
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, item]) => cellsOf(item, name ? `${name}.${key}` : key));
}
