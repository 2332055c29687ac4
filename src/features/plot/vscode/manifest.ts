import type { Manifest } from '../../../workbench/feature';

export default {
  commands: {
    plot: {
      title: 'Plot Values',
      paneMenu: '5_tools@1',
      icon: '$(graph-line)',
      when: 'serialTty.hasPane',
      menus: { 'view/item/context': { when: 'view == serialTty.view && viewItem =~ /^session/', group: 'tools@1' } },
    },
  },
  controls: {
    plot: { kind: 'button', label: 'Plot', row: 'tools', command: 'plot' },
  },
  glue: () => import('./glue'),
} satisfies Manifest;
