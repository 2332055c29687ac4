import * as vscode from 'vscode';

// The part of VS Code's API that came with 1.95. Our types are those of the oldest version that we run on.

export interface PreparedInvocation {
  readonly confirmationMessages?: { readonly title: string; readonly message: vscode.MarkdownString };
}

export interface LanguageModelTool {
  prepareInvocation(options: { readonly input: unknown }): Promise<PreparedInvocation>;
  invoke(options: { readonly input: unknown }, token: vscode.CancellationToken): Promise<object>;
}

interface ToolApi {
  readonly lm: { registerTool(name: string, tool: LanguageModelTool): vscode.Disposable };
  readonly LanguageModelToolResult: new (parts: readonly object[]) => object;
  readonly LanguageModelTextPart: new (text: string) => object;
}

export function toolApi(): ToolApi | undefined {
  const api = vscode as unknown as Partial<ToolApi>;
  return api.LanguageModelToolResult && typeof api.lm?.registerTool === 'function' ? (api as ToolApi) : undefined;
}
