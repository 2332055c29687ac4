import { isDeepStrictEqual } from 'node:util';
import { feature } from '../../engine';
import fields, { type ElfSetting } from './fields';
import { SessionElf } from './session-elf';

/** Released versions have stored it: the file that was chosen for this session. */
interface RememberedElf {
  readonly elf?: ElfSetting;
}

export default feature({
  fields,
  attach(assembly, remembered: RememberedElf) {
    const elf = new SessionElf(assembly);
    elf.choose(remembered.elf);
    return {
      elf,
      profileChanged(before) {
        const isEdited = !isDeepStrictEqual(before.settingsOf(fields), assembly.profile.settingsOf(fields));
        elf.choose(isEdited ? undefined : elf.chosen);
      },
      // A profile has its own.
      remember: () => (elf.chosen && assembly.origin.id === undefined ? { elf: elf.chosen } : {}),
      liveFields: (instead) => ({ elf: (instead ? instead.settingsOf(fields) : elf.setting)?.written }),
    };
  },
});
