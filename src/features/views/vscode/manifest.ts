import type { Manifest } from '../../../workbench/feature';

const themed = (name: string) => ({ light: `media/${name}-light.svg`, dark: `media/${name}-dark.svg` });

export default {
  commands: {
    setView: {
      title: 'Change View…',
      paneMenu: '2_view@1',
      when: 'serialTty.hasPane',
      arguments: '**`view`**',
      menus: { 'terminal/context': { when: 'serialTty.paneInFront', group: 'serialTty@1' } },
    },
    setTimestamps: { title: 'Show Timestamps…', when: 'serialTty.hasPane', arguments: '**`timestamps`**' },
    timestampsOn: {
      title: 'Turn On Timestamps',
      icon: themed('timestamps-off'),
      when: 'serialTty.hasPane && !serialTty.timestamps',
      paneButton: { when: '!serialTty.timestamps', order: 1 },
    },
    timestampsOff: {
      title: 'Turn Off Timestamps',
      icon: themed('timestamps-on'),
      when: 'serialTty.timestamps',
      paneButton: { when: 'serialTty.timestamps', order: 1 },
    },
    setEncoding: { title: 'Change Encoding…', when: 'serialTty.hasPane', arguments: '**`encoding`**' },
    setFilter: { title: 'Filter Lines…', paneMenu: '2_view@2', when: 'serialTty.hasPane', arguments: '**`filter`**' },
    setHighlights: {
      title: 'Highlight Text…',
      paneMenu: '2_view@3',
      when: 'serialTty.hasPane',
      arguments: '`highlights`',
    },
    setFraming: {
      title: 'Set Framing…',
      paneMenu: '2_view@5',
      when: 'serialTty.hasPane',
      arguments: '**`frames`**: as in a profile, or a protocol',
    },
    identifyChecksum: { title: 'Identify Checksum', paneMenu: '5_tools@10', when: 'serialTty.hasPane' },
    clear: {
      title: 'Clear Pane',
      icon: '$(clear-all)',
      paneButton: { when: 'serialTty.hasPane', order: 3 },
      when: 'serialTty.hasPane',
    },
    resetPane: { title: 'Reset Pane', paneMenu: '2_view@4', when: 'serialTty.hasPane' },
    openRecentOutput: { title: 'Open Recent Output in Editor', paneMenu: '5_tools@2', when: 'serialTty.hasPane' },
  },
  controls: {
    view: {
      kind: 'choice',
      label: 'View',
      row: 'settings',
      options: [
        ['text', 'Text'],
        ['controls', 'Controls'],
        ['hex', 'Hex'],
        ['frames', 'Frames'],
      ],
    },
    framing: {
      kind: 'choice',
      label: 'Framing',
      row: 'framing',
      options: [
        ['modbus-rtu', 'Modbus RTU'],
        ['modbus-ascii', 'Modbus ASCII'],
        ['nmea', 'NMEA'],
        ['slip', 'SLIP'],
        ['cobs', 'COBS'],
        ['own', 'Other'],
      ],
    },
    setFraming: { kind: 'button', label: 'Set Framing…', row: 'framing', command: 'setFraming' },
    filter: { kind: 'entry', label: 'Filter', row: 'filter', placeholder: 'Only lines that match, as in error|warn' },
  },
  glue: () => import('./glue'),
} satisfies Manifest;
