// What ESLint cannot see from one file's static imports. Imports of types count too.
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
      name: 'core-knows-no-feature',
      severity: 'error',
      from: { pathNot: '^src/(features/|extension\\.ts|api\\.ts)' },
      to: { path: '^src/features/' },
    },
  ],
  options: { includeOnly: '^src/', tsPreCompilationDeps: true },
};
