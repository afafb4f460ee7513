import { describe, expect, it } from 'vitest';
import { loadPackages } from '../../src/packages/load.js';
import { buildSystem, monorepo, plain } from './support.js';

const both = (core, cli = core, pin = '') => ({
  ...plain('libs/core', 'kiln-core', core),
  ...plain('libs/cli', 'kiln-cli', cli, pin && `dependencies = ["kiln-core${pin}${core}"]`),
});
const FIX = { 'libs/core/src/kiln_core/heat.py': '_X = 1\n' };

describe('independent packages', () => {
  it.each([
    ['{name}-v{version}', (name, version) => `kiln-${name}-v${version}`],
    ['{folder}/v{version}', (name, version) => `libs/${name}/v${version}`],
    ['{base}=={version}', (name, version) => `${name}==${version}`],
    ['python-{name}@{version}', (name, version) => `python-kiln-${name}@${version}`],
  ])('are tagged %s, whatever one stray tag says', async (pattern, tag) => {
    const repo = monorepo({});
    repo.released(both('1.0.0', '0.1.0'), tag('core', '1.0.0'), tag('cli', '0.1.0'));
    repo.released(both('1.1.0', '0.2.0'), tag('core', '1.1.0'), tag('cli', '0.2.0'));
    repo.released({}, 'v9.0.0', '1.x');
    expect((await repo.init()).config.tags).toEqual({ package: pattern });
    repo.commit('Fix the heat', FIX);
    expect(await repo.releases()).toEqual({ 'kiln-cli': '0.2.0', 'kiln-core': '1.1.0' });
    expect(await repo.prepare()).toEqual({ 'kiln-core': '1.1.1' });
  });

  it("keep the releases that have a former pattern, and not those of another language's namesake", async () => {
    const repo = monorepo({});
    repo.released(both('1.0.0', '0.1.0'), 'kiln-core/1.0.0', 'kiln-cli/0.1.0');
    for (const version of ['1.1.0', '1.2.0', '1.3.0']) repo.released(both(version, '0.1.0'), `kiln-core@${version}`);
    repo.released({}, 'java-kiln-cli-v0.0.5');
    const { config } = await repo.init();
    expect(config.tags).toEqual({ package: '{name}@{version}', former: ['{name}/{version}'] });
    expect(await repo.releases()).toEqual({ 'kiln-cli': '0.1.0', 'kiln-core': '1.3.0' });
  });

  it('may be tagged by a short name, or by none', async () => {
    const repo = monorepo({});
    for (const minor of [1, 2, 3]) {
      const [main, sdk] = [`2.${minor}.0`, `0.${minor}.0`];
      const files = {
        ...both(`1.${minor}.0`, '0.9.0'),
        ...plain('libs/kiln', 'kiln', main),
        ...plain('libs/sdk-py', 'kiln-sdk', sdk),
      };
      repo.released(files, main, `sdk==${sdk}`, `core==1.${minor}.0`);
    }
    await repo.init();
    expect(await repo.releases()).toEqual({
      kiln: '2.3.0',
      'kiln-cli': null,
      'kiln-core': '1.3.0',
      'kiln-sdk': '0.3.0',
    });
  });

  it('count a former tag with no name only where they had its version', async () => {
    const repo = monorepo({
      'wavecut.yaml': 'format: 1\npackages: {folders: [libs/*]}\ntags: {former: ["v{version}"]}\n',
    });
    repo.released(both('1.0.0', '2.0.0'), 'v1.0.0');
    expect(await repo.releases()).toEqual({ 'kiln-cli': null, 'kiln-core': '1.0.0' });
  });

  it('may each take their version from their tag, and one that has none is not given the tags of another', async () => {
    const tagged = (folder) => ({
      [`parts/${folder}/pyproject.toml`]: `${buildSystem('hatchling', 'hatch-vcs')}[project]\nname = "${folder}-kiln"\ndynamic = ["version"]\n\n[tool.hatch.version]\nsource = "vcs"\n`,
    });
    const repo = monorepo({ ...tagged('big_oven'), ...tagged('glaze'), ...tagged('wheel') });
    repo.released({}, 'parts/big-oven-v1.0.0', 'parts/big_oven-v1.0.0', 'parts/glaze-v2.0.0');
    repo.released({}, 'parts/big-oven-v1.1.0', 'parts/big_oven-v1.1.0');
    expect((await repo.init()).config.packages).toEqual({ folders: ['parts/*'] });
    expect(await repo.releases()).toEqual({ 'big-oven-kiln': '1.1.0', 'glaze-kiln': '2.0.0', 'wheel-kiln': null });
  });

  it('are never called new where a tag that the config does not explain looks like their release', async () => {
    const repo = monorepo({
      ...both('1.0.0'),
      'wavecut.yaml': 'format: 1\npackages: {folders: [libs/*]}\nindex: ../index\n',
    });
    repo.released({}, 'rel-kiln-core-1.0.0');
    repo.push();
    for (const args of [['changes'], ['prepare', '--yes'], ['release', '--yes']]) {
      await repo.refuses(args, 'rel-kiln-core-1.0.0 looks like its release');
    }
  });
});

describe('a lockstep group', () => {
  it('moves as one, with its pins, a newcomer and a settings file, beside an independent package', async () => {
    const glaze = plain('libs/glaze', 'kiln-glaze', '0.3.0');
    const repo = monorepo(glaze);
    const at = (version) => ({
      ...both(version, version, '>='),
      '.cz.toml': `[tool.commitizen]\nversion = "${version}"\n`,
    });
    for (const version of ['1.1.0', '1.2.0']) repo.released(at(version), `v${version}`);
    repo.released({}, 'kiln-glaze/0.3.0');
    repo.commit('Add a wheel', plain('libs/wheel', 'kiln-wheel', '1.2.0'));
    const { config } = await repo.init();
    expect(config.packages.groups).toEqual([{ members: ['*'], except: ['kiln-glaze'], tag: 'v{version}' }]);
    expect(await repo.releases()).toEqual({
      'kiln-cli': '1.2.0',
      'kiln-core': '1.2.0',
      'kiln-glaze': '0.3.0',
      'kiln-wheel': null,
    });

    repo.commit('Fix the heat', FIX);
    expect(await repo.prepare('kiln-core')).toEqual({
      'kiln-cli': '1.2.1',
      'kiln-core': '1.2.1',
      'kiln-wheel': '1.2.1',
    });
    expect(repo.read('libs/cli/pyproject.toml')).toContain('"kiln-core>=1.2.1"');
    expect(repo.read('.cz.toml')).toContain('"1.2.1"');
    expect(repo.read('libs/glaze/pyproject.toml')).toBe(glaze['libs/glaze/pyproject.toml']);
  });

  it('may have a beta line under the stable tag, and .dev versions between releases', async () => {
    const repo = monorepo({});
    for (const minor of [1, 2]) repo.released(both(`1.${minor}.0`, `0.2${minor}b0`, '=='), `v1.${minor}.0`);
    repo.commit('Open the next release', both('1.3.0.dev', '0.23b0.dev', '=='));
    await repo.init();
    expect(await repo.releases()).toEqual({ 'kiln-cli': '0.22b0', 'kiln-core': '1.2.0' });
    await repo.prepare();
    expect(repo.edits()).toEqual(['+version = "0.23b0"', '+dependencies = ["kiln-core==1.3.0"]', '+version = "1.3.0"']);
    repo.push();
    await repo.refuses(['cut', '--date', '2026-03-02', '--yes'], 'shares its tag with packages at other versions');
    await repo.json('release', '--yes');
    expect(repo.remoteTags()).toEqual(['v1.1.0', 'v1.2.0', 'v1.3.0']);
    expect(repo.uploads().filter((file) => file.endsWith('.gz'))).toEqual([
      'kiln_cli-0.23b0.tar.gz',
      'kiln_core-1.3.0.tar.gz',
    ]);
  });
});

it('follows the calendar where only tagged commits, off the branch, got the bump', async () => {
  const repo = monorepo(both('0.6.2'));
  for (const version of ['2026.2.14', '2026.3.2']) {
    repo.commit('Work', { 'notes.txt': version });
    repo.git('switch', '--quiet', '--detach');
    repo.released(both(version, '0.6.2'), version);
    repo.git('switch', '--quiet', 'main');
  }
  expect((await repo.init()).config.versions).toEqual({ scheme: 'YYYY.M.D', behindTags: true });
  expect((await repo.releases())['kiln-core']).toBe('2026.3.2');
  repo.commit('Fix the heat', FIX);
  const today = () => new Date().toISOString().slice(0, 10).split('-').map(Number).join('.');
  const [before, coming] = [today(), await repo.prepare()];
  expect([before, today()]).toContain(coming['kiln-core']);
});

it('asks the index and the commits what is out, where nothing is tagged', async () => {
  const repo = monorepo(both('1.0.0'));
  repo.commit('Bump to kiln-core==1.1.0', both('1.1.0', '1.0.0'));
  repo.commit('Fix the heat', FIX);
  expect((await repo.init()).config.tags).toEqual({ package: false });
  expect(await repo.prepare('kiln-core')).toEqual({ 'kiln-core': '1.1.1' });
  repo.push();
  await repo.json('release', 'kiln-core', '--yes');
  expect([repo.remoteTags(), (await repo.releases())['kiln-core']]).toEqual([[], '1.1.1']);
  expect((await repo.json('changes', 'kiln-core')).providers).toEqual([]);
  await repo.refuses(['cut', '--date', '2026-03-02', '--yes'], 'is not tagged');
});

it('takes a version from a tag on a branch that was squashed, and not from one on another line', async () => {
  const repo = monorepo({
    'pyproject.toml': `${buildSystem('hatchling', 'hatch-vcs')}[project]\nname = "kiln"\ndynamic = ["version"]\n[tool.hatch.version]\nsource = "vcs"\n`,
    'wavecut.yaml': 'format: 1\ntags: {package: "v{version}"}\n',
  });
  const version = async () => (await loadPackages(await repo.project()))[0].version;
  const beside = (tag, files) => {
    repo.git('switch', '--quiet', '--detach');
    repo.released(files, tag);
    repo.git('switch', '--quiet', 'main');
  };
  beside('v1.0.0', { 'kiln/a.py': '' });
  expect(await version()).toBe('0.1.0');
  repo.commit('Take it in, with a change', { 'kiln/a.py': 'A = 1\n' });
  expect(await version()).toBe('1.0.0');
  repo.released({}, 'v1.1.0');
  beside('v1.2.0', { 'kiln/b.py': '' });
  beside('v2.0.0', { 'kiln/c.py': '' });
  repo.commit('Squash', { 'kiln/b.py': '' });
  expect(await version()).toBe('1.2.0');
});
