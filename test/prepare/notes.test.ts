import { describe, expect, test } from 'vitest';
import { parseConfig } from '../../src/config/load.js';
import { LOG, loom, source } from './loom.js';

const OLD = '## 1.7.0\n\n- Weave faster\n- Dye\n';
const unreleased = (...notes) => `## Unreleased\n\n${notes.map((note) => `- ${note}\n`).join('')}\n${OLD}`;
const itemsOf = (repo, above) => repo.above(above).match(/(?<=^- ).*/gm);

describe('the changelog', () => {
  test.each(['CHANGES.txt', 'CHANGELOG', 'NEWS', 'ChangeLog.md', 'CHANGES.RST'])('may be named %s', async (name) => {
    const [file, old] = [`packages/loom/${name}`, '1.7.0\n-----\n\n- Weave faster\n- Dye\n'];
    const repo = loom({ [LOG]: null, [file]: old });
    repo.add('twill', 'feat: add twill (#9)');
    expect((await repo.prepare()).files).toEqual([file, 'packages/loom/pyproject.toml']);
    expect(repo.read(file)).toBe(`1.8.0\n-----\n\n- Add twill (#9)\n\n${old}`);
  });

  test('is not a script that is named changelog', async () => {
    const repo = loom({ [LOG]: null, 'packages/loom/changelog': '#!/bin/sh\ngit log\n' });
    repo.add('twill', 'feat: add twill (#9)');
    expect((await repo.prepare()).files).toEqual([LOG, 'packages/loom/pyproject.toml']);
  });

  test('is not started anew beside a file that has the past releases', async () => {
    const repo = loom({ [LOG]: null, 'packages/loom/docs/versions.md': OLD });
    repo.add('twill', 'feat: add twill (#9)');
    await expect(repo.prepare()).rejects.toThrow('{ members: [loom], changelog: packages/loom/docs/versions.md }');
  });

  test('may have had a NUL byte at the last release', async () => {
    const repo = loom({ [LOG]: `${OLD}\0` });
    repo.commit('Clean the changelog', { [LOG]: OLD });
    repo.add('twill', 'feat: add twill (#9)');
    await repo.prepare();
    expect(repo.read(LOG)).toBe(`## 1.8.0\n\n- Add twill (#9)\n\n${OLD}`);
  });

  test('may list the oldest release first', async () => {
    const old = `## 1.6.0\n\n- Start\n\n${OLD}`;
    const repo = loom({ [LOG]: old });
    repo.add('twill', 'feat: add twill (#9)');
    await repo.prepare();
    repo.commit('Prepare');
    repo.add('knot', 'fix: mend a knot (#10)');
    await repo.prepare();
    expect(repo.read(LOG)).toBe(`${old}\n## 1.8.0\n\n- Add twill (#9)\n- Mend a knot (#10)\n`);
  });

  test('is named where its dates have an unknown format', async () => {
    const repo = loom({ [LOG]: OLD.replace('1.7.0', '1.7.0 (20 janvier 2026)') });
    repo.add('twill', 'feat: add twill (#9)');
    expect((await repo.prepare()).warnings).toEqual([expect.stringContaining('add the date to the heading of 1.8.0')]);
  });

  test("credits the author where the commit's address has the user name", async () => {
    const repo = loom({ [LOG]: '## 1.7.0\n\n- Weave by @ann in #1\n- Dye by @bob in #2\n' });
    repo.add('twill', 'Add twill (#9)');
    repo.git('commit', '--amend', '--no-edit', '--author', 'Cy <12+cy@users.noreply.github.com>');
    await repo.prepare();
    expect(itemsOf(repo)).toEqual(['Add twill by @cy in #9']);
  });
});

describe('a commit that adds its own note', () => {
  const NOTE = 'Looms can now weave diagonal ribs';
  const withNote = () => {
    const repo = loom({ [LOG]: unreleased() });
    repo.commit('feat: add twill (#9)', { [source('twill')]: 'a = 1\n', [LOG]: unreleased(NOTE) });
    return repo;
  };

  test('is listed by that note alone, and still decides the version', async () => {
    const repo = withNote();
    repo.add('knot', 'fix: mend a knot (#10)');
    expect(await repo.next()).toBe('1.8.0');
    expect(itemsOf(repo)).toEqual([NOTE, 'Mend a knot (#10)']);
    expect((await repo.prepare()).files).toEqual([]);
  });

  test('is not one that only corrects a note', async () => {
    const repo = withNote();
    repo.commit('fix: mend a knot (#10)', { [source('knot')]: 'a = 1\n', [LOG]: unreleased(`${NOTE} too`) });
    await repo.prepare();
    expect(itemsOf(repo)).toEqual([`${NOTE} too`, 'Mend a knot (#10)']);
  });

  test('is not one that only commits what prepare wrote', async () => {
    const repo = loom({ [LOG]: OLD });
    repo.add('twill', 'feat: add twill (#9)');
    await repo.prepare();
    repo.add('knot', 'fix: mend a knot (#10)');
    await repo.prepare();
    expect(itemsOf(repo)).toEqual(['Add twill (#9)', 'Mend a knot (#10)']);
  });
});

describe('a hand-written changelog', () => {
  const byHand = () => loom({ [LOG]: unreleased(), 'wavecut.yaml': 'prepare:\n  handWritten: true\n' });

  test('keeps its open entry, and the commits that it does not mention are shown', async () => {
    const repo = byHand();
    repo.add('twill', 'feat: add twill (#9)');
    repo.add('knot', 'fix: mend a knot (#10)');
    repo.commit('Write the notes', { [LOG]: unreleased('Diagonal ribs (#9)') });
    const { warnings } = await repo.prepare();
    expect(repo.read(LOG)).toBe(`## Unreleased\n\n## 1.8.0\n\n- Diagonal ribs (#9)\n\n${OLD}`);
    expect(warnings).toEqual([expect.stringMatching(/commits:\n {2}\w+ fix: mend a knot \(#10\)$/)]);
  });

  test('lists the commits for as long as nobody has written anything', async () => {
    const repo = byHand();
    repo.add('twill', 'feat: add twill (#9)');
    await repo.prepare();
    repo.commit('Prepare');
    repo.add('knot', 'fix: mend a knot (#10)');
    await repo.prepare();
    expect(itemsOf(repo)).toEqual(['Add twill (#9)', 'Mend a knot (#10)']);
  });
});

describe('a final release', () => {
  const release = async (repo, version, options) => {
    await repo.prepare(options);
    repo.commit(`Release ${version}`);
    repo.tag(`loom/${version}`);
  };

  test('lists the changes of its pre-releases, once', async () => {
    const repo = loom();
    repo.add('twill', 'feat: add twill (#9)');
    await release(repo, '1.8.0rc1', { stage: 'rc' });
    repo.add('knot', 'fix: mend a knot (#10)');
    await release(repo, '1.8.0rc2', { stage: 'rc' });
    expect(itemsOf(repo, '1.8.0rc1')).toEqual(['Mend a knot (#10)']);
    expect(await repo.next({ stage: 'final' })).toBe('1.8.0');
    expect(repo.above('1.8.0rc2')).toMatch(
      /Features\n\n- Add twill \(#9\)\n\n### Bug Fixes\n\n- Mend a knot \(#10\)\n\n$/,
    );
    expect((await repo.prepare()).files).toEqual([]);
  });

  test('is not raised by a breaking change that its pre-release had', async () => {
    const repo = loom();
    repo.commit('Release', { [LOG]: `## 1.8.0rc1\n\n### Breaking changes\n\n- No treadle\n\n${OLD}` });
    repo.edit('packages/loom/pyproject.toml', '1.7.0', '1.8.0rc1');
    repo.commit('Release');
    repo.tag('loom/1.8.0rc1');
    await repo.prepare({ stage: 'final' });
    expect(itemsOf(repo, '1.8.0rc1')).toEqual(['No treadle']);
    expect((await repo.prepare()).files).toEqual([]);
  });
});

describe('fragments', () => {
  test.each(['changelog.d/9.md', 'packages/loom/changes/9.feature', 'releasenotes/notes/twill.yaml'])(
    'of an unknown kind, such as %s, are named',
    async (file) => {
      const repo = loom();
      repo.commit('Rework', { [source('twill')]: 'a = 1\n', [file]: 'Twill\n' });
      expect((await repo.prepare({ dryRun: true })).warnings).toEqual([expect.stringContaining(file)]);
      repo.write({ [file]: null });
      expect((await repo.prepare()).warnings).toEqual([]);
    },
  );

  test('that towncrier would leave out are each named', async () => {
    const strays = ['31.Bugfix.md', '32.feat.md', '33.md'];
    const repo = loom({ 'packages/loom/towncrier.toml': '[tool.towncrier]\ndirectory = "news"\nignore = ["x*"]\n' });
    const names = [...strays, '.gitkeep', 'README.md', 'x.txt'];
    repo.commit('Tell', Object.fromEntries(names.map((name) => [`packages/loom/news/${name}`, 'Twill\n'])));
    const { warnings } = await repo.prepare({ skipChangelog: true });
    expect(warnings.join().match(/(?<=news\/)[\w.]+/g)).toEqual(strays);
  });
});

describe('a version in code', () => {
  const withCopy = (text) => {
    const repo = loom({ [source('__init__')]: text });
    repo.add('twill', 'feat: add twill');
    return repo;
  };

  test.each([
    '__version__ = u"1.7.0"\n',
    '__version__ = ("1.7.0")\n',
    '__version__: str = (\n    "1.7.0"  # bumped\n)\n',
    'MAJOR = 1\nMINOR = 7\nPATCH = 0\n__version__ = f"{MAJOR}.{MINOR}.{PATCH}"\n',
    '_version_major = "1"\n_version_minor = "7"\n_version_micro = "0"\n',
  ])('follows as %j', async (text) => {
    const repo = withCopy(text);
    expect((await repo.prepare()).warnings).toEqual([]);
    expect(repo.read(source('__init__'))).toBe(text.replace('7', '8'));
    repo.commit('Bump');
    expect((await repo.prepare()).files).toEqual([]);
  });

  test.each(['__version__ = Version("1.7.0")\n', 'VERSION = (1, 7, 0, "final")\n', '__version__ = ("1", "7", "0")\n'])(
    'is named as %j',
    async (text) => {
      const repo = withCopy(text);
      expect((await repo.prepare()).warnings).toEqual([expect.stringContaining('__init__.py:1 still has 1.7.0')]);
      expect(repo.read(source('__init__'))).toBe(text);
    },
  );
});

test('the changes file may end in .yml, but two that differ are refused', async () => {
  const repo = loom();
  const commit = repo.add('twill', 'Rework weaving');
  const answers = (type) => JSON.stringify({ format: 1, providers: [{ id: 'loom', changes: [{ commit, type }] }] });
  repo.write({ 'wavecut-changes.yml': answers('breaking') });
  expect(await repo.next({ dryRun: true })).toBe('2.0.0');
  repo.write({ 'wavecut-changes.yaml': answers('misc') });
  await expect(repo.prepare()).rejects.toThrow('wavecut-changes.yaml and wavecut-changes.yml differ');
});

test.each([
  ['tags:\n  package: {name}-v{version}\n', '{name}-v{version}'],
  ['tags:\n  package: {version} # plain\n', '{version}'],
  ['tags:\n  former:\n    - {id}/{version}\n', '{id}/{version}'],
  ['packages:\n  exclude:\n    - */examples\n', '*/examples'],
])('the config %j is told to quote its value', (text, value) => {
  expect(() => parseConfig(text, 'wavecut.yaml')).toThrow(`needs quotes, so write "${value}"`);
});
