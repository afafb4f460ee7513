import { describe, expect, it } from 'vitest';
import { loadPackages, loadSelected } from '../../src/packages/load.js';
import { succeeds } from '../support/cli.js';
import { ACME_CONFIG, makeRepo, providerFiles } from '../support/repo.js';

const repo = makeRepo({
  'wavecut.yaml': ACME_CONFIG,
  ...providerFiles('cncf.kubernetes', {
    versions: ['1.10', '1.9'],
    files: { 'tests/data/provider.yaml': 'a fixture' },
  }),
  ...providerFiles('early', { state: 'not-ready' }),
  ...providerFiles('idle', { state: 'suspended' }),
  ...providerFiles('gone', { state: 'removed' }),
});
const listed = async (args, env = {}) =>
  (await succeeds(repo.wavecut(['providers', 'list', '--json', ...args], { env }))).json.providers;

describe('selection', () => {
  it('takes the ready providers, and other states on request', async () => {
    expect(await listed([])).toMatchObject([
      { id: 'cncf.kubernetes', state: 'ready', version: '1.10', minAirflow: '2.11.0' },
    ]);
    const ids = async (...args) => (await listed(...args)).map(({ id }) => id);
    expect(await ids(['--include-suspended-providers', '--include-removed-providers'])).toEqual([
      'cncf.kubernetes',
      'gone',
      'idle',
    ]);
    expect(await ids([], { DISTRIBUTIONS_LIST: 'idle, early  gone' })).toEqual(['early', 'gone', 'idle']);
    expect(await ids(['idle'], { PACKAGE_LIST: 'early' })).toEqual(['idle']);
  });

  it('knows a provider by id, dashed id, package name and folder, and suggests one', async () => {
    const select = async (name) =>
      (await loadSelected(await repo.project(), { names: [name], states: [] })).map(({ id }) => id);
    for (const name of [
      'cncf-kubernetes',
      'acme_providers_cncf_kubernetes',
      'providers/cncf/kubernetes/',
      'CNCF.Kubernetes',
    ]) {
      expect(await select(name)).toEqual(['cncf.kubernetes']);
    }
    await expect(select('kubernets')).rejects.toThrow('did you mean cncf.kubernetes?');
  });
});

describe('provider.yaml', () => {
  const files = providerFiles('a');
  const manifest = files['providers/a/provider.yaml'];
  const read = async (content) =>
    loadPackages(await makeRepo({ ...files, 'providers/a/provider.yaml': content }).project());

  it.each([
    ['a byte-order mark and CRLF', `\ufeff${manifest.replaceAll('\n', '  \r\n')}`],
    ['UTF-16', Buffer.from(`\ufeff${manifest}`, 'utf16le')],
    ['other letter case', manifest.replace('ready', 'Ready')],
    ['a quoted text that goes on without indentation', `config:\n  default: "one,\\\n  two"\n${manifest}`],
  ])('reads the same with %s', async (_, content) => {
    expect(await read(content)).toMatchObject([{ id: 'a', state: 'ready', versions: ['1.0.0'], epoch: 1700000000 }]);
  });

  it.each([
    [manifest.replace('ready', 'Readdy'), ':5: state is "Readdy"; expected ready, not-ready, suspended or removed'],
    [manifest.replace('- 1.0.0', '- one'), ':8: versions[0] is "one"; expected a version such as 1.2.0'],
    [Buffer.from(manifest.replace('The a', 'Caf\xe9'), 'latin1'), ':4: is not UTF-8'],
    [`${manifest}state: removed\n`, ':9: is not valid YAML (duplicated mapping key)'],
    [`${manifest}deep: ${'['.repeat(100)}`, ':9: is not valid YAML (nesting exceeded'],
    ['#'.repeat(17 * 2 ** 20), ': is over the limit of 16 MiB'],
  ])('names the line of what is wrong (%#)', async (content, message) => {
    await expect(read(content)).rejects.toThrow(`providers/a/provider.yaml${message}`);
  });
});

it('reads the older layouts, side by side with the current one', async () => {
  const old = (id, more) =>
    `package-name: apache-airflow-providers-${id}\nversions: [2.0.0]\ndependencies: [apache-airflow>=2.8.0]\n${more}\n`;
  const mixed = makeRepo({
    'airflow/providers/apache/a/provider.yaml': old('apache-a', 'suspended: true'),
    'providers/src/airflow/providers/b/provider.yaml': old('b', 'state: ready'),
    ...providerFiles('c', { airflow: true }),
  });
  expect(await loadPackages(await mixed.project())).toMatchObject([
    {
      id: 'apache.a',
      state: 'suspended',
      minCore: '2.8.0',
      paths: { docs: 'docs/apache-airflow-providers-apache-a' },
    },
    { id: 'b', paths: { changelog: 'providers/src/airflow/providers/b/CHANGELOG.rst' } },
    { id: 'c', paths: { code: 'providers/c/src/airflow/providers/c' } },
  ]);
});
