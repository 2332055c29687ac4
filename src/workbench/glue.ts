import { lineCommands } from './commands/line';
import { openCommands } from './commands/open';
import { profileCommands } from './commands/profiles';
import { sessionCommands } from './commands/session';
import type { Glue, Services } from './feature';

export default function shell(services: Services): Glue {
  const groups = [openCommands, sessionCommands, lineCommands, profileCommands];
  return { commands: Object.fromEntries(groups.flatMap((group) => Object.entries(group(services)))) };
}
