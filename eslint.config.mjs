import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** For each folder of src/, the folders it may import. */
const MAY_IMPORT = {
  termios: [],
  discipline: ['termios'],
  ports: ['termios', 'discipline'],
  session: ['termios', 'discipline', 'ports'],
  profiles: ['termios', 'discipline', 'ports', 'session'],
  webview: ['termios'],
  workbench: ['termios', 'discipline', 'ports', 'session', 'profiles', 'webview'],
};
const WITHOUT_NODE = ['termios', 'discipline', 'webview'];

function importRules(folder) {
  const forbidden = Object.keys(MAY_IMPORT).filter((other) => other !== folder && !MAY_IMPORT[folder].includes(other));
  const patterns = forbidden.map((other) => ({
    regex: `^(\\.\\./)+${other}(/|$)`,
    message: `src/${folder} may not import src/${other}.`,
  }));
  if (folder === 'workbench') {
    const message = 'This index would load the whole folder at activation. Import the module, or see late.ts.';
    patterns.push({ regex: '^(\\.\\./)+(ports|session|profiles)$', allowTypeImports: true, message });
    patterns.push({ regex: '/webview(/(?!protocol$)|$)', message: 'The host shares only the protocol with pages.' });
  } else {
    patterns.push({ regex: '^vscode$|^(\\.\\./)+(api|extension)$', message: 'Only src/workbench knows VS Code.' });
  }
  if (WITHOUT_NODE.includes(folder)) patterns.push({ regex: '^node:', message: `src/${folder} runs without Node.` });
  return { files: [`src/${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

const UNANNOTATED = ['argument', 'assignment', 'call', 'member-access', 'return'].map((kind) => [
  `@typescript-eslint/no-unsafe-${kind}`,
  'off',
]);

export default defineConfig(
  { ignores: ['dist', 'out', '.cache'] },
  js.configs.recommended,
  // Control characters are this project's subject.
  { rules: { 'no-control-regex': 'off', eqeqeq: 'error' } },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      // VS Code's typings declare classes, such as TreeItem, that it documents as plain shapes.
      '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
      '@typescript-eslint/no-confusing-void-expression': 'off',
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  Object.keys(MAY_IMPORT).map(importRules),
  {
    files: ['test/**/*.{ts,mjs}', 'scripts/**/*.mjs', '*.mjs'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: {
      globals: { ...globals.node, document: 'readonly' },
      parserOptions: { project: 'test/tsconfig.json' },
    },
    // The second needs `this: void` annotations on every helper that is destructured.
    rules: { ...Object.fromEntries(UNANNOTATED), '@typescript-eslint/unbound-method': 'off' },
  },
);
