import { describe, expect, test } from 'vitest';
import { projectOf } from '../../src/packages/project.js';
import { reapplyTemplates } from '../../src/prepare/refresh.js';
import { PRESETS } from '../../src/presets/index.js';
import { makeRepo } from '../support/repo.js';
import { LOG, loom, member, source } from './loom.js';
import { changelog, releasedRepo, withSteps } from './support.js';

const RST = 'packages/loom/CHANGELOG.rst';
const under = (title, mark) => `${title}\n${mark.repeat(title.length)}`;
const around = (title, mark) => `${mark.repeat(title.length)}\n${under(title, mark)}`;

describe('a changelog', () => {
  const ITEMS = '\n\n- Weave faster\n- Dye\n';
  const withFeature = (file, text) => {
    const repo = loom({ [LOG]: null, [file]: text });
    repo.add('twill', 'feat: add twill (#9)');
    return repo;
  };

  test.each([
    [LOG, under('1.7.0', '-')],
    [LOG, '## Release 1.7.0'],
    [LOG, '## loom 1.7.0'],
    [RST, under('Version 1.7.0', '-')],
    [RST, under('1.7.0 - 2025-11-20', '-')],
    [RST, under('1.7.0', '+')],
    [RST, around('1.7.0', '=')],
    [LOG, '**1.7.0**'],
    [LOG, '##1.7.0'],
    [RST, 'Version 1.7.0 (2025-11-20):'],
  ])('%s with %j gets its first entry in that style, once', async (file, heading) => {
    const title = file === LOG ? '# Changes\n\n' : `${around('Changes', '#')}\n\n`;
    const repo = withFeature(file, title + heading + ITEMS);
    expect((await repo.prepare()).warnings).toEqual([]);
    const fresh = heading.replace('1.7.0', '1.8.0').replace('2025-11-20', '2026-01-27');
    expect(repo.read(file)).toBe(`${title}${fresh}\n\n- Add twill (#9)\n\n${heading}${ITEMS}`);
    expect((await repo.prepare({ date: '2026-02-03' })).files).toEqual([]);
  });

  test('whose entries stand under years gets the new year, which is no version', async () => {
    const old = `## 2025\n\n### 1.7.0${ITEMS}\n## 2024\n\n### 1.6.0${ITEMS}`;
    const repo = withFeature(LOG, old);
    expect(await repo.next()).toBe('1.8.0');
    expect(repo.read(LOG)).toBe(`## 2026\n\n### 1.8.0\n\n- Add twill (#9)\n\n${old}`);
    expect((await repo.prepare()).files).toEqual([]);
  });

  test('that someone opened as unreleased loses the word, and keeps what they wrote', async () => {
    const repo = withFeature(LOG, `## 1.8.0 (unreleased)\n\n- By hand\n\n## 1.7.0${ITEMS}`);
    await repo.prepare();
    expect(repo.read(LOG)).toBe(`## 1.8.0\n\n- By hand\n- Add twill (#9)\n\n## 1.7.0${ITEMS}`);
  });
});

describe('the config', () => {
  const SETTINGS = 'git:\n  remote: origin2\n';
  const remoteOf = async (repo) => (await repo.project()).config.git.remote;

  test.each(['wavecut.yml', '.wavecut.yaml', '.wavecut.yml'])('is read as %s, from a commit too', async (name) => {
    const repo = loom({ [name]: SETTINGS });
    expect(await remoteOf(repo)).toBe('origin2');
    repo.commit('Drop the config', { [name]: null });
    const { config } = await projectOf((await repo.project()).git, { presets: PRESETS, ref: 'HEAD^' });
    expect(config.git.remote).toBe('origin2');
  });

  test('is named in its errors, and not replaced by init', async () => {
    const repo = loom({ 'wavecut.yml': SETTINGS });
    expect((await repo.wavecut(['init'])).stderr).toContain('wavecut.yml exists');
    repo.write({ 'wavecut.yml': 'gti: {}\n' });
    await expect(repo.project()).rejects.toThrow('wavecut.yml:1: unknown key gti');
  });

  test('is refused where there are two that differ', async () => {
    const repo = loom({ 'wavecut.yaml': SETTINGS, 'wavecut.yml': SETTINGS });
    expect(await remoteOf(repo)).toBe('origin2');
    repo.write({ 'wavecut.yml': 'format: 1\n' });
    await expect(repo.project()).rejects.toThrow('wavecut.yaml and wavecut.yml');
  });

  test.each(['wavecut.yaml.txt', 'wavecut.toml', '.wavecut/config.yaml', '.github/wavecut.yml'])(
    'is not passed over in silence as %s',
    async (name) => {
      await expect(loom({ [name]: SETTINGS }).project()).rejects.toThrow(`${name}: is not read`);
    },
  );

  test('is not passed over in silence as a table of pyproject.toml', async () => {
    await expect(loom({ 'pyproject.toml': '[tool.wavecut]\n' }).project()).rejects.toThrow(
      'pyproject.toml: is not read',
    );
  });
});

describe('a list of versions', () => {
  const withFeature = (versions, ...tagged) => {
    const repo = releasedRepo({ ftp: { versions: ['1.7.0', '1.6.1', '1.5.0'] } });
    repo.edit('providers/ftp/provider.yaml', /versions:[^]*/, `versions: [${versions}]\n`);
    for (const version of tagged) repo.tag(`providers-ftp/${version}`);
    repo.change('ftp', 'Add passive mode (#2)');
    return repo;
  };

  test.each(['1.6.1, 1.7.0, 1.5.0', '1.5.0, 1.6.1, 1.7.0'])('in the order %s is refused', async (versions) => {
    const repo = withFeature(versions);
    const message = /provider\.yaml:\d+: 1\.7\.0 stands below .* wavecut providers check --fix/;
    await expect(repo.prepare()).rejects.toThrow(message);
    await expect(repo.step(reapplyTemplates)).rejects.toThrow(message);
    expect(repo.dirty()).toBe('');
  });

  test('that starts with the newest gives what a sorted one gives', async () => {
    const repo = withFeature('1.7.1, 1.5.0, 1.7.0, 1.6.1', '1.5.0');
    expect(await repo.prepare()).toMatchObject({ providers: [{ released: '1.7.0', next: '1.8.0' }], warnings: [] });
    expect(repo.read('providers/ftp/provider.yaml')).toContain('[1.8.0, 1.5.0, 1.7.0, 1.6.1]');
    expect(repo.read(changelog('ftp')).match(/^1\..*/gm)).toEqual(['1.8.0', '1.7.0', '1.6.1', '1.5.0']);
  });
});

describe('a workspace', () => {
  test.each([
    ['version', '__version__ = "1.7.0"\n'],
    ['about', '__version__ = "1.7.0"\n'],
    ['_meta', '__version__ = "1.7.0"\n__version_info__ = (1, 7, 0)\n'],
    ['version', 'VERSION = (1, 7, 0)\n'],
    ['version', 'VERSION = (3, 1)\n'],
  ])('has its own version in %s.py follow: %j', async (name, text) => {
    const repo = loom({ [source(name)]: text });
    repo.add('twill', 'feat: add twill');
    await repo.prepare();
    expect(repo.read(source(name))).toBe(text.replaceAll('7', '8'));
  });

  test('leaves a pre-release in a tuple to a person', async () => {
    const repo = loom({ [source('version')]: 'VERSION = (1, 7, 0)\n' });
    repo.add('twill', 'feat: add twill');
    await expect(repo.prepare({ stage: 'b' })).rejects.toThrow('version.py:1: the tuple would be 1.7.0, not 1.8.0b');
  });

  test("at the root has the code that its backend's settings name, and not the scripts beside it", async () => {
    const project = '[project]\nname = "loom-kit"\nversion = "1.7.0"\n[build-system]\nrequires = ["hatchling"]\n';
    const wheel = 'build-backend = "hatchling.build"\n[tool.hatch.build.targets.wheel]\npackages = ["weave"]\n';
    const repo = withSteps(makeRepo({ 'pyproject.toml': project + wheel, 'weave/__init__.py': '' }));
    repo.tag('loom-kit/1.7.0');
    repo.commit('fix: mend the shuttle', { 'weave/shuttle.py': 'x = 1\n' });
    repo.commit('fix: mend a script', { 'scripts/go.py': 'x = 1\n' });
    expect((await repo.changes()).providers[0].changes.map(({ type }) => type)).toEqual(['skip', 'bugfix']);
  });

  test("needs no release for a member's own lock file", async () => {
    const repo = loom();
    repo.commit('fix: bump anyio', { 'packages/loom/uv.lock': 'version = 1\n' });
    expect(await repo.next()).toBe(null);
  });

  test('whose tag fits no pattern is refused, while a new member gets its first release', async () => {
    const repo = loom({}, 'loom-1.7.0');
    repo.add('twill', 'feat: add twill');
    repo.commit('Add yarn', member('yarn', '0.1.0'));
    await expect(repo.prepare()).rejects.toThrow(/loom-1\.7\.0 looks like its release.*tags\.package/);
    const { providers } = await repo.prepare({ selection: { names: ['yarn'], states: [] } });
    expect(providers).toEqual([{ id: 'yarn', released: null, next: '0.1.0' }]);
  });
});
