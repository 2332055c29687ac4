import * as vscode from 'vscode';
import { Cancelled, isCancellation } from '../../../session';
import { oneLine } from '../../../text/printable';
import type { Glue, Services } from '../../../workbench/feature';
import type { Plan } from '../tool';
import { describeFailure, Toolbox, TOOLS } from '../tools';
import { toolApi, type LanguageModelTool } from './lm';

const MOST_CONSENTS = 100;

function asToolError(error: unknown): never {
  if (isCancellation(error) && !(error instanceof Cancelled)) throw new vscode.CancellationError();
  throw new Error(describeFailure(error));
}

function adapt(plan: (input: unknown) => Promise<Plan>, resultOf: (text: string) => object): LanguageModelTool {
  /** What the user was last shown for each input. */
  const shown = new Map<string, string>();
  const wording = ({ consent }: Plan) => JSON.stringify(consent ?? null);

  async function prepare(input: unknown) {
    const planned = await plan(input);
    if (shown.size >= MOST_CONSENTS) shown.delete([...shown.keys()][0] ?? '');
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

export default function agents({ engine }: Services): Glue {
  const api = toolApi();
  if (!api) return { commands: {} };
  const toolbox = new Toolbox(engine);
  const resultOf = (text: string) => new api.LanguageModelToolResult([new api.LanguageModelTextPart(text)]);
  const registrations = Object.entries(TOOLS).map(([name, tool]) =>
    api.lm.registerTool(
      name,
      adapt((input) => toolbox.plan(tool, input), resultOf),
    ),
  );
  return {
    commands: {},
    subscription: vscode.Disposable.from(...registrations),
  };
}
