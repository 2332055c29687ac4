import { isDeepStrictEqual } from 'node:util';
import { feature } from '../../engine';
import { expandPath } from '../../profiles/variables';
import fields, { checkLog } from './fields';
import { LOG_PATH_OPTIONS, withDates } from './log-name';
import { Logging } from './logging';
import type { LogSettings } from './settings';

/** Released versions have stored it. It is null if the profile's log was stopped. */
interface RememberedLog {
  readonly log?: LogSettings | null;
}

export default feature({
  fields,
  async attach(assembly, { log: stored }: RememberedLog) {
    const { session, commons } = assembly;
    const logging = new Logging(session);
    const ofProfile = () => assembly.profile.settingsOf(fields);
    await logging.want(stored === undefined ? ofProfile() : (stored ?? undefined));
    return {
      logging,
      api: {
        async startLog(given: unknown) {
          const settings = checkLog(given);
          const path = expandPath(
            withDates(settings.path),
            commons.host.surroundings(),
            session.name,
            LOG_PATH_OPTIONS,
          );
          await logging.set({ ...settings, path });
          session.notice(`Logging to ${logging.running?.path ?? path}.`);
        },
        stopLog: () => logging.set(undefined),
      },
      async profileChanged(before) {
        if (!isDeepStrictEqual(before.settingsOf(fields), ofProfile())) await logging.want(ofProfile());
      },
      remember: () => (isDeepStrictEqual(logging.wanted, ofProfile()) ? {} : { log: logging.wanted ?? null }),
    };
  },
});
