// Which folder may import which. Late imports and imports of types count too.

/** The folders of src/. Each may import those before it. */
const LAYERS = [
  'termios',
  'discipline',
  'text',
  'ports',
  'base',
  'record',
  'pane',
  'session',
  'profiles',
  'engine',
  'features',
  'workbench',
];

const IN_VSCODE = '^src/features/[^/]+/vscode/';

const inOrder = LAYERS.slice(0, -1).map((layer, index) => ({
  name: `${layer}-imports-only-folders-before-it`,
  severity: 'error',
  // A feature's vscode folder is part of the host.
  from: { path: `^src/${layer}/`, pathNot: IN_VSCODE },
  to: { path: `^src/(${LAYERS.slice(index + 1).join('|')})/` },
}));

export default {
  forbidden: [
    { name: 'no-circle', severity: 'error', from: {}, to: { circular: true } },
    {
      name: 'features-stay-apart',
      severity: 'error',
      from: { path: '^src/features/([^/]+)/' },
      to: { path: '^src/features/', pathNot: '^src/features/$1/' },
    },
    {
      name: 'only-extension-names-a-features-vscode-folder',
      severity: 'error',
      from: { pathNot: `${IN_VSCODE}|^src/extension\\.ts$` },
      to: { path: IN_VSCODE },
    },
    ...inOrder,
  ],
  options: { includeOnly: '^src/', tsPreCompilationDeps: true },
};
