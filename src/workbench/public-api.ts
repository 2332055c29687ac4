import type { SerialTtyApi } from '../api';
import { listPorts } from './late';
import type { Opener } from './opener';
import type { Panes } from './panes';

export function createApi(panes: Panes, opener: Opener): SerialTtyApi {
  return {
    get sessions() {
      return panes.live.map(({ api }) => api);
    },
    listPorts,
    open: async (profile) => (await opener.open(profile)).api,
  };
}
