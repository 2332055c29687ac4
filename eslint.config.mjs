import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const WITHOUT_NODE = { regex: '^node:', message: 'This folder runs without Node.' };
const WITHOUT_VSCODE = {
  regex: '^vscode$|^(\\.\\./)+(api|extension)$',
  message: 'Only src/workbench and the vscode folder of a feature know VS Code.',
};
const PUBLIC_FACE = {
  regex: '^(\\.\\./)+session/',
  message: "A feature uses the session's public face, which is its index.",
};
const LOADED_LATE = {
  regex: '^(\\.\\./)+(ports|record|session|profiles)$',
  allowTypeImports: true,
  message: 'This index would load the whole folder at activation. Import the module, or see engine/late.ts.',
};

const restrict = (files, ...patterns) => ({ files, rules: { 'no-restricted-imports': ['error', { patterns }] } });

const IMPORT_RULES = [
  restrict(['src/{termios,discipline,text}/**'], WITHOUT_VSCODE, WITHOUT_NODE),
  restrict(['src/{ports,base,record,pane,session,profiles}/**'], WITHOUT_VSCODE),
  restrict(['src/engine/**'], WITHOUT_VSCODE, LOADED_LATE),
  restrict(['src/workbench/**'], LOADED_LATE),
  restrict(['src/features/**'], WITHOUT_VSCODE, PUBLIC_FACE),
  restrict(['src/features/*/vscode/**'], PUBLIC_FACE),
  restrict(['src/features/*/vscode/manifest.ts'], {
    regex: '.',
    allowTypeImports: true,
    message: 'A manifest is read at activation, so it loads its code with import().',
  }),
  restrict(['src/**/page/**'], WITHOUT_VSCODE, WITHOUT_NODE, {
    regex: '^(\\.\\./)+(discipline|ports|base|record|pane|session|profiles|engine|workbench/(?!page/))',
    message: 'A page shares only termios, its protocol and workbench/page with the host.',
  }),
];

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
    languageOptions: { parserOptions: { project: ['tsconfig.json', 'tsconfig.pages.json'] } },
    rules: {
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      // VS Code's typings declare classes, such as TreeItem, that it documents as plain shapes.
      '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
      '@typescript-eslint/no-confusing-void-expression': 'off',
      // One statement does one thing.
      'no-sequences': ['error', { allowInParentheses: false }],
      'no-restricted-syntax': [
        'error',
        {
          selector: 'AssignmentExpression[left.type="ArrayPattern"][right.type="ArrayExpression"]',
          message: 'Assign one at a time.',
        },
        {
          selector: ':matches(CallExpression, NewExpression) > AssignmentExpression',
          message: 'Assign before the call.',
        },
      ],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  IMPORT_RULES,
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
