import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

const mayNotImport = (files, regex, allowTypeImports = false) => ({
  files,
  rules: {
    '@typescript-eslint/no-restricted-imports': [
      'error',
      {
        patterns: [
          { regex, allowTypeImports, message: 'Imports point toward src/core, and never between browser and node.' },
        ],
      },
    ],
  },
});
const NOT_IN_A_PAGE = '^node:|/(node|sw)/';

export default [
  {
    ignores: [
      '**/dist/',
      '**/.cache/',
      '**/.angular/',
      '**/.svelte-kit/',
      '**/.astro/',
      'examples/astro/public/',
      'test/fixtures/',
    ],
  },
  js.configs.recommended,
  ...typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node, ...globals.mocha, ...globals.serviceworker } } },
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] } },
  {
    files: ['src/**/*.ts', 'sw/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      // Control flow is written out. Saving bytes is the minifier's job.
      curly: ['error', 'multi-line'],
      'no-nested-ternary': 'error',
      'no-sequences': ['error', { allowInParentheses: false }],
      'no-restricted-syntax': [
        'error',
        {
          selector: 'ReturnStatement > UnaryExpression[operator="void"]',
          message: 'Put the call on a line of its own, and then return.',
        },
        {
          selector: ':not(IfStatement) > LogicalExpression[operator="&&"] > AwaitExpression.right',
          message: 'Write the condition as an if.',
        },
      ],
    },
  },
  mayNotImport(['src/core/**'], `${NOT_IN_A_PAGE}|/browser/`),
  mayNotImport(['src/node/**'], '/(browser|sw)/'),
  mayNotImport(['src/browser/**'], NOT_IN_A_PAGE),
  mayNotImport(['sw/**'], '^node:|/node/|/browser/(?!net/)'),
  mayNotImport(['src/browser/net/**'], `${NOT_IN_A_PAGE}|/(load|element|image)/`),
  // The loader and the measurer serve any element, and scripts with no Lit in them.
  mayNotImport(['src/browser/{load,measure,page-script}/**'], `${NOT_IN_A_PAGE}|/(element|image)/`),
  mayNotImport(['src/browser/image/**'], `${NOT_IN_A_PAGE}|/element/`, true),
  mayNotImport(['src/browser/element/**'], `${NOT_IN_A_PAGE}|/image/`, true),
  {
    files: ['src/core/**'],
    rules: {
      'no-restricted-globals': ['error', 'document', 'window', 'navigator', 'location', 'fetch', 'process', 'Buffer'],
    },
  },
];
