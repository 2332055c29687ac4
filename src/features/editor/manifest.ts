import type { Manifest } from '../../workbench/feature';

export default {
  commands: {
    editAttributes: {
      title: 'Edit Terminal Attributes',
      icon: '$(settings)',
      menus: {
        'view/item/context': { when: 'view == serialTty.view && viewItem =~ /^session/', group: 'inline@1' },
        'terminal/context': { when: 'serialTty.paneInFront', group: 'serialTty@1' },
      },
    },
  },
  glue: () => import('./glue'),
  // A tab from before a reload waits to be revived.
  startsWithWindow: true,
} satisfies Manifest;
