import type { Manifest } from '../../../workbench/feature';

export default {
  commands: {
    editAttributes: {
      title: 'Edit Terminal Attributes',
      paneMenu: '1_attributes@1',
      icon: '$(settings)',
      menus: {
        'view/item/context': { when: 'view == serialTty.view && viewItem =~ /^session/', group: 'inline@1' },
        'terminal/context': { when: 'serialTty.paneInFront', group: 'serialTty@1' },
      },
    },
  },
  controls: {
    editor: {
      kind: 'button',
      label: 'Edit Attributes',
      tooltip: 'Parity, flow control and every other setting',
      row: 'tools',
      command: 'editAttributes',
    },
  },
  glue: () => import('./glue'),
  // A tab from before a reload waits to be revived.
  startsWithWindow: true,
} satisfies Manifest;
