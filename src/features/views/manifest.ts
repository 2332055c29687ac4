import type { Manifest } from '../../workbench/feature';

export default {
  commands: {
    setView: {
      title: 'Change View…',
      when: 'serialTty.hasPane',
      arguments: '**`view`**',
      menus: { 'terminal/context': { when: 'serialTty.paneInFront', group: 'serialTty@1' } },
    },
    setTimestamps: { title: 'Show Timestamps…', when: 'serialTty.hasPane', arguments: '**`timestamps`**' },
    setEncoding: { title: 'Change Encoding…', when: 'serialTty.hasPane', arguments: '**`encoding`**' },
    setFilter: { title: 'Filter Lines…', when: 'serialTty.hasPane', arguments: '**`filter`**' },
    setHighlights: { title: 'Highlight Text…', when: 'serialTty.hasPane', arguments: '`highlights`' },
    clear: { title: 'Clear Pane', when: 'serialTty.hasPane' },
    resetPane: { title: 'Reset Pane', when: 'serialTty.hasPane' },
    openRecentOutput: { title: 'Open Recent Output in Editor', when: 'serialTty.hasPane' },
  },
  profileFields: () => import('./fields'),
  glue: () => import('./glue'),
} satisfies Manifest;
