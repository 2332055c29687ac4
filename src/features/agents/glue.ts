import * as vscode from 'vscode';
import { errorMessage } from '../../ports';
import { Cancelled, isCancellation } from '../../session';
import { oneLine } from '../../text/printable';
import { secrets } from '../../text/secrets';
import type { Glue, Services } from '../../workbench/feature';
import type { SessionTerminal } from '../../workbench/terminals/session-terminal';
import { toolApi, type LanguageModelTool } from './lm';
import { Output } from './output';
import { list, open } from './port-tools';
import { read, release, reset, resume, send, setAttributes } from './session-tools';
import { setting, type Plan, type Tool, type ToolContext } from './tool';

const TOOLS = { list, open, read, send, set_attributes: setAttributes, reset, release, resume };
const MOST = { consents: 100, errorCharacters: 1000 };

function asToolError(error: unknown): never {
  if (isCancellation(error) && !(error instanceof Cancelled)) throw new vscode.CancellationError();
  throw new Error(oneLine(secrets.mask(errorMessage(error))).slice(0, MOST.errorCharacters));
}

function adapt(tool: Tool, context: ToolContext, resultOf: (text: string) => object): LanguageModelTool {
  /** What the user was last shown for each input. */
  const shown = new Map<string, string>();
  const wording = ({ consent }: Plan) => JSON.stringify(consent ?? null);

  async function plan(input: unknown): Promise<Plan> {
    if (!setting('enabled')) throw new Error('The user has turned these tools off, with serialTty.agentTools.enabled.');
    if (!vscode.workspace.isTrusted)
      throw new Error('These tools do nothing in an untrusted workspace. Ask the user to trust it.');
    await secrets.recall();
    return tool(input, context);
  }

  async function prepare(input: unknown) {
    const planned = await plan(input);
    if (shown.size >= MOST.consents) shown.delete([...shown.keys()][0] ?? '');
    shown.set(JSON.stringify(input), wording(planned));
    if (!planned.consent) return {};
    // No line begins with text of the model's or a device's, so none can end the block.
    const message = new vscode.MarkdownString().appendCodeblock(
      planned.consent.details.map(oneLine).join('\n'),
      'text',
    );
    return { confirmationMessages: { title: oneLine(planned.consent.title).replace(/[[\]`<]/g, ' '), message } };
  }

  async function invoke(input: unknown, token: vscode.CancellationToken) {
    const cancel = new AbortController();
    const subscription = token.onCancellationRequested(() => cancel.abort());
    try {
      const planned = await plan(input);
      if (planned.consent && shown.get(JSON.stringify(input)) !== wording(planned))
        throw new Error(
          'The input or the session has changed since the user was asked, so nothing was done. Call the tool again.',
        );
      if (token.isCancellationRequested) throw new vscode.CancellationError();
      return resultOf(await planned.run(cancel.signal));
    } finally {
      subscription.dispose();
    }
  }

  return {
    prepareInvocation: ({ input }) => prepare(input).catch(asToolError),
    invoke: ({ input }, token) => invoke(input, token).catch(asToolError),
  };
}

export default function agents(services: Services): Glue {
  const api = toolApi();
  if (!api) return { commands: {} };
  const outputs = new WeakMap<SessionTerminal, Output>();
  function outputOf(terminal: SessionTerminal): Output {
    const output = outputs.get(terminal) ?? new Output(terminal.session);
    outputs.set(terminal, output);
    return output;
  }
  const resultOf = (text: string) => new api.LanguageModelToolResult([new api.LanguageModelTextPart(text)]);
  const registrations = Object.entries(TOOLS).map(([name, tool]) =>
    api.lm.registerTool(`serial_tty_${name}`, adapt(tool, { ...services, outputOf }, resultOf)),
  );
  return {
    commands: {},
    subscription: vscode.Disposable.from(...registrations),
  };
}
