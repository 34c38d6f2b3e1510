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
const NODE_SIDE = ['build', 'cli', 'server', 'vite'];

export default [
  { ignores: ['**/dist/', '**/.cache/', '**/.angular/', 'test/fixtures/'] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node, ...globals.mocha, ...globals.serviceworker } } },
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] } },
  { files: ['src/**/*.ts', 'sw/**/*.ts'], rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' } },
  mayNotImport(['src/core/**'], ['net', 'delivery', 'element', 'image', 'sw', ...NODE_SIDE]),
  mayNotImport(['src/net/**', 'sw/**'], ['delivery', 'element', 'image', ...NODE_SIDE]),
  mayNotImport(['src/delivery/**'], ['element', 'image', 'sw', ...NODE_SIDE]),
  mayNotImport(['src/image/**'], ['element', 'sw', ...NODE_SIDE]),
  mayNotImport(['src/element/**'], ['image', 'sw', ...NODE_SIDE]),
  {
    files: ['src/core/**'],
    rules: {
      'no-restricted-globals': ['error', 'document', 'window', 'navigator', 'location', 'fetch', 'process', 'Buffer'],
    },
  },
];
