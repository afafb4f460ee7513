import fc from 'fast-check';
import { parse } from 'smol-toml';
import { describe, expect, it } from 'vitest';
import { Code } from '../../src/code/code.js';
import { planDeps } from '../../src/lifecycle/deps/deps.js';
import { withKey } from '../../src/lifecycle/deps/toml-insert.js';
import { loadPackages } from '../../src/packages/load.js';
import { makeRepo } from '../support/repo.js';
import { acmeRepo, provider, READY, workspaceRepo } from './support.js';

const plan = async (repo, write = false, selection = READY) => planDeps(await repo.project(), selection, write);

describe('imports', () => {
  const SSH = 'acme.providers.ssh';
  const CASES = [
    [`import ${SSH}.hooks as hooks`, 'always'],
    ['from acme.providers import (\n    ssh,\n)', 'always'],
    ['from ..ssh import hooks', 'always'],
    [`from ${SSH} import *`, 'always'],
    [`class A:\n    import ${SSH}`, 'always'],
    [`try:\n    import ${SSH}\nexcept KeyError:\n    pass`, 'always'],
    [`if TYPE_CHECKING:\n    pass\nelse:\n    import ${SSH}`, 'always'],
    [`try:\n    import ${SSH}\nexcept (KeyError, ImportError):\n    pass`, 'guarded'],
    [`with contextlib.suppress(ImportError):\n    import ${SSH}`, 'guarded'],
    [`if NEW:\n    import ${SSH}`, 'guarded'],
    [`match x:\n    case 1:\n        import ${SSH}`, 'guarded'],
    [`class A:\n    async def f(self):\n        for x in y:\n            import ${SSH}`, 'function'],
    [`if typing.TYPE_CHECKING:\n    import ${SSH}`, 'typing'],
    [`"""\nimport ${SSH}\n"""\n# import ${SSH}`, undefined],
    [`import ${SSH}_tunnel\nimport acme.providers_manager`, undefined],
  ];

  it('finds them at any depth, and tells when each runs', async () => {
    const code = Object.fromEntries(CASES.map(([text], index) => [`m${index}.py`, `${text}\n`]));
    const project = await acmeRepo({ ...provider('ftp', { code }), ...provider('ssh') }).project();
    const providers = await loadPackages(project);
    const found = (await Code.read(project, providers)).importsOf(providers[0]);
    const whenOf = (index) => found.find(({ file }) => file.endsWith(`/m${index}.py`))?.when;
    expect(CASES.map(([text], index) => [text, whenOf(index)])).toEqual(CASES);
  });

  it('sees an edit that follows a cached run, and refuses a file that it cannot parse', async () => {
    const file = 'providers/ftp/src/acme/providers/ftp/a.py';
    const repo = acmeRepo({ ...provider('ftp'), ...provider('ssh'), [file]: `import ${SSH}\n` });
    expect((await plan(repo)).providers[0].imports).toEqual(['ssh']);
    repo.edit(file, 'ssh', 'ftp');
    expect((await plan(repo)).providers[0].imports).toEqual([]);
    repo.write({ [file]: '\nimport\n' });
    await expect(plan(repo)).rejects.toThrow(`${file}:2: Python`);
  });

  it("leaves out tests, example DAGs and what Airflow's preset hides", async () => {
    const imports = 'import airflow.providers.standard\n';
    const code = { 'executors/celery_executor_utils.py': imports, 'example_dags/a.py': imports };
    const repo = makeRepo({
      ...provider('celery', { airflow: true, code, files: { 'tests/test_a.py': imports } }),
      ...provider('standard', { airflow: true }),
    });
    expect((await plan(repo)).providers[0].imports).toEqual([]);
    repo.write({ 'providers/celery/src/airflow/providers/celery/other.py': imports });
    expect((await plan(repo)).providers[0].imports).toEqual(['standard']);
  });

  it('works in a uv workspace', async () => {
    expect((await plan(workspaceRepo('"acme-lib>=1"'))).providers[0]).toMatchObject({
      requires: ['acme-lib'],
      imports: ['acme-lib'],
    });
  });
});

describe('providers deps', () => {
  const sample = () => {
    const imports = (...ids) => ({ 'a.py': ids.map((id) => `import acme.providers.${id}\n`).join('') });
    const repo = acmeRepo({
      ...provider('ftp', { requires: ['acme-providers-ssh>=1'], code: imports('ssh', 'common.sql', 'old') }),
      ...provider('old', { state: 'suspended', requires: ['ancient>=1'], code: imports('ssh') }),
      ...provider('common.sql'),
      ...provider('ssh'),
    });
    repo.edit(
      'providers/ftp/pyproject.toml',
      '[tool',
      '[dependency-groups]\ndev = ["pytest", "acme-providers-ssh", "apache-airflow-core"]\n\n[tool',
    );
    repo.edit(
      'providers/ftp/provider.yaml',
      'state',
      'excluded-python-versions: ["3.13"]\nplugins: [{name: café}]\nstate',
    );
    return repo;
  };

  it("writes Airflow's file and the missing extras, once", async () => {
    const repo = sample();
    const before = repo.read('providers/ftp/pyproject.toml');
    const { edits } = await plan(repo, true);
    expect(edits.files).toEqual(['generated/provider_dependencies.json', 'providers/ftp/pyproject.toml']);
    edits.apply();
    const text = repo.read('generated/provider_dependencies.json');
    expect(text).toContain('caf\\u00e9');
    expect(JSON.parse(text).ftp).toEqual({
      deps: ['acme-providers-ssh>=1', 'apache-airflow>=2.11.0'],
      'devel-deps': ['pytest'],
      plugins: [{ name: 'café' }],
      'cross-providers-deps': ['common.sql', 'old', 'ssh'],
      'excluded-python-versions': ['3.13'],
      state: 'ready',
    });
    expect(JSON.parse(text).old).toMatchObject({ deps: [], 'cross-providers-deps': [], state: 'suspended' });
    expect(repo.read('providers/ftp/pyproject.toml')).toBe(
      before.replace('optional-dependencies]\n', '$&"common.sql" = [\n    "acme-providers-common-sql",\n]\n'),
    );
    expect((await plan(repo, true)).edits.files).toEqual([]);
  });

  it('prints a table, JSON and Mermaid', async () => {
    const repo = sample();
    const run = (...flags) => repo.wavecut(['providers', 'deps', 'ftp', ...flags]);
    expect((await run()).stdout).toMatch(/^ftp +ssh +common.sql,old,ssh$/m);
    expect((await run('--format', 'json')).json.providers).toMatchObject([
      { id: 'ftp', imports: ['common.sql', 'old', 'ssh'] },
    ]);
    expect((await run('--format', 'mermaid')).stdout).toMatch(
      /^flowchart LR\n {2}p0\["common.sql"\][^]*p1 -\.-> p0[^]*p1 --> p3\n$/,
    );
  });
});

describe('withKey', () => {
  it('adds one key and keeps every other character, however the table is written', () => {
    const table = fc.constantFrom(
      '[project]\nname = "a"',
      '[project]\nname = "a" # last\n[project.urls]\nhome = "b"',
      '[project]\nname = "a"\n[project.optional-dependencies]',
      '[project]\nname = "a"\n[project."optional-dependencies"] # extras\nold = [\n  "b", # why\n] # end',
      '[project]\noptional-dependencies.old = ["b"]\nname = "a"',
      '[project]\noptional-dependencies = { old = ["b"] }',
      '[project]\noptional-dependencies = {}',
      'project.name = "a"',
      'project = { name = "a" }',
    );
    const after = fc.constantFrom('', '\n', '\n\n# note\n[tool.x]\ny = """\n[project]\n"""\n', '\n[[tool.z]]\n');
    fc.assert(
      fc.property(table, after, fc.stringMatching(/^x[a-z0-9._-]{0,8}$/), (head, tail, key) => {
        const text = head + tail;
        const edited = withKey(text, ['project', 'optional-dependencies', key], '["c"]');
        const expected = JSON.parse(JSON.stringify(parse(text)));
        (expected.project['optional-dependencies'] ??= {})[key] = ['c'];
        expect(JSON.parse(JSON.stringify(parse(edited)))).toEqual(expected);
        const same = [...text].findIndex((character, index) => character !== edited[index]);
        expect(same === -1 || edited.endsWith(text.slice(same))).toBe(true);
      }),
      { seed: 7, numRuns: 300 },
    );
  });
});
