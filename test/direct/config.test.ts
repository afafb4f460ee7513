import { describe, expect, it } from 'vitest';
import { surveyRepository } from '../../src/init/survey.js';
import { checkConfigSlips } from '../../src/packages/config-slips.js';
import { loadPackages } from '../../src/packages/load.js';
import { openProject } from '../../src/packages/project.js';
import { projectFolders, requirePythonProjects } from '../../src/packages/sources/python-project.js';
import { makeRepo } from '../support/repo.js';
import { buildSystem, monorepo, plain } from './support.js';

const FILES = { ...plain('libs/core', 'kiln-core', '1.0.0'), ...plain('libs/cli', 'kiln-cli', '0.5.0') };

describe('a setting that names nothing', () => {
  const check = async ({ packages, tags }, isStrict = false) => {
    const settings = { packages: { folders: ['libs/*'], ...packages }, tags: { ...tags } };
    const warnings = [];
    const project = await openProject({ repo: makeRepo(FILES).root, presets: [], settings });
    await checkConfigSlips(project, { warn: (message) => warnings.push(message) }, isStrict);
    return warnings;
  };

  it.each([
    [{ packages: { exclude: ['libs/clli'] } }, 'did you mean libs/cli?'],
    [{ packages: { exclude: ['libs'] } }, 'did you mean libs/**?'],
    [{ tags: { package: '{nmae}/{version}' } }, 'tags.package in the config has the unknown {nmae}'],
    [{ tags: { wave: '{name}/{date}' } }, 'tags.wave in the config has the unknown {name}'],
  ])('is a warning in %j, and an error for a strict command', async (settings, message) => {
    expect(await check(settings)).toEqual([expect.stringContaining(message)]);
    await expect(check(settings, true)).rejects.toThrow(message);
  });

  it.each([
    [{ packages: { groups: [{ members: ['kiln-cli', 'kiln-cor'] }] } }, 'did you mean kiln-core?'],
    [{ packages: { groups: [{ members: ['*'], except: ['oven-*'] }] } }, 'oven-*, which is no package'],
    [{ packages: { groups: [{ members: ['kiln-cli'], lead: 'kiln-core' }] } }, 'which is no member'],
    [{ packages: { groups: [{ members: ['*'], tag: '{group}-{version}' }] } }, 'the unknown {group}'],
    [{ tags: { former: ['{pkg}-{version}'] } }, 'the unknown {pkg}'],
  ])('is an error in %j', (settings, message) => expect(check(settings)).rejects.toThrow(message));

  it('is not seen in a sound config', async () => {
    const packages = { exclude: ['./libs/cli/'], groups: [{ members: ['kiln-*'], lead: 'kiln-core' }] };
    expect(await check({ packages, tags: { package: '{folder}/{base}-{id}-{name}-{version}' } }, true)).toEqual([]);
  });

  it('stops a release with no vote, and not a listing', async () => {
    const config = 'packages: {folders: [libs/*], exclude: [libs/clli]}\nindex: ../index\n';
    const repo = monorepo({ ...FILES, 'wavecut.yaml': config });
    repo.push();
    expect(await repo.wavecut(['packages', 'list'])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('libs/clli'),
    });
    await repo.refuses(['release', '--yes'], 'libs/clli');
  });
});

describe('init', () => {
  it('leaves the packages to a source that finds them', async () => {
    const source = {
      sought: () => 'library',
      find: async (project, tree) =>
        requirePythonProjects(
          project,
          tree,
          await projectFolders(tree, project.config, (dir) => dir.startsWith('libs/')),
        ),
    };
    const preset = {
      sources: [async () => source],
      settingsFor: async () => undefined,
      suggestSettings: async () => undefined,
    };
    const repo = makeRepo({
      ...FILES,
      ...plain('libs/example', 'hello', '0.1.0'),
      ...plain('docs', 'manual', '0.1.0'),
    });
    const { settings, packages } = await surveyRepository(await openProject({ repo: repo.root, presets: [preset] }));
    expect(settings.packages).toEqual({ exclude: ['libs/example'] });
    expect(packages.map(({ id }) => id)).toEqual(['kiln-cli', 'kiln-core']);
  });

  it('knows a changelog at any path by its entries, and not a guide that has only some', async () => {
    const repo = monorepo(FILES);
    const entries = (...versions) =>
      `# History\n\n${versions.map((version) => `## ${version}\n\n- A change\n`).join('\n')}`;
    for (const [core, cli] of [
      ['1.0.0', '0.5.0'],
      ['1.1.0', '0.6.0'],
    ]) {
      const files = { ...plain('libs/core', 'kiln-core', core), ...plain('libs/cli', 'kiln-cli', cli) };
      repo.released(files, `kiln-core@${core}`, `kiln-cli@${cli}`);
    }
    repo.commit('Write', { 'docs/history/heart.md': entries('1.1.0', '1.0.0'), 'docs/changes.md': entries('0.6.0') });
    const { packages } = await surveyRepository(await repo.project());
    expect(packages.map(({ paths }) => paths.changelog)).toEqual(['libs/cli/CHANGELOG.md', 'docs/history/heart.md']);
  });
});

describe("Poetry's own tables", () => {
  const poetry = (name, version, more = '') => ({
    [`${name}/pyproject.toml`]: `${buildSystem('poetry')}[tool.poetry]\nname = "${name}"\nversion = "${version}"\n${more}\n`,
    [`${name}/${name}/__init__.py`]: '',
  });

  it('state requirements', async () => {
    const table =
      'python = "^3.9"\na = "^1.2"\nb = "^0.2.3"\nc = "~1.2.3"\nd = "1.*"\ne = "*"\nf = {version = ">=1, <3"}';
    const repo = makeRepo({
      ...poetry('core', '1.0.0', `[tool.poetry.dependencies]\n${table}`),
      'wavecut.yaml': 'packages: {folders: [core]}',
    });
    const [{ requirements }] = await loadPackages(await repo.project());
    expect(requirements.map(({ text }) => text)).toEqual([
      'a>=1.2,<2',
      'b>=0.2.3,<0.3',
      'c>=1.2.3,<1.3',
      'd==1.*',
      'e',
      'f>=1,<3',
    ]);
  });

  it('have their pins on a sibling moved, and in a group their lower bounds', async () => {
    const repo = monorepo({
      ...poetry('core', '1.0.0'),
      ...poetry('mate', '1.0.0', '[tool.poetry.dependencies]\ncore = "^1.0.0"\nother = "1.0.0"'),
      ...poetry('pinned', '0.1.0', '[tool.poetry.dependencies]\nCore = {version = "1.0.0", python = "1.0.0"}'),
      ...poetry(
        'loose',
        '0.1.0',
        '[tool.poetry.dependencies]\ncore = "^1.0.0"\n[tool.poetry.group.x.dependencies]\nmate = "==1.0.0"',
      ),
      'pinned/poetry.lock': '',
      'wavecut.yaml': 'packages: {folders: ["*"], groups: [{members: [core, mate]}]}\nprepare: {changelogs: none}\n',
    });
    repo.released({}, 'core/1.0.0', 'mate/1.0.0', 'pinned/0.1.0', 'loose/0.1.0');
    repo.commit('Fix the heat', { 'core/core/heat.py': '_X = 1\n' });
    const { stderr } = await repo.wavecut(['prepare', 'core', '--yes']);
    expect(repo.edits()).toEqual([
      '+version = "1.0.1"',
      '+mate = "==1.0.1"',
      '+version = "1.0.1"',
      '+core = "^1.0.1"',
      '+version = "0.1.1"',
      '+Core = {version = "1.0.1", python = "1.0.0"}',
    ]);
    expect(stderr).toContain('pinned/poetry.lock records');
  });
});
