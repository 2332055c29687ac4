import { overlay } from '../../profiles/overlay';
import { platformField } from '../../profiles/schema';
import { field } from '../../session';

const MOST = { rows: 20, characters: 1000 };

/** What a profile sends or lets in by itself once it is open, as that is written in settings. */
export function describeUnaskedMacros(written: unknown): string[] {
  if (typeof written !== 'object' || written === null) return [];
  const profile = overlay({ ...written }, { ...(field(written, platformField(process.platform)) ?? {}) });
  const listIn = (value: unknown, name: string): unknown[] => [field(value, name) ?? []].flat();
  const rows: string[] = [];
  const names = new Set<string>();
  function add(name: unknown, when?: string): void {
    if (typeof name !== 'string') return;
    names.add(name);
    if (when) rows.push(`${when}, it runs the macro "${name}".`);
  }
  for (const address of listIn(profile, 'share')) rows.push(`It is shared at ${JSON.stringify(address)}.`);
  add(field(profile, 'onConnect'), 'At each connection');
  for (const trigger of listIn(profile, 'triggers'))
    add(field(trigger, 'macro'), `At ${JSON.stringify(field(trigger, 'pattern'))}`);
  for (const name of names) {
    const macro = field(field(profile, 'macros'), name);
    for (const step of listIn(macro, 'steps')) add(field(step, 'macro'));
    rows.push(`"${name}" is ${JSON.stringify(macro)}`);
  }
  const shown = rows
    .slice(0, MOST.rows)
    .map((row) => (row.length > MOST.characters ? `${row.slice(0, MOST.characters)}…` : row));
  return rows.length > MOST.rows ? [...shown, 'The rest is in settings.'] : shown;
}
