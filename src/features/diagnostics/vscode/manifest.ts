import type { Manifest } from '../../../workbench/feature';

const inViewMenu = (place: number) => ({
  'view/title': { when: 'view == serialTty.view', group: `trouble@${place}` },
});

export default {
  commands: {
    checkPort: {
      title: 'Check Port…',
      paneMenu: '5_tools@9',
      arguments: '`session`, or `device` and `driver` for a port that is not open. With neither, it asks',
      menus: {
        ...inViewMenu(1),
        'view/item/context': {
          when: 'view == serialTty.view && viewItem =~ /^(port|session releasable$)/',
          group: 'tools@5',
        },
      },
    },
    showDiagnosticLog: { title: 'Show Diagnostic Log', menus: inViewMenu(2) },
    copyDiagnostics: { title: 'Copy Diagnostics', menus: inViewMenu(3) },
  },
  glue: () => import('./glue'),
} satisfies Manifest;
