// Our readers of versions and requirements, against Python's own.
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { toolEnvironment } from '../../bench/support/published.js';
import { parseRequirement, withClauseVersion } from '../../src/python/requirements.js';
import { compareVersions, isPrerelease, normalizeVersion, satisfies } from '../../src/python/versions.js';

function askPackaging(body, inputs) {
  const program = `import json, sys
from packaging.requirements import InvalidRequirement, Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name
from packaging.version import Version
def answer(x):
${body}
json.dump([answer(x) for x in json.load(sys.stdin)], sys.stdout)`;
  const python = path.join(toolEnvironment('packaging==25.0'), 'python');
  return JSON.parse(execFileSync(python, ['-c', program], { input: JSON.stringify(inputs), encoding: 'utf8' }));
}

const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(''));
const any = fc.constantFrom;
const release = fc.array(any(0, 1, 2, 9, 10), { minLength: 1, maxLength: 3 }).map((numbers) => numbers.join('.'));
const version = joined(
  release,
  any('', '', '', 'rc1', 'rc10', 'rc9', 'b1', '-RC.2', 'a0'),
  any('', '', '.post1'),
  any('', '', '.dev0'),
);
const space = any('', '', ' ');
const clause = joined(
  space,
  any('>=', '<', '==', '!=', '~=', '>', '<='),
  space,
  fc.oneof(version, joined(release, any('.*'))),
  space,
);
const requirement = joined(
  any('a', 'Apache_Airflow', 'a.b-c9', '-bad', ''),
  space,
  any('', '', '[x]', '[ x , y_z ]', '[]', '[x'),
  fc.oneof(
    fc.array(clause, { maxLength: 3 }).map((clauses) => clauses.join(',')),
    joined(any('('), clause, any(')', '')),
    any(' @ https://example.org/a.zip ', ' 1.0', '=1.0'),
  ),
  any('', '', '; python_version >= "3.10"', ";extra=='x'", ';'),
);

it('orders and normalises versions as packaging does', () => {
  const pairs = fc.sample(fc.tuple(version, version), { seed: 7, numRuns: 2000 });
  const theirs = askPackaging(
    '    a, b = map(Version, x)\n    return [(a > b) - (a < b), str(a), a.is_prerelease]',
    pairs,
  );
  expect(
    pairs.map(([a, b]) => [compareVersions(a, b), normalizeVersion(a), isPrerelease(normalizeVersion(a))]),
  ).toEqual(theirs);
});

it('tells whether a release or candidate meets a bound as packaging does', () => {
  const candidate = joined(release, any('', 'rc1', 'rc2'));
  const pairs = fc.sample(fc.tuple(candidate, joined(any('>=', '==', '!=', '<', '>', '<='), candidate)), {
    seed: 8,
    numRuns: 2000,
  });
  const theirs = askPackaging('    return SpecifierSet(x[1]).contains(x[0], prereleases=True)', pairs);
  expect(pairs.map(([given, bound]) => [given, bound, satisfies(given, bound)])).toEqual(
    pairs.map((pair, at) => [...pair, theirs[at]]),
  );
});

it('accepts, refuses and takes apart requirements as packaging does', () => {
  const texts = fc.sample(requirement, { seed: 9, numRuns: 3000 });
  const theirs = askPackaging(
    `    try:
        r = Requirement(x)
    except InvalidRequirement:
        return [x, None]
    return [x, [canonicalize_name(r.name), sorted(r.extras), r.url, r.marker is not None, len(r.specifier) > 0]]`,
    texts,
  );
  const ours = texts.map((text) => {
    const parsed = parseRequirement(text);
    return [
      text,
      parsed
        ? [parsed.name, parsed.extras, parsed.url ?? null, parsed.marker !== undefined, parsed.clauses.length > 0]
        : null,
    ];
  });
  expect(theirs.filter(([, parsed]) => parsed).length).toBeGreaterThan(500);
  expect(ours).toEqual(theirs);
});

it('changes one version in a requirement, and nothing else', () => {
  fc.assert(
    fc.property(requirement, (text) => {
      const parsed = parseRequirement(text);
      const first = parsed?.clauses[0];
      fc.pre(first !== undefined);
      const edited = withClauseVersion(parsed, first, '77.7');
      expect(parseRequirement(edited).clauses.map(({ version }) => version)).toEqual([
        '77.7',
        ...parsed.clauses.slice(1).map(({ version }) => version),
      ]);
      expect(edited.replace('77.7', first.version)).toBe(text);
    }),
    { seed: 10 },
  );
});
