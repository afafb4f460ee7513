import { existsSync, readdirSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import path from 'node:path';
import { deflateSync } from 'node:zlib';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { filesUnder } from '../../src/site/folders.js';
import { ACME_CONFIG, makeRepo, scratchFolder, writeFiles } from '../support/repo.js';
import { duck, kindsOf, providerWith, registryOf, sampleRepo, SITE_CONFIG } from './sample.js';

const CLIENT = 'acme.providers.duck.hooks.duck.DuckClient';
const timesOf = (out) => new Map(filesUnder(out).map((file) => [file, statSync(path.join(out, file)).mtimeMs]));

describe('the API', () => {
  let registry;
  beforeAll(async () => {
    registry = registryOf(sampleRepo());
    await registry.build();
  });

  test('tells classes apart by what they inherit', () => {
    expect(kindsOf(registry.api('providers/duck/modules'))).toEqual({
      '@task.duck': 'decorator',
      DuckClient: 'hook',
      DuckToLake: 'transfer',
      PondFilledTrigger: 'trigger',
      RunQuery: 'operator',
      WaitOperator: 'sensor',
    });
    expect(registry.ui.warnings).toEqual([]);
  });

  test('links a class to its docs, and to its source at the tag', () => {
    expect(registry.api('modules').modules.find(({ name }) => name === 'DuckClient')).toEqual({
      id: 'duck-duck-DuckClient',
      name: 'DuckClient',
      type: 'hook',
      import_path: CLIENT,
      module_path: 'acme.providers.duck.hooks.duck',
      short_description: expect.stringMatching(/^Opens a pond\. <\/script>/),
      docs_url: 'https://docs.example.org/acme-providers-duck/1.1.0/api/acme/providers/duck/hooks/duck.html#DuckClient',
      source_url:
        'https://git.example.org/acme/providers/blob/providers-duck/1.1.0/providers/duck/src/acme/providers/duck/hooks/duck.py#L6',
      category: 'duck-db',
      provider_id: 'duck',
      provider_name: 'duck',
      deprecated: false,
    });
  });

  test("has parameters from another provider's class", () => {
    const origin = 'acme.providers.common.sql.hooks.sql.DbApi';
    expect(registry.api('providers/duck/1.1.0/parameters').classes[CLIENT]).toMatchObject({
      mro: [CLIENT, origin, 'airflow.sdk.BaseHook'],
      parameters: [
        { name: 'conn_id', type: 'str', default: 'sql_default', required: false, origin: CLIENT },
        { name: 'threads', type: 'int | None', default: 4, description: null },
        { name: 'dialect', required: true, accepted: false, origin },
        { name: 'log_sql', default: true, default_source: 'True', description: 'Whether to log each statement.' },
      ],
    });
  });

  test("reads a connection's form from its hook", () => {
    expect(registry.api('providers/duck/connections').connection_types).toMatchObject([
      {
        connection_type: 'duck_db',
        hook_class: CLIENT,
        standard_fields: { schema: { visible: false }, login: { visible: true, label: 'User' } },
        custom_fields: {
          pond: { label: 'Pond', is_sensitive: false },
          token: { is_sensitive: true, format: 'password' },
          threads: { type: ['integer', 'null'], minimum: 1, default: 4 },
          dataset: { label: 'Dataset' },
          read_only: { label: 'Read only', type: ['boolean', 'null'] },
        },
      },
    ]);
  });

  test('lists the providers with their states, and dates from tags', () => {
    const { providers } = registry.api('providers');
    expect(providers).toMatchObject([
      { id: 'common-sql', logo: '/logos/common-sql.svg', dependents: ['duck'], first_released: '2024-02-01' },
      {
        id: 'duck',
        lifecycle: 'incubation',
        logo: '/logos/duck.gif',
        airflow_versions: ['2.11+'],
        module_counts: { hook: 1, executor: 0 },
        categories: [
          { id: 'duck-db', name: 'Duck DB', module_count: 2 },
          { id: 'lake', module_count: 2 },
        ],
        optional_extras: { fast: ['numpy>=2'] },
        first_released: '2025-03-01',
        last_updated: '2025-06-05',
      },
      { id: 'paused', state: 'suspended', last_updated: '' },
      { id: 'retired', state: 'removed' },
    ]);
    expect(providers[0]).not.toHaveProperty('pypi_downloads');
  });

  test('is not touched by a second build', async () => {
    const before = timesOf(registry.out);
    await registry.build();
    expect(timesOf(registry.out)).toEqual(before);
  });

  test("gets a sitemap once its host is known, but never in place of the site's own", async () => {
    const { build, read, out, ui } = registry;
    expect(existsSync(path.join(out, 'sitemap.xml'))).toBe(false);
    await build({ names: ['paused'], origin: 'https://Example.org/' });
    await build({ names: ['paused'], pathPrefix: 'r' });
    const pages = 'providers/ categories/ changes/ stats/ providers/common-sql/1.0.0/ providers/duck/1.1.0/';
    expect(read('sitemap.xml').match(/(?<=<loc>)[^<]+/g)).toEqual(
      ['', ...pages.split(' '), 'providers/paused/1.0.0/', 'providers/retired/1.0.0/'].map(
        (page) => `https://example.org/r/${page}`,
      ),
    );
    expect(read('sitemap.xml')).toContain('/duck/1.1.0/</loc><lastmod>2025-06-05</lastmod>');
    writeFiles(out, { 'sitemap.xml': 'mine' });
    await build({ names: ['paused'] });
    expect([read('sitemap.xml'), ui.warnings]).toEqual(['mine', [expect.stringContaining("is not wavecut's")]]);
  });
});

describe('an update', () => {
  test('keeps other providers, older versions, the prefix and files that are not ours', async () => {
    const repo = sampleRepo();
    const { build, api, read, out } = registryOf(repo);
    await build({ pathPrefix: 'registry' });
    writeFiles(out, { 'robots.txt': 'mine' });
    repo.commit('Release', {
      ...duck(['2.0.0', '1.1.0', '1.0.0']),
      ...providerWith('paused', { versions: ['9.0.0'] }),
    });
    expect(await build({ names: ['duck'] })).toMatchObject({
      pathPrefix: '/registry/',
      versions: [{ version: '2.0.0' }],
    });
    expect(api('providers/duck/versions')).toEqual({ versions: ['2.0.0', '1.1.0'], latest: '2.0.0' });
    expect(api('providers').providers.map(({ version }) => version)).toEqual(['1.0.0', '2.0.0', '1.0.0', '1.0.0']);
    expect(read('providers/duck/1.1.0/index.html')).toContain(
      'The latest is <a href="/registry/providers/duck/2.0.0/">',
    );
    expect(read('robots.txt')).toBe('mine');

    await build({ names: ['paused'], pathPrefix: '/' });
    expect(filesUnder(out).filter((file) => file.endsWith('.html') && read(file).includes('"/registry/'))).toEqual([]);
    expect(read('providers/paused/1.0.0/index.html')).not.toContain('is suspended');
  });

  test('from an old branch keeps the newest version, and a deleted provider says that it is removed', async () => {
    const repo = sampleRepo();
    const { build, api, read } = registryOf(repo);
    repo.commit('Add one', providerWith('late'));
    await build();
    repo.git('checkout', '--quiet', 'providers-duck/1.0.0');
    await build();
    expect(api('providers/duck/modules').version).toBe('1.1.0');
    expect(read('providers/late/1.0.0/index.html')).not.toContain('has been removed');
    repo.git('checkout', '--quiet', 'main');
    repo.commit('Delete it', { 'providers/late': null });
    await build();
    expect(read('providers/late/1.0.0/index.html')).toContain('has been removed');
  });

  test('backfills from tags, also in an older layout, and reports what it cannot read', async () => {
    const manifest = 'package-name: acme-providers-duck\nversions: [0.2.0]\ndependencies: [duckdb]\n';
    const repo = makeRepo({ 'acme/providers/duck/provider.yaml': 'versions: [' });
    repo.tag('providers-duck/0.1.0');
    repo.commit('Mend', {
      'acme/providers/duck/provider.yaml': manifest,
      'acme/providers/duck/hook.py': 'from airflow.hooks.base import BaseHook\nclass OldHook(BaseHook): ...\n',
    });
    repo.tag('providers-duck/0.2.0');
    repo.commit('Move', { acme: null, 'wavecut.yaml': SITE_CONFIG, ...duck(['1.0.0', '0.2.0', '0.1.0']) });
    const { build, api } = registryOf(repo);
    const versionsOf = ({ versions }) => versions.map(({ version }) => version);
    expect(versionsOf(await build({ backfill: true, backfillLimit: 1, dryRun: true }))).toEqual(['1.0.0', '0.2.0']);
    expect((await build({ backfill: true })).problems).toEqual([
      expect.stringMatching(/^providers-duck\/0\.1\.0 is left out/),
    ]);
    expect(api('providers/duck/0.2.0/modules').modules).toMatchObject([
      { name: 'OldHook', source_url: expect.stringContaining('/providers-duck/0.2.0/acme/providers/duck/hook.py#L2') },
    ]);
    expect(versionsOf(await build({ backfill: true, dryRun: true }))).toEqual(['1.0.0', '0.1.0']);
  });

  test('warns of unreleased code, which --released leaves out', async () => {
    const repo = sampleRepo();
    const file = 'providers/duck/src/acme/providers/duck/moves.py';
    repo.commit('Add a class', { [file]: `${repo.read(file)}class Unreleased(RunQuery): ...\n` });
    const { build, api, ui } = registryOf(repo);
    const find = (name) => api('modules').modules.find((module) => module.name === name);
    await build({ names: ['duck'] });
    expect(ui.warnings).toEqual([expect.stringContaining('pass --released')]);
    expect(find('Unreleased').source_url).toMatch(/moves\.py$/);
    await build({ released: true });
    expect([find('Unreleased'), find('DuckToLake').source_url.slice(-3)]).toEqual([undefined, '#L3']);
    expect(api('providers').providers.map(({ id }) => id)).toEqual(['common-sql', 'duck']);
  });
});

test('docs links follow objects.inv, and download counts are left out when they cannot be had', async () => {
  const asked = [];
  const server = createServer((request, response) => {
    asked.push(request.url);
    if (request.url === '/ok/acme-providers-duck') response.end('{"data": {"last_week": 7, "last_month": 3000}}');
    else response.writeHead(request.url.startsWith('/ok') ? 404 : 500).end();
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => server.close());
  const address = `http://127.0.0.1:${server.address().port}`;
  const siteDirectory = scratchFolder('site');
  const header = Buffer.from('# Sphinx inventory version 2\n# Project: duck\n# Version: 1.1.0\n# zlib\n');
  writeFiles(path.join(siteDirectory, 'docs-archive/acme-providers-duck/1.1.0'), {
    'objects.inv': Buffer.concat([header, deflateSync(`${CLIENT} py:class 1 hooks.html#$ -\n`)]),
  });

  const { build, api, read, ui } = registryOf(sampleRepo());
  await build({ siteDirectory, downloads: `${address}/ok/{name}` });
  expect(api('modules').modules.find(({ name }) => name === 'DuckClient').docs_url).toBe(
    `https://docs.example.org/acme-providers-duck/1.1.0/hooks.html#${CLIENT}`,
  );
  const counts = () => api('providers').providers.flatMap((provider) => provider.pypi_downloads ?? []);
  expect([counts(), asked.length]).toEqual([[{ weekly: 7, monthly: 3000, total: 0 }], 4]);
  expect(read('providers/index.html')).toContain('3,000 downloads');
  await build({ names: ['duck'], downloads: `${address}/down/{name}` });
  expect([counts(), ui.warnings]).toEqual([[], [expect.stringContaining('answered 500')]]);
});

test('categories whose names differ only in signs keep their own members', async () => {
  const tagged = (id, tag) =>
    providerWith(id, { manifest: `integrations: [{integration-name: x, tags: ["${tag}"]}]\n` });
  const { build, read } = registryOf(
    makeRepo({ 'wavecut.yaml': ACME_CONFIG, ...tagged('a', 'c#'), ...tagged('b', 'c++') }),
  );
  await build();
  expect(read('categories/index.html').match(/(?<=href="\/providers\/)\w+/g)).toEqual(['a', 'b']);
});

test("--released is not stopped by a mistake in the working tree's lists", async () => {
  const repo = makeRepo({ 'wavecut.yaml': ACME_CONFIG, ...providerWith('one') });
  repo.tag('providers-one/1.0.0');
  repo.write(providerWith('one', { manifest: 'hooks: oops\n' }));
  const { build, read } = registryOf(repo);
  await build({ released: true });
  expect(read('providers/one/1.0.0/index.html')).toContain('acme-providers-one==1.0.0');
});

test('a docstring may have half a surrogate pair', async () => {
  const code = { 'hooks.py': 'class Odd(BaseHook):\n    "Drops \\ud83d."\n' };
  const { build, api } = registryOf(makeRepo({ 'wavecut.yaml': ACME_CONFIG, ...providerWith('one', { code }) }));
  await build();
  expect(api('modules').modules).toMatchObject([{ short_description: 'Drops \\ud83d.' }]);
});

describe('bad input', () => {
  const small = (manifest = '') => makeRepo({ 'wavecut.yaml': ACME_CONFIG, ...providerWith('one', { manifest }) });

  test.each([
    [{ 'index.html': 'mine' }, 'is not a registry'],
    [{ 'registry.json': '{"format": 1}' }, 'is not a registry'],
    [{ 'registry.json': '{"generator": "wavecut", "format": 2}' }, 'upgrade wavecut'],
    [{ 'registry.json': '{"generator": "wave' }, 'is not valid JSON'],
  ])('a folder with %j is left as it is', async (files, message) => {
    const { build, out, read } = registryOf(small());
    writeFiles(out, files);
    await expect(build()).rejects.toThrow(message);
    expect(Object.fromEntries(readdirSync(out).map((file) => [file, read(file)]))).toEqual(files);
  });

  test.each([
    [
      'hooks:\n  - python-modules: oops\n',
      {},
      /provider\.yaml:10: hooks\[0\]\.python-modules is "oops"; expected a list/,
    ],
    ['', { pathPrefix: 'https://example.org/registry' }, /--path-prefix/],
    ['', { pathPrefix: '/../up' }, /--path-prefix/],
    ['', { origin: 'https://example.org/registry/' }, /--site-origin .* --path-prefix/],
    ['', { origin: 'https://me:secret@example.org' }, /--site-origin/],
    ['', { downloads: 'counts.json' }, /--downloads/],
    ['', { released: true }, /no chosen package has a final tag/],
    ['', { names: ['onee'] }, /did you mean one/],
  ])('%j with %j is refused before anything is written', async (manifest, options, message) => {
    const { build, out } = registryOf(small(manifest));
    await expect(build(options)).rejects.toThrow(message);
    expect(existsSync(out)).toBe(false);
  });
});

test('a long changelog says that it is cut, and links the rest', async () => {
  const entries = Array.from({ length: 30 }, (_, at) => `## 1.${30 - at}.0\n\n- A change\n`);
  const registry = registryOf(
    makeRepo({
      'wavecut.yaml': 'packages: { folders: [kiln] }\n',
      'kiln/pyproject.toml':
        '[build-system]\nrequires = []\n[project]\nname = "kiln"\nversion = "1.30.0"\nurls = { Changelog = "https://example.org/log" }\n',
      'kiln/CHANGELOG.md': entries.join('\n'),
    }),
  );
  await registry.build();
  expect(registry.read('providers/kiln/1.30.0/index.html')).toContain(
    'the last 25 versions. Any earlier ones are in <a href="https://example.org/log">',
  );
});
