import type { Manifest } from '../../../workbench/feature';

export default {
  commands: {
    transferSend: {
      title: 'Send File with XMODEM or YMODEM…',
      paneMenu: '3_send@6',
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
      paneMenu: '3_send@7',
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
  controls: {
    transferSend: {
      kind: 'button',
      label: 'Transfer Out…',
      tooltip: 'Sends a file with XMODEM or YMODEM',
      row: 'tools',
      needs: 'connection',
      command: 'transferSend',
    },
    transferReceive: {
      kind: 'button',
      label: 'Transfer In…',
      tooltip: 'Receives a file with XMODEM or YMODEM',
      row: 'tools',
      needs: 'connection',
      command: 'transferReceive',
    },
  },
  glue: () => import('./glue'),
} satisfies Manifest;
