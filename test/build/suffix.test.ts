import { describe, expect, it } from 'vitest';
import { requirementWithSuffix, withSuffix } from '../../src/build/suffix.js';
import { resolveConfig } from '../../src/config/load.js';
import { settingsOf } from '../../src/presets/airflow/settings.js';

const airflow = resolveConfig({}, settingsOf('own', {}), '/');
const siblings = {
  inWave: new Map([['apache-airflow-providers-b', { version: '2.0.0', suffix: 'rc3' }]]),
  inRepository: new Set(),
};

describe('a requirement in a build with a suffix', () => {
  it.each([
    ['apache-airflow>=3.0.0', 'rc4', 'apache-airflow>=3.0.0rc1'],
    ['apache-airflow>=3.0.0', '.dev7', 'apache-airflow>=3.0.0.dev0'],
    ['apache-airflow>=3.0.0', '+local', 'apache-airflow>=3.0.0'],
    ['apache-airflow>=3.0.0,!=3.1.0', 'rc1', 'apache-airflow>=3.0.0,!=3.1.0'],
    ['apache-airflow>=3.2.0.dev0', 'rc1', 'apache-airflow>=3.2.0.dev0'],
    [
      "apache-airflow-providers-c[x] >= 1.2 ; python_version >= '3.10'",
      'rc2',
      "apache-airflow-providers-c[x] >= 1.2rc1 ; python_version >= '3.10'",
    ],
    ['apache-airflow-providers-b==2.0.0', 'rc1', 'apache-airflow-providers-b==2.0.0rc3'],
    ['apache-airflow-providers-b==1.0.0', 'rc1', 'apache-airflow-providers-b==1.0.0'],
    ['requests>=2.0', 'rc1', 'requests>=2.0'],
  ])('%s with %s is %s', (requirement, suffix, expected) => {
    expect(requirementWithSuffix(requirement, suffix, siblings, airflow)).toBe(expected);
  });
});

it('changes only the version, the bounds of dependencies and extras, and the links', () => {
  const pyproject = (suffix, floor, host) =>
    [
      '[project]',
      `version = '1.0.0${suffix}'  # version = "1.0.0"`,
      `dependencies = ["apache-airflow>=3.0.0${floor}"]`,
      `optional-dependencies = { b = ["apache-airflow-providers-b>=1${floor}"] }`,
      `urls.Docs = "https://${host}/docs"`,
      '[dependency-groups]',
      'dev = ["apache-airflow>=3.0.0"]',
    ].join('\r\n');
  expect(withSuffix(pyproject('', '', 'airflow.apache.org'), 'rc2', siblings, airflow)).toBe(
    pyproject('rc2', 'rc1', 'airflow.staged.apache.org'),
  );
});
