import type { Manifest } from '../../workbench/feature';

export default {
  commands: {
    releasePort: {
      title: 'Release Port',
      icon: '$(debug-pause)',
      when: 'serialTty.canRelease',
      arguments: 'Finding no such session is not an error',
      menus: { 'view/item/context': { when: 'view == serialTty.view && viewItem =~ /releasable/', group: 'inline@2' } },
    },
    resumePort: {
      title: 'Resume Port',
      icon: '$(debug-continue)',
      when: 'serialTty.canResume',
      arguments: 'Finding no such session is not an error',
      menus: { 'view/item/context': { when: 'view == serialTty.view && viewItem =~ /resumable/', group: 'inline@3' } },
    },
    resetBoard: { title: 'Reset Board', icon: '$(debug-restart)', when: 'serialTty.hasLines', arguments: '`reset`' },
  },
  profileFields: () => import('./fields'),
  glue: () => import('./glue'),
  // It must know the terminals that tasks have used before the first session.
  startsWithWindow: true,
} satisfies Manifest;
