import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bumped, goesFarEnough, levelOf } from '../../src/prepare/changes/bump.js';
import { SECTIONS } from '../../src/changelog/change-types.js';
import { Entry } from '../../src/changelog/body.js';
import { findListed } from '../../src/changelog/listing.js';
import { syntaxOf } from '../../src/changelog/syntax.js';
import { withLowerBound } from '../../src/python/lower-bound.js';
import { tableText, withTable } from '../../src/presets/airflow/generated/tables.js';
import { withManifestVersion } from '../../src/presets/airflow/tree/manifest.js';
import { withImportsSorted, withoutImports } from '../../src/code/source-text.js';
import { cachedEnvironment } from '../../src/python/environment.js';
import { lowerBound, parseRequirement } from '../../src/python/requirements.js';
import { compareVersions, newestVersion } from '../../src/python/versions.js';
import { parseYaml } from '../../src/support/yaml.js';
import { execute, recordingUi, succeeds } from '../support/cli.js';
import { changelog, releasedRepo } from './support.js';

const holds = (...args) => fc.assert(fc.property(...args), { seed: 5, numRuns: 300 });
const release = fc.array(fc.nat(30), { minLength: 1, maxLength: 4 }).map((numbers) => numbers.join('.'));
const version = fc.tuple(release, fc.constantFrom('', 'b1', 'a2', '.post1')).map((parts) => parts.join(''));
const unit = fc.constantFrom(...'ab ü日🎉`*_\\|<>-[]#.:&', '-->', '``', '(#12)');
const subject = fc
  .string({ unit, minLength: 1 })
  .map((text) => text.trim())
  .filter(Boolean);

test('a stronger change gives a higher version, which is then far enough', () => {
  holds(version, (old) => {
    const steps = [old, ...['bugfix', 'feature', 'breaking'].map((type) => bumped(old, levelOf(type)))];
    for (const index of [1, 2, 3]) {
      expect(compareVersions(steps[index], steps[index - 1])).toBe(1);
      expect(goesFarEnough(steps[3], old, steps[index])).toBe(true);
    }
  });
});

test('a version is added to provider.yaml in any style of list, and all else stays', () => {
  const styles = fc.constantFrom(
    '\n  - @ # new\n  - 0.1',
    '\n- "@"\n- 0.1',
    " ['@', 0.1]",
    '\n  # first\n  -   @\n  - 0.1',
  );
  holds(styles, version, version, (style, old, added) => {
    const text = `name: a\nversions:${style.replace('@', old)}\nstate: ready # kept\n`;
    const edited = withManifestVersion(text, 'f', added, false);
    expect(parseYaml(edited, 'f', { allText: true })).toEqual({
      name: 'a',
      versions: [added, old, '0.1'],
      state: 'ready',
    });
    expect(edited).toContain('# kept');
  });
});

test('a bound never goes down', () => {
  holds(
    release,
    release,
    fc.constantFrom('a>=@', 'a[b] (>= @, !=99)', 'a<99,>=@ ; os_name=="nt"'),
    (old, wanted, form) => {
      const raised = withLowerBound(parseRequirement(form.replace('@', old)), wanted, ['>=']);
      const bound = lowerBound(parseRequirement(raised));
      expect(compareVersions(bound, newestVersion([old, wanted]))).toBe(0);
      expect(raised).toBe(form.replace('@', bound));
    },
  );
});

test('a table is replaced whole, whatever it held', () => {
  const cell = fc.stringMatching(/^``[a-z$&=<> ]{1,20}``$/);
  const table = fc
    .array(fc.tuple(cell, cell), { minLength: 1 })
    .map((rows) => ({ header: ['Extra', 'Dependencies'], rows }));
  holds(table, table, (old, fresh) => {
    expect(withTable(`Above\n\n${tableText(old)}\n\nBelow\n`, fresh)).toBe(`Above\n\n${tableText(fresh)}\n\nBelow\n`);
  });
});

test.each(['a.rst', 'a.md'])('what is added to an entry of %s is found again in its section', (file) => {
  holds(fc.array(fc.tuple(subject, fc.constantFrom(...SECTIONS)), { maxLength: 8 }), (changes) => {
    const syntax = syntaxOf('', file, undefined);
    const commits = changes.map(([text], index) => ({ hash: String(index).repeat(40), subject: `${text} ${index}x` }));
    const entry = new Entry('', syntax);
    commits.forEach((commit, index) => {
      entry.add(changes[index][1], [syntax.item(commit.subject)]);
      entry.cover([commit.hash]);
    });
    const listed = findListed(new Entry(entry.text, syntax), commits);
    expect(commits.map(({ hash }) => listed.get(hash)?.section)).toEqual(changes.map(([, section]) => section));
  });
});

test('any subject gives reStructuredText that docutils reads back as the same words', async () => {
  const subjects = [
    'Fix ``Hook`` and `mode` (#2)',
    'Fix Größe 日本語 🎉 (#3)',
    'Fix with no number',
    '`Fix` *stars* |bars| link_ C:\\',
    'Fix a\u2028break\u0085here\u00a0',
    ...fc.sample(subject, { seed: 5, numRuns: 15 }).map((text) => `Fix ${text}`),
  ];
  const repo = releasedRepo({ ftp: {} });
  for (const text of subjects) repo.change('ftp', text);
  repo.commit('Test `it` ü', { 'providers/ftp/tests/a.py': '' });
  await repo.prepare();

  const { python } = await cachedEnvironment(['docutils==0.21.2'], recordingUi());
  const script = `import sys, json, docutils.core, docutils.nodes
tree = docutils.core.publish_doctree(open(sys.argv[1], encoding="utf8").read(), settings_overrides={"halt_level": 2})
print(json.dumps([node.astext() for node in tree.findall(docutils.nodes.literal)]))`;
  const { json } = await succeeds(execute(python, ['-c', script, repo.path(changelog('ftp'))]));
  const expected = subjects.map((text) =>
    text
      .replaceAll('`', "'")
      .replace(/[\u2028\u0085]/g, ' ')
      .trim(),
  );
  expect(json).toEqual([...expected.reverse(), 'Release 1.0.0 (#1)']);
});

test('a block of imports is the same in any order, and differs when one is gone', () => {
  const imports = ['import a', 'import a.b as c', 'from . import d', 'from e import (\n    f,\n    g,\n)'];
  const source = (lines) => `${lines.join('\n')}\nrun()`;
  holds(fc.shuffledSubarray(imports, { minLength: 1 }), (some) => {
    const isSame = withImportsSorted(source(some)) === withImportsSorted(source(imports));
    expect(isSame).toBe(some.length === imports.length);
    expect(withoutImports(source(some))).toBe('run()');
  });
});

test('names the line of bad YAML in a provider.yaml that is to get a version', () => {
  expect(() => withManifestVersion('versions: [1.0.0]\nhooks: a: b\n', 'f', '1.1.0', false)).toThrow(
    'f:2: is not valid YAML',
  );
});
