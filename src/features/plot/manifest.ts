import type { Manifest } from '../../workbench/feature';

export default {
  commands: {
    plot: {
      title: 'Plot Values',
      icon: '$(graph-line)',
      when: 'serialTty.hasPane',
      menus: { 'view/item/context': { when: 'view == serialTty.view && viewItem =~ /^session/', group: 'tools@1' } },
    },
  },
  profileFields: () => import('./fields'),
  glue: () => import('./glue'),
} satisfies Manifest;
