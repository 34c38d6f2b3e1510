import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Imports point toward `src/core`. */
const mayNotImport = (files, folders) => ({
  files,
  rules: {
    '@typescript-eslint/no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^node:|/(${folders.join('|')})/`,
            allowTypeImports: true,
            message: 'Imports point toward src/core.',
          },
        ],
      },
    ],
  },
});
const NODE_SIDE = ['build', 'cli', 'handler', 'rewrite', 'server', 'vite'];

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
  mayNotImport(['src/core/**'], ['net', 'delivery', 'element', 'image', 'sw', ...NODE_SIDE]),
  mayNotImport(['src/browser/net/**', 'sw/**'], ['delivery', 'element', 'image', ...NODE_SIDE]),
  mayNotImport(['src/browser/load/**'], ['element', 'image', 'sw', ...NODE_SIDE]),
  mayNotImport(['src/browser/image/**'], ['element', 'sw', ...NODE_SIDE]),
  mayNotImport(['src/browser/element/**'], ['image', 'sw', ...NODE_SIDE]),
  // The measurer serves any element, and scripts with no Lit in them.
  mayNotImport(['src/browser/measure/**', 'src/browser/page-script/**'], ['element', 'image', 'sw', ...NODE_SIDE]),
  {
    files: ['src/core/**'],
    rules: {
      'no-restricted-globals': ['error', 'document', 'window', 'navigator', 'location', 'fetch', 'process', 'Buffer'],
    },
  },
];
