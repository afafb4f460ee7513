import js from '@eslint/js';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import importX from 'eslint-plugin-import-x';
import tseslint from 'typescript-eslint';

// Lowest first. A folder may import from its own layer and from those before it.
const layers = [
  ['support'],
  ['config'],
  ['repo', 'net', 'python', 'archive'],
  ['build', 'signing', 'dist', 'pypi'],
  ['prepare', 'verify', 'vote', 'lifecycle', 'site'],
  ['wave'],
  ['demo', 'init'],
  ['cli'],
];
const zones = layers.flatMap((layer, index) =>
  layer.map((name) => ({
    target: `src/${name}`,
    from: [...layers.slice(index + 1).flatMap((higher) => higher.map((other) => `src/${other}`)), 'commands'],
  })),
);
const globals = (names) => Object.fromEntries(names.split(' ').map((name) => [name, 'readonly']));

export default tseslint.config(
  { ignores: ['lib', 'dist', '.cache'] },
  js.configs.recommended,
  {
    files: ['**/*.js'],
    languageOptions: { globals: globals('process console Buffer URL performance setInterval clearInterval fetch') },
  },
  { files: ['test/**/*.ts'], extends: [tseslint.configs.recommended] },
  {
    files: ['commands/**/*.ts', 'src/**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/resolver-next': [createTypeScriptImportResolver()],
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
    },
    rules: {
      curly: ['error', 'multi-line'],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-restricted-paths': ['error', { zones }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
);
