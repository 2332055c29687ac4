import type { Assembly, Engine } from '../../engine';
import { errorMessage } from '../../ports';
import { oneLine } from '../../text/printable';
import { secrets } from '../../text/secrets';
import { Output } from './output';
import { list, open } from './port-tools';
import { read, release, reset, resume, send, setAttributes } from './session-tools';
import type { Plan, Tool, ToolContext } from './tool';

const LONGEST_ERROR = 1000;

export const TOOLS: Readonly<Record<string, Tool>> = {
  serial_tty_list: list,
  serial_tty_open: open,
  serial_tty_read: read,
  serial_tty_send: send,
  serial_tty_set_attributes: setAttributes,
  serial_tty_reset: reset,
  serial_tty_release: release,
  serial_tty_resume: resume,
};

/** What an agent is told of a failure. */
export const describeFailure = (error: unknown): string =>
  oneLine(secrets.mask(errorMessage(error))).slice(0, LONGEST_ERROR);

/** The way in for agents, whichever protocol they come by. */
export class Toolbox implements ToolContext {
  private readonly outputs = new WeakMap<Assembly, Output>();

  constructor(readonly engine: Engine) {}

  async plan(tool: Tool, input: unknown): Promise<Plan> {
    const { host } = this.engine;
    if ((host.setting('serialTty.agentTools.enabled') ?? true) !== true)
      throw new Error('The user has turned these tools off, with serialTty.agentTools.enabled.');
    if (!host.surroundings().trusted)
      throw new Error('These tools do nothing in an untrusted workspace. Ask the user to trust it.');
    await secrets.recall();
    return tool(input, this);
  }

  outputOf(assembly: Assembly): Output {
    const output = this.outputs.get(assembly) ?? new Output(assembly.session);
    this.outputs.set(assembly, output);
    return output;
  }
}
