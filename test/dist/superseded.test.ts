import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseArtifactName } from '../../src/packages/artifacts.js';
import { resolveConfig } from '../../src/config/load.js';
import { supersededFiles } from '../../src/dist/superseded.js';
import { Tags } from '../../src/packages/tags/tags.js';

const config = resolveConfig({ packages: { prefix: 'p-', maintainedMajors: { old: [1] } } }, [], '/');
const pruned = (...files) => supersededFiles(files, files, config);

it('groups by normalised name, orders by PEP 440, and takes companions along', () => {
  const old = ['a-b-1.9.tar.gz', 'a-b-1.9.tar.gz.asc', 'a_b-1.10rc1.tar.gz', 'a_b-1.9-py3-none-any.whl.sha512'];
  expect(pruned(...old, 'a_b-1.10.tar.gz', 'a_b_c-0.1.tar.gz', 'KEYS', 'a_b-notes.txt')).toEqual(old);
});

it('spares the newest release of a maintained major', () => {
  expect(
    pruned('p_old-0.9.tar.gz', 'p_old-1.5.2.tar.gz', 'p_old-1.5.3.tar.gz', 'p_old-2.0.tar.gz', 'p_old-3.0.tar.gz'),
  ).toEqual(['p_old-0.9.tar.gz', 'p_old-1.5.2.tar.gz', 'p_old-2.0.tar.gz']);
});

it('lets no pre-release, local build, lone wheel or lone signature replace a release', () => {
  expect(
    pruned('a-1.0.tar.gz', 'a-2.0b1.tar.gz', 'a-1.0+local.tar.gz', 'a-1.1-py3-none-any.whl', 'a-3.0.tar.gz.asc'),
  ).toEqual([]);
});

it('keeps the newest source tarball', () => {
  const source = (date) => `p-${date}-source.tar.gz`;
  expect(pruned(source('2026-01-13'), source('2026-01-13_01'), source('2025-12-31'))).toEqual([
    source('2025-12-31'),
    source('2026-01-13'),
  ]);
});

describe('an older source tarball', () => {
  const [OLD, NEW] = ['2026-01-13', '2026-02-10'].map((date) => `p-${date}-source.tar.gz`);
  const WAVES = { 'wave/2026-01-13': 'jan', 'wave/2026-02-10': 'feb' };
  const prune = (files, commits, { newer = undefined, pattern = '{name}/{version}' } = {}) => {
    const own = { ...config, tags: { ...config.tags, package: pattern } };
    const all = Object.entries(commits ?? {}).map(([name, commit]) => ({ name, commit, date: new Date('2026-03-01') }));
    const warnings = [];
    const gone = supersededFiles(files, newer ?? files, own, commits && new Tags(own, all), (text) =>
      warnings.push(text),
    );
    return { stays: !gone.includes(OLD), warns: warnings.length > 0 };
  };

  it.each([
    ['stays beside a patch of a past major', { 'p-old/2.0': 'jan', 'p-old/1.1': 'feb' }, true],
    ['stays for a package that the later wave lacks', { 'p-a/1.0': 'jan', 'p-b/1.0': 'feb' }, true],
    ['stays for a release that is promoted and not yet tagged', { 'p-a/1.0rc1': 'jan', 'p-b/1.0': 'feb' }, true],
    ['goes with its last release', { 'p-a/1.0': 'jan', 'p-a/1.1': 'feb' }, false],
    ['goes if only a failed candidate came from it', { 'p-a/1.0rc1': 'jan', 'p-a/1.0rc2': 'feb' }, false],
    ['goes beside a release from before any wave', { 'p-a/1.0': 'earlier', 'p-b/1.0': 'feb' }, false],
  ])('%s', (_, commits, stays) => {
    const files = Object.keys(commits).map((tag) => `${tag.replace('/', '-').replace(/rc\d/, '')}.tar.gz`);
    expect(prune([OLD, NEW, ...files], { ...WAVES, ...commits })).toEqual({ stays, warns: false });
  });

  it.each([
    ['outside a clone', undefined],
    ['when a release has no tag', WAVES],
    ['when its wave has no tag', { 'wave/2026-02-10': 'feb', 'p-a/1.0': 'jan' }],
  ])('stays with a warning %s', (_, commits) => {
    expect(prune([OLD, NEW, 'p-a-1.0.tar.gz'], commits)).toEqual({ stays: true, warns: true });
  });

  it('goes when a wave with no tags replaces all its releases', () => {
    expect(prune([OLD, 'p-a-1.0.tar.gz'], {}, { newer: [NEW, 'p-a-1.1.tar.gz'] }).stays).toBe(false);
  });

  it.each([
    ['jan', true],
    ['feb', false],
  ])('is found through a tag that is named for a folder, on %s', (commit, stays) => {
    const [commits, pattern] = [{ ...WAVES, 'libs/first/v1.0': commit }, '{folder}/v{version}'];
    expect(prune([OLD, NEW, 'p-a-1.0.tar.gz'], commits, { pattern })).toEqual({ stays, warns: false });
  });

  it('is not the newest for a date that was a slip', () => {
    const slip = 'p-2171-03-04-source.tar.gz';
    const tags = new Tags(config, [
      { name: 'wave/2171-03-04', commit: 'jan', object: '', date: new Date('2026-01-13') },
      { name: 'wave/2026-02-10', commit: 'feb', object: '', date: new Date('2026-02-10') },
    ]);
    expect(supersededFiles([slip, NEW], [slip, NEW], config, tags)).toEqual([slip]);
  });
});

const words = fc.array(fc.stringMatching(/^[a-z][a-z0-9]{0,5}$/), { minLength: 1, maxLength: 4 });
const release = fc.array(fc.nat(30), { minLength: 1, maxLength: 3 }).map((numbers) => numbers.join('.'));

it('reads the name and version of any sdist or wheel, and of nothing else', () => {
  const version = fc
    .tuple(release, fc.constantFrom('', 'rc10', 'b1', '.post1', '.dev0', '+local.1'))
    .map((parts) => parts.join(''));
  fc.assert(
    fc.property(words, version, (parts, text) => {
      const files = [
        `${parts.join('-')}-${text}.tar.gz`,
        `${parts.join('.').toUpperCase()}-${text}.tar.gz`,
        `${parts.join('_')}-${text}-py3-none-any.whl`,
        `${parts.join('_')}-${text}-1-cp311-abi3-linux_x86_64.whl`,
      ];
      for (const file of files) {
        expect(parseArtifactName(file)).toMatchObject({ name: parts.join('-'), version: text });
        for (const other of [`${file}.asc`, `../${file}`, `._${file}`])
          expect(parseArtifactName(other)).toBeUndefined();
      }
    }),
    { seed: 5 },
  );
});

it('never leaves a package without a release', () => {
  fc.assert(
    fc.property(fc.uniqueArray(release, { minLength: 1 }), (versions) => {
      const files = versions.map((version) => `a-${version}.tar.gz`);
      const left = files.filter((file) => !pruned(...files).includes(file));
      expect(left).not.toEqual([]);
      expect(pruned(...left)).toEqual([]);
    }),
    { seed: 6 },
  );
});
