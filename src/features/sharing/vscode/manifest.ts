import type { Manifest } from '../../../workbench/feature';

export default {
  commands: {
    share: { title: 'Share Port…', paneMenu: '5_tools@6', when: 'serialTty.canShare', arguments: '**`address`**' },
    stopSharing: {
      title: 'Stop Sharing',
      paneMenu: '5_tools@7',
      when: 'serialTty.shared',
      arguments: '`address`. The default is all',
    },
    copyShareAddress: { title: 'Copy Share Address', when: 'serialTty.shared' },
    shareAddress: {
      title: 'Share Address',
      when: 'false',
      returnsText: true,
      arguments: '`kind`: `rfc2217`, `tcp` or `link`. It returns the address',
    },
    forgetShareConsents: { title: 'Forget Consents to Share' },
  },
  controls: {
    shares: { kind: 'buttons', label: 'Copy share', row: 'shares' },
    stopSharing: { kind: 'button', label: 'Stop Sharing', row: 'shares', command: 'stopSharing' },
    share: { kind: 'button', label: 'Share…', row: 'tools', command: 'share' },
  },
  glue: () => import('./glue'),
} satisfies Manifest;
