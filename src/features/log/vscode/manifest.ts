import type { Manifest } from '../../../workbench/feature';

export default {
  commands: {
    startLog: {
      title: 'Start Log…',
      icon: '$(record)',
      paneButton: { when: 'serialTty.live && !serialTty.logging', order: 2 },
      when: 'serialTty.live',
      arguments: '**`log`**',
    },
    stopLog: {
      title: 'Stop Log',
      icon: '$(stop-circle)',
      paneButton: { when: 'serialTty.logging', order: 2 },
      when: 'serialTty.logging',
    },
  },
  glue: () => import('./glue'),
} satisfies Manifest;
