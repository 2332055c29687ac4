import type { Manifest } from '../../../workbench/feature';

export default {
  commands: {
    runMacro: {
      title: 'Run Macro…',
      paneMenu: '3_send@4',
      when: 'serialTty.connected && serialTty.hasMacros',
      arguments: '**`macro`**, `inputs`. It rejects if a macro with steps fails',
    },
    repeatMacro: {
      title: 'Repeat Macro…',
      paneMenu: '3_send@4',
      when: 'serialTty.connected && serialTty.hasMacros',
      arguments: '**`macro`**, `repeat` in milliseconds, `inputs`',
    },
    stopMacros: { title: 'Stop Macros', paneMenu: '3_send@4', when: 'serialTty.macroRunning' },
    keepMacro: { title: 'Keep as Macro…', when: 'false', arguments: '`text`, or `hex` and `checksum`' },
    forgetSecret: { title: 'Forget Secret…', arguments: '`all`' },
  },
  controls: {
    macros: { kind: 'buttons', label: 'Macros', row: 'macros', needs: 'connection' },
    stopMacros: { kind: 'button', label: 'Stop Macros', row: 'macros', command: 'stopMacros' },
  },
  contributes: {
    taskDefinitions: [
      {
        type: 'serialTty',
        required: ['macro'],
        properties: {
          macro: { type: 'string', description: 'The macro to run. The task fails if it does.' },
          profile: { type: 'string', description: 'The profile that has it. It is opened if it is not open.' },
          session: {
            type: 'string',
            description: 'In place of a profile: an open session. The default is the active one.',
          },
          inputs: {
            type: 'object',
            additionalProperties: { type: 'string' },
            description: "Values for the macro's inputs, by name.",
          },
        },
      },
    ],
  },
  glue: () => import('./glue'),
  // A task can come before any session.
  startsWithWindow: true,
} satisfies Manifest;
