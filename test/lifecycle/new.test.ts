import fc from 'fast-check';
import path from 'node:path';
import { parse } from 'smol-toml';
import { describe, expect, it } from 'vitest';
import { buildTargets } from '../../src/build/build.js';
import { planNewProvider } from '../../src/presets/airflow/lifecycle/new-provider.js';
import { scaffoldFiles } from '../../src/presets/airflow/lifecycle/scaffold.js';
import { reapplyTemplates } from '../../src/prepare/refresh.js';
import { cachedEnvironment, createEnvironment, installInto } from '../../src/python/environment.js';
import { TOOLS } from '../../src/python/tools.js';
import { configForFiles } from '../../src/packages/project.js';
import { loadPackages } from '../../src/packages/load.js';
import { CommitTree } from '../../src/git/tree.js';
import { parseYaml } from '../../src/support/yaml.js';
import { PRESETS } from '../../src/presets/index.js';
import { execute, recordingUi, succeeds } from '../support/cli.js';
import { LICENCE_FILES, makeRepo, scratchFolder, writeFiles } from '../support/repo.js';
import { acmeRepo, check, provider, workspaceRepo } from './support.js';

async function add(repo, options, ui = recordingUi()) {
  (await planNewProvider(await repo.project(), options, ui)).edits.apply();
  repo.commit(`Add ${options.id}`);
}

describe('a new provider', () => {
  it('builds, installs, and loads its entry point with no Airflow', async () => {
    const repo = acmeRepo(LICENCE_FILES);
    const description = 'Says "hi": \\n {{ x }} # café';
    await add(repo, { id: 'plain', minAirflow: null, description });
    await add(repo, { id: 'apache.my_db', minAirflow: '3.0.0', requirements: ['duckdb>=1'] });
    expect(await check(repo)).toEqual([]);

    const project = await repo.project();
    const targets = (await loadPackages(project)).map((one) => ({ pkg: one, suffix: '' }));
    const options = { tree: await CommitTree.at(project.git, 'HEAD'), out: scratchFolder(), kinds: ['wheel'] };
    const [nested, plain] = (await buildTargets(project, targets, options, recordingUi())).artifacts;
    const environment = await createEnvironment(scratchFolder());
    expect((await installInto(environment, ['--no-index', plain.path])).stderr).toBe('');
    expect((await installInto(environment, ['--no-index', '--no-deps', nested.path])).stderr).toBe('');
    const script = `import json, importlib.metadata as m
print(json.dumps(sorted(one.load()()["description"] for one in m.entry_points(group="apache_airflow_provider"))))`;
    expect((await succeeds(execute(environment.python, ['-c', script]))).json).toEqual([
      description,
      'The Apache My Db provider.',
    ]);
  });

  it('refuses an Airflow that is too old', async () => {
    const folder = scratchFolder();
    writeFiles(
      folder,
      Object.fromEntries(scaffoldFiles(configForFiles({ presets: PRESETS }), { id: 'ftp', minAirflow: '3.1.0.dev0' })),
    );
    const { python } = await cachedEnvironment([TOOLS.sphinx], recordingUi());
    const load = (version) => {
      const cwd = path.join(folder, 'providers/ftp/src');
      writeFiles(cwd, { 'apache_airflow.egg-info/PKG-INFO': `Name: apache-airflow\nVersion: ${version}\n` });
      return execute(python, ['-c', 'import ftp'], { cwd });
    };
    expect((await load('3.0.6')).stderr).toContain('needs Apache Airflow 3.1.0+');
    expect((await load('3.1.0rc1')).status).toBe(0);
  });

  it("follows Airflow's preset and its siblings, with docs that Sphinx builds and prepare leaves alone", async () => {
    const sibling = (id, backend) =>
      provider(id, { airflow: true, backend, minAirflow: '3.0.0', files: { 'src/airflow/__init__.py': '' } });
    const repo = makeRepo({
      ...LICENCE_FILES,
      ...sibling('a', 'flit_core==3.12.0'),
      ...sibling('b', 'flit_core==4.2.0'),
      ...sibling('c', 'flit_core==4.2.0'),
    });
    await add(repo, { id: 'apache.fluss', requirements: ['fluss[arrow]>=0.8'] });
    const dir = 'providers/apache/fluss';
    expect(repo.read(`${dir}/pyproject.toml`)).toMatch(
      /flit_core==4.2.0[^]*name = "apache-airflow-providers-apache-fluss"[^]*"apache-airflow>=3.0.0"/,
    );
    expect(repo.read(`${dir}/NOTICE`)).toBe(LICENCE_FILES.NOTICE);
    expect(repo.read(`${dir}/src/airflow/providers/apache/__init__.py`)).toContain('extend_path');
    expect(repo.git('grep', '--files-without-match', 'Licensed to the Apache', dir).split('\n')).toEqual([
      `${dir}/LICENSE`,
      `${dir}/NOTICE`,
    ]);
    expect(await check(repo, { names: ['apache.fluss'] })).toEqual([]);

    await reapplyTemplates(await repo.project(), { selection: { names: ['apache.fluss'], states: [] } }, recordingUi());
    expect(repo.git('diff')).toBe('');
    const { python } = await cachedEnvironment([TOOLS.sphinx], recordingUi());
    await succeeds(
      execute(python, ['-m', 'sphinx', '-q', '-W', '-b', 'text', repo.path(`${dir}/docs`), scratchFolder()]),
    );
  });

  it('keeps any name and description as text', () => {
    const config = configForFiles({ presets: PRESETS });
    const line = fc.string({ unit: 'grapheme-ascii', minLength: 1 }).map((text) => `x${text}é`.replace(/\s+/g, ' '));
    fc.assert(
      fc.property(line, line, (displayName, description) => {
        const files = scaffoldFiles(config, { id: 'a', displayName, description, version: '1.10' });
        expect(parseYaml(files.get('providers/a/provider.yaml'), 'a')).toMatchObject({
          name: displayName,
          description: `${description}\n`,
          versions: ['1.10'],
        });
        expect(parse(files.get('providers/a/pyproject.toml')).project.description).toBe(description);
      }),
      { seed: 7, numRuns: 40 },
    );
  });

  it('warns when it has to choose a licence', async () => {
    const ui = recordingUi();
    await add(acmeRepo({}), { id: 'a' }, ui);
    expect(ui.warnings).toEqual([expect.stringContaining('has no LICENSE')]);
  });
});

describe('refusals', () => {
  const repo = acmeRepo({ ...provider('apache.hive'), 'providers/draft/README.rst': 'Mine\n' });
  it.each([
    [{ id: '../up' }, /lower-case Python names/],
    [{ id: 'my-db' }, /such as apache.hive or my_db/],
    [{ id: 'a.import' }, /"import", which is reserved/],
    [{ id: 'apache.hive' }, /already in providers\/apache\/hive/],
    [{ id: 'apache_hive' }, /already in providers\/apache\/hive/],
    [{ id: 'apache' }, /one inside the other/],
    [{ id: 'apache.hive.more' }, /one inside the other/],
    [{ id: 'a', minAirflow: '3.0+local' }, /--min-airflow/],
    [{ id: 'draft' }, /README.rst already exists/],
    [{ id: 'a', version: 'one', minAirflow: 'x', requirements: ['b'] }, /3 problems/],
  ])('%j', async (options, message) => {
    await expect(add(repo, options)).rejects.toThrow(message);
    expect(repo.git('status', '--short')).toBe('');
  });

  it('points a uv workspace to uv', async () => {
    await expect(add(workspaceRepo(), { id: 'a' })).rejects.toThrow(/uv init --package/);
  });
});
