import type { Manifest } from '../../../workbench/feature';

export default {
  commands: {
    decodeAddresses: {
      title: 'Decode Addresses…',
      paneMenu: '5_tools@8',
      arguments: '**`text`**, `elf`',
      menus: { 'terminal/context': { when: 'serialTty.paneInFront && terminalTextSelected', group: '3_edit@9' } },
    },
    setElf: { title: 'Choose ELF File…', paneMenu: '5_tools@9', when: 'serialTty.hasPane', arguments: '**`elf`**' },
  },
  glue: () => import('./glue'),
} satisfies Manifest;
