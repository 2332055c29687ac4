import { isDeepStrictEqual } from 'node:util';
import type { Glue, Services } from '../../workbench/feature';
import type { SessionTerminal } from '../../workbench/terminals/session-terminal';
import { viewCommands } from './commands';
import viewFields, { checkView } from './fields';
import { DEFAULT_VIEW, type ViewSettings } from './settings';
import { View } from './view';

export default function views(services: Services): Glue {
  const attached = new WeakMap<SessionTerminal, View>();
  return {
    attach(terminal, remembered) {
      const view = new View(terminal.session);
      attached.set(terminal, view);
      const ofProfile = () => terminal.profile.settingsOf(viewFields);
      // Stored by released versions: some or all of the fields, on top of the profile's.
      view.change({ ...ofProfile(), ...(remembered.view as Partial<ViewSettings> | undefined) });
      return {
        api: { setView: (given) => new Promise((resolve) => resolve(view.change(checkView(given)))) },
        profileChanged: () => view.change(ofProfile()),
        remember() {
          const isChanged = ([name, value]: [string, unknown]) =>
            !isDeepStrictEqual(value, Reflect.get(ofProfile(), name));
          const changed = Object.entries(view.settings).filter(isChanged);
          return changed.length > 0 ? { view: Object.fromEntries(changed) } : {};
        },
        liveFields: (instead) => instead?.settingsOf(viewFields) ?? view.settings,
        context: () => ({ showsText: view.settings.view === 'text' }),
        badges: () => describe(view.settings),
      };
    },
    commands: viewCommands(services, (terminal) => attached.get(terminal)?.settings ?? DEFAULT_VIEW),
  };
}

/** A filter hides lines, so it must never be forgotten that one is on. */
function describe({ view, encoding, filter }: ViewSettings): string[] {
  return [`$(eye) ${view}`, ...(encoding === 'utf8' ? [] : [encoding]), ...(filter ? ['$(filter) filtered'] : [])];
}
