import type { Manifest } from '../../../workbench/feature';

const LETTERS = 'abcdefghijklmnopqrstuvwxyz'.split('');

export default {
  commands: {
    sendText: { title: 'Send Text…', paneMenu: '3_send@1', when: 'serialTty.connected', arguments: '**`text`**' },
    sendHex: {
      title: 'Send Hex…',
      paneMenu: '3_send@2',
      when: 'serialTty.connected',
      arguments: '**`hex`**, `checksum`',
    },
    sendFile: { title: 'Send File…', paneMenu: '3_send@5', when: 'serialTty.connected', arguments: '**`path`**' },
    sendSelection: {
      title: 'Send Selection',
      when: 'serialTty.connected && editorIsOpen',
      menus: { 'editor/context': { when: 'serialTty.connected && editorHasSelection', group: 'serialTty' } },
    },
    sendControl: {
      title: 'Send Control Character…',
      paneMenu: '3_send@3',
      when: 'serialTty.connected',
      arguments: '**`control`**: `^C`, `ctrl+c` or `ETX`',
    },
    sendSize: { title: 'Send Terminal Size (stty rows and cols)', paneMenu: '5_tools@3', when: 'serialTty.connected' },
    cancelSending: { title: 'Cancel Sending', paneMenu: '3_send@8', when: 'serialTty.connected' },
    typeKey: { title: 'Type Key', when: 'false', arguments: '`control`, typed into the pane as a key' },
  },
  settings: {
    'serialTty.keysToDevice': {
      type: 'array',
      uniqueItems: true,
      items: { type: 'string', enum: LETTERS.map((letter) => `ctrl+${letter}`) },
      default: ['ctrl+b', 'ctrl+e', 'ctrl+f', 'ctrl+g', 'ctrl+j', 'ctrl+k', 'ctrl+m', 'ctrl+p', 'ctrl+q', 'ctrl+r'],
      markdownDescription:
        'Keys that go to the device, and not to VS Code, while a Serial TTY pane has focus. Keys that VS Code leaves to terminals anyway need no entry.',
    },
  },
  contributes: {
    keybindings: LETTERS.map((letter) => ({
      key: `ctrl+${letter}`,
      command: 'serialTty.typeKey',
      args: { control: letter },
      when: `terminalFocus && serialTty.paneInFront && serialTty.sends.${letter}`,
    })),
  },
  controls: {
    send: {
      kind: 'message',
      label: 'Text to send',
      row: 'send',
      formats: [
        ['text', 'Text'],
        ['hex', 'Hex'],
        ['hex+crc16-modbus', 'Modbus'],
        ['hex+sum', 'Hex+sum'],
        ['hex+xor', 'Hex+XOR'],
      ],
      keep: 'Keep as Macro…',
    },
    sendFile: { kind: 'button', label: 'Send File…', row: 'tools', needs: 'connection', command: 'sendFile' },
  },
  glue: () => import('./glue'),
} satisfies Manifest;
