import type { Manifest } from '../../workbench/feature';

export default {
  commands: {
    startLog: { title: 'Start Log…', when: 'serialTty.live', arguments: '**`log`**' },
    stopLog: { title: 'Stop Log', when: 'serialTty.logging' },
  },
  profileFields: () => import('./fields'),
  glue: () => import('./glue'),
} satisfies Manifest;
