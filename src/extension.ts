import agents from './features/agents/vscode/manifest';
import baud from './features/baud/vscode/manifest';
import crash from './features/crash/vscode/manifest';
import diagnostics from './features/diagnostics/vscode/manifest';
import editor from './features/editor/vscode/manifest';
import flashing from './features/flashing/vscode/manifest';
import log from './features/log/vscode/manifest';
import macros from './features/macros/vscode/manifest';
import plot from './features/plot/vscode/manifest';
import sending from './features/sending/vscode/manifest';
import sharing from './features/sharing/vscode/manifest';
import transfer from './features/transfer/vscode/manifest';
import views from './features/views/vscode/manifest';
import { createExtension } from './workbench/workbench';

export const extension = createExtension([
  editor,
  flashing,
  views,
  log,
  sending,
  macros,
  plot,
  transfer,
  baud,
  sharing,
  crash,
  diagnostics,
  agents,
]);
export const { activate, deactivate } = extension;
