import { afterTest } from './suite';

/** As in the guest's /etc/group. */
export const UUCP = 14;
const USER = 1000;

/** Gives up root, in every thread, for the rest of the test. */
export function becomeUser({ groups = [] as number[] } = {}) {
  process.setgroups!(groups);
  process.setegid!(USER);
  process.seteuid!(USER);
  afterTest(() => {
    process.seteuid!(0);
    process.setegid!(0);
    process.setgroups!([]);
  });
}
