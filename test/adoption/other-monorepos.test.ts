import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { load } from 'js-yaml';
import { expect, it } from 'vitest';
import { startIndex } from '../../bench/support/servers.js';
import { succeeds } from '../support/cli.js';
import { makeRepo, providerFiles, repoAt, scratchFolder } from '../support/repo.js';
import { CUT, DATE, RELEASE } from '../support/world.js';

function withRemote(repo) {
  const remote = repoAt(scratchFolder('remote'));
  remote.git('init', '--quiet', '--bare', '--initial-branch=main');
  repo.git('remote', 'add', 'origin', remote.root);
  return remote;
}

async function prepareAndCut(repo, options, names = []) {
  await succeeds(repo.wavecut(['prepare', '--date', DATE, '--yes']));
  repo.commit('Prepare the wave');
  repo.git('push', '--quiet', '--tags', 'origin', 'main');
  await succeeds(repo.wavecut([...CUT, ...names], options));
}

const member = (dir, name, version, more = '') => ({
  [`${dir}/pyproject.toml`]: `[project]\nname = "${name}"\nversion = "${version}"\n${more}\n[build-system]\nrequires = ["hatchling==1.32.4"]\nbuild-backend = "hatchling.build"\n`,
  [`${dir}/src/${name.replaceAll('-', '_')}/__init__.py`]: '',
});

it('takes a uv workspace from init to a release on a static index', async () => {
  const repo = makeRepo({
    'pyproject.toml':
      '[project]\nname = "root"\nversion = "0"\n\n[tool.uv.workspace]\nmembers = ["libs/*"]\nexclude = ["libs/scratch"]\n',
    ...member('libs/core', 'kiln-core', '1.2.0'),
    ...member('libs/cli', 'kiln-cli', '0.1.0', 'dependencies = ["kiln-core>=1.2.0"]\n'),
    ...member('libs/scratch', 'kiln-scratch', '0.1.0'),
    ...member('libs/internal', 'kiln-internal', '0.1.0', 'classifiers = ["Private :: Do Not Upload"]\n'),
    'libs/core/CHANGELOG.md': '# Changelog\n\n## 1.2.0\n\n- The start\n',
  });
  const remote = withRemote(repo);
  repo.tag('kiln-core@1.2.0');
  repo.commit('feat: fire at two temperatures', { 'libs/core/src/kiln_core/fire.py': 'def fire(): ...\n' });

  const index = scratchFolder('index');
  expect((await succeeds(repo.wavecut(['init', '--index', index, '--json']))).json.providers).toEqual([
    'kiln-cli',
    'kiln-core',
    'kiln-internal',
  ]);
  const config = load(repo.read('wavecut.yaml'));
  expect(config).toEqual({
    format: 1,
    tags: { package: '{name}@{version}' },
    prepare: { changelogs: 'existing', markers: false },
    index,
  });
  const isValid = new Ajv2020({ validateFormats: false }).compile(JSON.parse(repo.read('.wavecut/schema.json')));
  expect([isValid(config), isValid({ ...config, indx: 1 })]).toEqual([true, false]);
  expect(await repo.wavecut(['init'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('wavecut.yaml exists'),
  });

  await prepareAndCut(repo, {}, ['kiln-core', 'kiln-cli']);
  expect(repo.read('libs/core/CHANGELOG.md')).toMatch(/## 1\.3\.0[^]*two temperatures[^]*## 1\.2\.0/);
  const elsewhere = repoAt(scratchFolder('clone'));
  execFileSync('git', ['clone', '--quiet', remote.root, elsewhere.root]);
  await succeeds(elsewhere.wavecut(RELEASE));
  expect(remote.git('tag').split('\n')).toEqual([
    'kiln-cli@0.1.0',
    'kiln-cli@0.1.0rc1',
    'kiln-core@1.2.0',
    'kiln-core@1.3.0',
    'kiln-core@1.3.0rc1',
    `wave/${DATE}`,
  ]);

  const got = scratchFolder();
  execFileSync(
    'python3',
    ['-m', 'pip', 'download', '--isolated', '--index-url', `file://${index}`, '--dest', got, 'kiln-cli'],
    { stdio: 'pipe' },
  );
  expect(readdirSync(got)).toEqual(['kiln_cli-0.1.0-py2.py3-none-any.whl', 'kiln_core-1.3.0-py2.py3-none-any.whl']);
});

it('finds a workspace below the root, and passes over a member with a dynamic version', async () => {
  const dynamic = member('python/b', 'b', '0');
  dynamic['python/b/pyproject.toml'] = dynamic['python/b/pyproject.toml'].replace(
    'version = "0"',
    'dynamic = ["version"]',
  );
  const repo = makeRepo({
    'python/pyproject.toml': '[tool.uv.workspace]\nmembers = ["*"]\n',
    ...member('python/a', 'a', '1.0'),
    ...dynamic,
  });
  await succeeds(repo.wavecut(['init']));
  expect(load(repo.read('wavecut.yaml')).packages).toEqual({ root: 'python', exclude: ['python/b'] });
  expect((await succeeds(repo.wavecut(['providers', 'list', '--json']))).json.providers).toMatchObject([
    { id: 'a', path: 'python/a' },
  ]);
});

it('serves a team with its own folder, prefix, tags and private index, and no Subversion, key or vote', async () => {
  const files = Object.entries({ ...providerFiles('billing'), ...providerFiles('crm.sync') });
  const repo = makeRepo(Object.fromEntries(files.map(([file, text]) => [file.replace(/^providers/, 'plugins'), text])));
  const remote = withRemote(repo);
  for (const tag of ['billing-v1.0.0', 'crm-sync-v1.0.0']) repo.tag(tag);
  repo.commit('Fix the rounding of totals', {
    'plugins/billing/src/acme/providers/billing/totals.py': '_CENTS = 100\n',
  });

  const index = await startIndex(scratchFolder('index'), { readNeedsLogin: true });
  await succeeds(repo.wavecut(['init', '--simple', `${index.url}/simple/`, '--upload', `${index.url}/`]));
  expect(load(repo.read('wavecut.yaml'))).toMatchObject({
    packages: { root: 'plugins', prefix: 'acme-providers-', namespace: 'acme.providers' },
    tags: { package: '{id}-v{version}' },
  });
  await prepareAndCut(repo, { env: index.env });
  await succeeds(repo.wavecut(RELEASE, { env: index.env }));
  expect(index.files().filter((file) => file.endsWith('.tar.gz'))).toEqual([
    'acme_providers_billing-1.0.1.tar.gz',
    'acme_providers_billing-1.0.1rc1.tar.gz',
  ]);
  expect(remote.git('tag').split('\n')).toContain('billing-v1.0.1');
  expect(existsSync(path.join(repo.root, 'dist'))).toBe(false);
});
