import js from '@eslint/js';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import importX from 'eslint-plugin-import-x';
import tseslint from 'typescript-eslint';

// Highest first. A folder imports only from the rows below it, and not from its own row.
const rows = [
  ['cli'],
  ['demo', 'init'],
  ['trial'],
  ['presets'],
  ['release'],
  ['prepare', 'verify', 'vote', 'lifecycle', 'site'],
  ['inspect'],
  ['build', 'signing', 'dist', 'pypi', 'github'],
  ['changelog'],
  ['code'],
  ['packages'],
  ['git', 'net', 'python', 'archive', 'config'],
  ['support'],
];
const zones = rows.flatMap((row, index) =>
  row.map((name) => ({
    target: `src/${name}`,
    from: [
      ...rows
        .slice(0, index + 1)
        .flatMap((others) => others.filter((other) => other !== name).map((other) => `src/${other}`)),
      'commands',
    ],
  })),
);

// Flags, JSON keys and config values that are released, and so keep their spelling.
const RELEASED_NAMES =
  /minAirflow|min-airflow|airflow_versions|AIRFLOW_SITE_DIRECTORY|airflow-site-directory|^'airflow'$/g;
const onlyThePresetKnowsAirflow = {
  create: (context) => ({
    Program({ tokens, comments }) {
      for (const { value, loc } of [...tokens, ...comments]) {
        const isReleased = value !== "'airflow'" || context.filename.endsWith('config/schema.ts');
        const text = isReleased ? value.replace(RELEASED_NAMES, '') : value;
        if (/airflow|provider\.yaml|^(layout|'legacy(-src)?')$/i.test(text)) {
          context.report({
            loc,
            message: 'Only the preset knows Airflow, and only a source how packages are laid out',
          });
        }
      }
    },
  }),
};
const AIRFLOWS_OWN = [
  'src/presets/**',
  // The rehearsal's sample is a tree of providers.
  'src/demo/sample.ts',
  'src/cli/breeze-*.ts',
  'commands/release-management/**',
  'commands/bump-min-airflow.ts',
  'commands/providers/{new,set-state,remove,metadata}.ts',
];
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
    plugins: { 'import-x': importX, own: { rules: { 'no-airflow': onlyThePresetKnowsAirflow } } },
    settings: {
      'import-x/resolver-next': [createTypeScriptImportResolver()],
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
    },
    rules: {
      curly: ['error', 'multi-line'],
      'own/no-airflow': 'error',
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-restricted-paths': ['error', { zones }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  { files: AIRFLOWS_OWN, rules: { 'own/no-airflow': 'off' } },
);
