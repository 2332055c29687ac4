import { lineCommands } from './line';
import { openCommands } from './open';
import { profileCommands } from './profiles';
import { sendCommands } from './send';
import { sessionCommands } from './session';
import { toolCommands } from './tools';
import { viewCommands } from './view';
import type { Commands, Services } from './services';

export function allCommands(services: Services): Commands {
  const groups = [
    openCommands,
    sessionCommands,
    lineCommands,
    profileCommands,
    viewCommands,
    sendCommands,
    toolCommands,
  ];
  return Object.fromEntries(groups.flatMap((group) => Object.entries(group(services))));
}
