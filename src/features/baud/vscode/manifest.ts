import type { Manifest } from '../../../workbench/feature';

export default {
  commands: {
    detectBaudRate: {
      title: 'Detect Baud Rate',
      paneMenu: '1_attributes@2',
      when: 'serialTty.connected',
      menus: {
        'view/item/context': {
          when: 'view == serialTty.view && viewItem =~ /^session/ && !(viewItem =~ /resumable/)',
          group: 'tools@4',
        },
      },
    },
  },
  glue: () => import('./glue'),
} satisfies Manifest;
