import { isDeepStrictEqual } from 'node:util';
import { feature } from '../../engine';
import fields, { checkView } from './fields';
import type { ViewSettings } from './settings';
import { View } from './view';

/** Stored by released versions: add fields, and change none. */
interface RememberedView {
  readonly view?: ViewSettings;
  /** Which of its fields were changed live. The others follow the profile. Without this, all count. */
  readonly viewChanged?: readonly string[];
}

function changesIn({ view, viewChanged }: RememberedView): Partial<ViewSettings> {
  return Object.fromEntries(Object.entries(view ?? {}).filter(([name]) => viewChanged?.includes(name) ?? true));
}

export default feature({
  fields,
  attach(assembly, remembered) {
    const view = new View(assembly.session);
    const ofProfile = () => assembly.profile.settingsOf(fields);
    view.change({ ...ofProfile(), ...changesIn(remembered) });
    return {
      view,
      api: { setView: (given: unknown) => new Promise<void>((resolve) => resolve(view.change(checkView(given)))) },
      profileChanged: () => view.change({ frames: undefined, ...ofProfile() }),
      remember() {
        const baseline = assembly.baseline.settingsOf(fields);
        const isChanged = (name: string) =>
          !isDeepStrictEqual(Reflect.get(view.settings, name), Reflect.get(baseline, name));
        const viewChanged = Object.keys(view.settings).filter(isChanged);
        return viewChanged.length > 0 ? ({ view: view.settings, viewChanged } satisfies RememberedView) : {};
      },
      liveFields: (instead) => instead?.settingsOf(fields) ?? view.settings,
    };
  },
});
