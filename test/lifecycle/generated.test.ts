import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { buildTargets } from '../../src/build/build.js';
import { CommitTree } from '../../src/git/tree.js';
import { loadPackages } from '../../src/packages/load.js';
import { reapplyTemplates } from '../../src/prepare/refresh.js';
import { planNewProvider } from '../../src/presets/airflow/lifecycle/new-provider.js';
import { applyRemoval, planRemoval } from '../../src/presets/airflow/lifecycle/remove.js';
import { planStateChange } from '../../src/presets/airflow/lifecycle/states.js';
import { Report } from '../../src/support/report.js';
import { checkGenerated } from '../../src/release/stages/generated.js';
import { only } from '../prepare/support.js';
import { recordingUi } from '../support/cli.js';
import { scratchFolder } from '../support/repo.js';
import { check } from './support.js';
import { codeOf, NAME, templatedRepo, TEMPLATES, VOLUMES } from './templated.js';

const INFO = codeOf('ftp', 'get_provider_info.py');
const INIT = codeOf('ftp', '__init__.py');
const MANIFEST = 'providers/ftp/provider.yaml';
const PYPROJECT = 'providers/ftp/pyproject.toml';
const CONF = `${TEMPLATES}/conf_TEMPLATE.py.jinja2`;

let repo;
beforeAll(async () => (repo = await templatedRepo()));
beforeEach(() => repo.reset());

const found = async (options) => (await check(repo, options)).map((one) => `${one.check} ${one.severity} ${one.file}`);
const become = async (id, state) =>
  (await planStateChange(await repo.project(), id, state, recordingUi())).edits.apply();
const rootLines = (word) =>
  repo
    .read('pyproject.toml')
    .split('\n')
    .filter((line) => line.includes(word));

describe("a repository's own templates", () => {
  it('give each file, and keep what people wrote in it', async () => {
    repo.write({
      [MANIFEST]: `${repo.read(MANIFEST)}config:\n  2: {fast: yes, ratio: 1.0, note: "it's", default: ~}\n`,
    });
    repo.edit(PYPROJECT, '2.11.0",\n', '2.11.0",\n    # Why.\n    "tls>=1",\n');
    repo.edit(PYPROJECT, 'devel dependencies\n', 'devel dependencies\n    "mock",\n');
    const pyproject = repo.read(PYPROJECT);
    expect((await repo.reapply()).files).toEqual([INFO]);
    expect(repo.read(INFO)).toBe(`# Made by machine.
def get_provider_info():
    return {
        "name": "ftp",
        "config": {
            2: {
                "fast": True,
                "ratio": 1.0,
                "note": "it's",
                "default": None,
            }
        },
    }
`);
    expect(pyproject).toContain(`]\n[project.optional-dependencies]\n"ssh" = [\n    "${NAME}ssh"\n]\n`);
    expect(pyproject).toContain(`"pytest",\n    "${NAME}ssh",\n`);
    expect(repo.read('providers/ftp/LICENSE')).toContain('{{ not a template }}');
    expect(repo.read('providers/ftp/README.rst')).toMatch(/^Pythons: 3.10 3.11\n[^]*providers-ssh>`_ {2}``ssh``/);
    expect(repo.read('providers/ftp/docs/index.rst')).toMatch(/^By hand[^]*AUTOMATICALLY GENERATED.*\nDetailed/);
    expect(await found()).toEqual([]);
  });

  it.each([
    ['missing', null, [`listed-code error ${PYPROJECT}`]],
    ['older', '# Made by machine.\ndef get_provider_info():\n    return {"name": "old"}\n', []],
    ['of another template', 'def get_provider_info():\n    return {"name": "ftp"}\n', []],
  ])('show a file that is %s, which --fix restores', async (_, text, more) => {
    repo.write({ [INFO]: text });
    expect(await found()).toEqual([...more, `generated error ${INFO}`]);
    expect(await found({ fix: true })).toEqual([]);
    expect(repo.dirty()).toBe('');
  });

  it('bring a licence back only to a provider that says it has one', async () => {
    const licence = 'providers/ftp/LICENSE';
    repo.write({ [licence]: null });
    expect((await repo.reapply()).files).toEqual([licence]);
    repo.write({ [licence]: null });
    for (const file of [PYPROJECT, `${TEMPLATES}/pyproject_TEMPLATE.toml.jinja2`])
      repo.edit(file, /license-files.*\n/, '');
    expect((await repo.step(reapplyTemplates, { selection: only('ftp') })).files).toEqual([]);
  });

  it('keep a range of Pythons that starts where theirs does', async () => {
    repo.edit(PYPROJECT, '">=3.10"', '"~=3.10"');
    expect((await repo.reapply()).files).toEqual([]);
    repo.edit(PYPROJECT, '"~=3.10"', '"~=3.9"');
    expect((await repo.reapply()).files).toEqual([PYPROJECT]);
  });

  it('are applied after the other fixes, and let a README lag', async () => {
    repo.write({ [codeOf('ssh', 'a.py')]: 'import airflow.providers.ftp\n' });
    expect(await found({ fix: true })).toEqual([]);
    expect(repo.read('providers/ssh/pyproject.toml').match(/^"?ftp"? = /gm)).toHaveLength(1);
    expect(repo.dirty()).not.toContain('README');
  });

  it.each([
    ['reach outside the sandbox', '\n{{ RELEASE.__class__.__mro__ }}', /conf_TEMPLATE.py.jinja2:2: .*unsafe/],
    ['read another file', '{% include "../../../../../LICENSE" %}', /conf_TEMPLATE.py.jinja2:1: cannot be rendered/],
    ['are broken', '\n\n{% if %}', /conf_TEMPLATE.py.jinja2:3: cannot be rendered/],
  ])('stop everything when they %s', async (_, text, message) => {
    repo.commit('Change a template', { [CONF]: text, [INFO]: null });
    await expect(repo.reapply()).rejects.toThrow(message);
    expect(repo.dirty()).toBe('');
    expect(await found()).toContain(`generated error ${CONF}`);
  });

  it('leave a file alone, and say so, when they need an unknown value', async () => {
    repo.write({ [CONF]: '{{ NEXT_YEARS_VALUE }}' });
    const { files, warnings } = await repo.reapply();
    expect([files, warnings]).toEqual([[], [expect.stringMatching(/ftp.*ssh.*conf_TEMPLATE.*NEXT_YEARS_VALUE/)]]);
    expect(await found({ names: ['ftp'] })).toEqual(['generated warning providers/ftp/docs/conf.py']);
  });

  it.each([
    [/dependencies = \[\n(.*)\n\]/, 'dependencies = [$1]', /would change project.dependencies/],
    ['"pytest",', '"pytest",\n    "mock",', /would change dependency-groups.dev/],
    ['flit_core==3.12.0', 'flit_core==4.2.0', /would lower flit-core to 3.12.0/],
    ['">=3.10"', '">=3.11"', /would lower python to 3.10/],
  ])('lose and lower nothing in pyproject.toml: %s', async (from, to, why) => {
    repo.edit(PYPROJECT, from, to);
    const { files, warnings } = await repo.reapply();
    expect([files, warnings]).toEqual([[], [expect.stringMatching(why)]]);
  });

  it("lower no guard, and raise one to the repository's minimum", async () => {
    repo.edit(PYPROJECT, '2.11.0', '2.10.0');
    expect((await repo.reapply()).files).toEqual([]);
    expect(await found({ fix: true })).toEqual([`min-airflow error ${INIT}`]);
    expect(repo.read(INIT)).toContain('"2.11.0"');
    repo.write({ 'dev/breeze/src/airflow_breeze/utils/packages.py': 'MIN_AIRFLOW_VERSION = "3.0.0"\n' });
    expect(await found({ names: ['ftp'], fix: true })).toEqual([`min-airflow warning ${INIT}`]);
    expect(repo.read(INIT)).toContain('"3.0.0"');
  });

  it('lose no row in a tree that lacks a sibling, until the import goes', async () => {
    repo.write({ 'providers/ssh': null });
    expect((await repo.reapply()).files).toEqual([]);
    repo.write({ [codeOf('ftp', 'a.py')]: '' });
    expect((await repo.reapply()).files).toHaveLength(3);
    expect(repo.read('providers/ftp/README.rst')).not.toContain('ssh');
  });
});

describe('the life of a provider among templates', () => {
  it('starts with nothing stale, and in its place in the root', async () => {
    const options = { id: 'my.db', requirements: ['db>=1'] };
    (await planNewProvider(await repo.project(), options, recordingUi())).edits.apply();
    (await planNewProvider(await repo.project(), { id: 'zip' }, recordingUi())).edits.apply();
    expect(await found()).toEqual([]);
    expect((await repo.step(reapplyTemplates, { selection: only('my.db') })).files).toEqual([]);
    expect(repo.read('providers/zip/docs/security.rst')).toBe(repo.read('providers/ftp/docs/security.rst'));
    expect(rootLines('db')).toEqual([
      '"my.db" = [',
      `    "${NAME}my-db>=0.1.0" # Set from local provider pyproject.toml`,
      `    "${NAME}my-db>=0.1.0", # Set from local provider pyproject.toml`,
      '    "$MYPY_CONFIG_FILE_DIR/providers/my/db/src",',
      '    "$MYPY_CONFIG_FILE_DIR/providers/my/db/tests",',
      `${NAME}my-db = { workspace = true }`,
      '    "providers/my/db",',
    ]);
    expect(
      repo
        .read('pyproject.toml')
        .match(/ftp|my.db|ssh|zip/g)
        .join(' ')
        .replace(/my.db/g, 'db'),
    ).toBe(`${'ftp ftp db db ssh ssh zip zip ftp db ssh zip '.repeat(2)}ftp db ssh zip`);
  });

  it('is mounted in the containers, and is told of the lists that people keep', async () => {
    const ui = recordingUi();
    repo.write({ 'airflow-core/docs/extra-packages-ref.rst': '' });
    (await planNewProvider(await repo.project(), { id: 'my.db' }, ui)).edits.apply();
    expect(ui.warnings).toEqual([expect.stringMatching(/^add my.db to airflow-core\S+ yourself/)]);
    expect(repo.read(VOLUMES[0])).toMatch(/ftp.src\n {6}- \S+empty:\/opt\/airflow\/providers\/my\/db\/src\n.*ssh/);
    const mounted = repo.read(VOLUMES[1]);
    expect(mounted).toContain('- ../../../providers/my/db/tests:/opt/airflow/providers/my/db/tests\n');
    repo.edit(VOLUMES[1], /.*my.db.*\n/, '');
    expect(await found()).toEqual([`generated error ${VOLUMES[1]}`]);
    await found({ fix: true });
    expect(repo.read(VOLUMES[1])).toBe(mounted);
  });

  it('gets the __init__.py that its siblings have, though their texts differ', async () => {
    const init = (id) => `providers/${id}/tests/unit/${id}/__init__.py`;
    repo.write({ [init('ftp')]: '# One.\n', [init('ssh')]: '#\n# One.\n' });
    repo.write({ 'providers/ftp/tests/conftest.py': 'A = 1\n', 'providers/ssh/tests/conftest.py': 'B = 1\n' });
    const { files } = (await planNewProvider(await repo.project(), { id: 'zip' }, recordingUi())).edits;
    expect(files).toContain(init('zip'));
    expect(files).not.toContain('providers/zip/tests/conftest.py');
  });

  it('cannot take the name of an extra of the root', async () => {
    await expect(planNewProvider(await repo.project(), { id: 'ldap' }, recordingUi())).rejects.toThrow(
      /^pyproject.toml: would not be valid with the entries of ldap/,
    );
  });

  it("has its own version as the root's bound until it is released", async () => {
    repo.commit('Add keys (#2)', { [codeOf('ssh', 'a.py')]: 'KEYS = 1\n' });
    await repo.prepare();
    expect(rootLines('ssh>=1.1.0')).toHaveLength(2);
    expect(await found()).toEqual([]);
  });

  it('leaves the root and its dependents while it is suspended', async () => {
    await become('ssh', 'suspended');
    expect(rootLines('ssh')).toEqual([]);
    expect(repo.read(PYPROJECT)).toContain('"pytest",\n    #');
    expect(await found()).toEqual([]);
    await become('ssh', 'ready');
    expect(repo.dirty()).toBe('');

    repo.edit('providers/ssh/provider.yaml', 'ready', 'suspended');
    expect(await found({ names: ['ssh'] })).toEqual(['generated error pyproject.toml']);
  });

  it.each([
    ['', '>=0.9.0"'],
    ['    "ssh": parse_version("0.9.5"),\n', '>=0.9.5" # Set from MIN_VERSION_OVERRIDE'],
  ])('comes back with the bound that the repository gives it: %j', async (override, bound) => {
    const releases = { '0.8.0': '2023-01-01', '0.9.0': '2025-01-01', '1.0.0': '2026-01-01' };
    const ssh = Object.fromEntries(Object.entries(releases).map(([version, day]) => [version, { date_released: day }]));
    repo.write({
      'generated/provider_metadata.json': JSON.stringify({ ssh }),
      'scripts/ci/prek/update_airflow_pyproject_toml.py': `${override}    cut_off_date = day("2024-06-01")\n`,
    });
    await become('ssh', 'suspended');
    await become('ssh', 'ready');
    expect(repo.read('pyproject.toml')).toContain(`ssh${bound}`);
  });

  it("ends with the template's notice, and then with no trace in generated files", async () => {
    await become('ssh', 'removed');
    expect(repo.read('providers/ssh/docs/index.rst')).toContain('The harbour has closed for ssh.');
    expect(rootLines('ssh')).toHaveLength(7);
    repo.commit('Retire ssh');
    const selection = only('ssh');
    await repo.prepare({ selection });
    expect(repo.read('providers/ssh/README.rst')).toMatch(/Release: 1.0.1\n.*\nThe harbour has closed for ssh.\n$/);
    repo.tag('providers-ssh/1.0.1', repo.commit('Prepare'));
    expect((await repo.prepare({ selection })).files).toEqual([]);

    const project = await repo.project();
    const removal = await planRemoval(project, 'ssh', recordingUi());
    await applyRemoval(project, removal, recordingUi());
    repo.git('tag', '--delete', 'providers-ssh/1.0.1');
    expect(rootLines('ssh')).toEqual([]);
    for (const file of [...VOLUMES, 'providers/ftp/README.rst']) expect(repo.read(file)).not.toContain('ssh');
    expect(removal.references.map(({ file }) => file)).not.toContain('pyproject.toml');
    for (const { file, line, text } of removal.references)
      expect(repo.read(file).split('\n')[line - 1]).toContain(text);
    expect((await repo.reapply()).files).toEqual([]);
  });
});

describe('a commit with a stale file', () => {
  async function going() {
    const project = await repo.project();
    const tree = await CommitTree.at(project.git, 'HEAD');
    return { project, tree, all: await loadPackages(project, tree) };
  }

  it('gets a warning before it is cut, whatever is on disk', async () => {
    const warnings = async () => {
      const { project, tree, all } = await going();
      const report = new Report();
      await checkGenerated(project, { tree, packages: all, all }, report, recordingUi());
      return report.findings.map(({ severity, file }) => `${severity} ${file}`);
    };
    repo.write({ [INFO]: null, [codeOf('ftp', 'a.py')]: '' });
    expect(await warnings()).toEqual([]);
    repo.reset();
    repo.edit(MANIFEST, 'name: ftp', 'name: FTP');
    repo.commit('Rename');
    await repo.reapply();
    expect(await warnings()).toEqual([`warning ${INFO}`]);
  });

  it('does not build a wheel whose entry point has no module', async () => {
    repo.commit('Lose it', { [INFO]: null });
    const { project, tree, all } = await going();
    const targets = all.map((pkg) => ({ pkg, suffix: '' }));
    const { failures } = await buildTargets(project, targets, { tree, out: scratchFolder() }, recordingUi());
    expect(failures).toEqual([
      { provider: 'ftp', message: expect.stringContaining('needs the module airflow.providers.ftp.get_provider_info') },
    ]);
  });
});
