import type { Manifest } from '../../../workbench/feature';

export default {
  commands: {
    releasePort: {
      title: 'Release Port',
      paneButton: { when: 'serialTty.releasable', order: 4 },
      icon: '$(debug-pause)',
      when: 'serialTty.canRelease',
      arguments: 'Finding no such session is not an error',
      menus: { 'view/item/context': { when: 'view == serialTty.view && viewItem =~ /releasable/', group: 'inline@2' } },
    },
    resumePort: {
      title: 'Resume Port',
      paneButton: { when: 'serialTty.released', order: 4 },
      icon: '$(debug-continue)',
      when: 'serialTty.canResume',
      arguments: 'Finding no such session is not an error',
      menus: { 'view/item/context': { when: 'view == serialTty.view && viewItem =~ /resumable/', group: 'inline@3' } },
    },
    resetBoard: {
      title: 'Reset Board',
      paneMenu: '4_line@1',
      icon: '$(debug-restart)',
      when: 'serialTty.hasLines',
      arguments: '`reset`',
    },
  },
  controls: {
    release: {
      kind: 'button',
      label: 'Release',
      tooltip: 'Lets another program have the port',
      row: 'session',
      command: 'releasePort',
    },
    resume: { kind: 'button', label: 'Resume', tooltip: 'Opens the port again', row: 'session', command: 'resumePort' },
    reset: { kind: 'button', label: 'Reset Board', row: 'lines', needs: 'lines', command: 'resetBoard' },
  },
  glue: () => import('./glue'),
  // It must know the terminals that tasks have used before the first session.
  startsWithWindow: true,
} satisfies Manifest;
