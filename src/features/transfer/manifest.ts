import type { Manifest } from '../../workbench/feature';

export default {
  commands: {
    transferSend: {
      title: 'Send File with XMODEM or YMODEM…',
      when: 'serialTty.connected',
      arguments: '**`path`**, `protocol`',
      menus: {
        'view/item/context': {
          when: 'view == serialTty.view && viewItem =~ /^session/ && !(viewItem =~ /resumable/)',
          group: 'tools@2',
        },
      },
    },
    transferReceive: {
      title: 'Receive File with XMODEM or YMODEM…',
      when: 'serialTty.connected',
      arguments: '**`path`**, `protocol`',
      menus: {
        'view/item/context': {
          when: 'view == serialTty.view && viewItem =~ /^session/ && !(viewItem =~ /resumable/)',
          group: 'tools@3',
        },
      },
    },
  },
  profileFields: () => import('./fields'),
  glue: () => import('./glue'),
} satisfies Manifest;
