import { describe, expect, it } from 'vitest';
import { judgeContents } from '../../src/inspect/checks/contents.js';
import { findingsOf } from '../../src/inspect/findings.js';
import { chooseWheel } from '../../src/inspect/read/file-names.js';
import { choosePrevious } from '../../src/inspect/read/history.js';
import { moduleOf } from '../../src/inspect/read/wheel.js';
import { announcesBreak, brokenDependant, shrunkModules } from '../../src/inspect/rules/api.js';
import { curedByNewest, tooLowBound } from '../../src/inspect/rules/bounds.js';
import { importFailures, installFailure } from '../../src/inspect/rules/imports.js';
import { sdistFaults } from '../../src/inspect/rules/sdist.js';
import { syntaxErrors, tooNewImports, undeclaredImports } from '../../src/inspect/rules/source-code.js';
import { parseRequirement } from '../../src/python/requirements.js';

/** `files` has the facts of each module, and `{}` for any other file. */
function release(files = {}, { requires = [], scripts = {}, fileNames = undefined, name = 'kiln', ...more } = {}) {
  const modules = Object.entries(files).flatMap(([file, { source = '', ...facts }]) => {
    const module = { file, imports: [], names: [], isOpen: false, surface: [], source: Buffer.from(source), ...facts };
    return moduleOf(file) ? [[moduleOf(file), module]] : [];
  });
  const entryPoints = Object.entries(scripts).map(([script, target]) => {
    const [module, attribute = ''] = target.split(':');
    return { group: 'console_scripts', name: script, module, attribute };
  });
  const wheel = {
    path: 'kiln-1.0-py3-none-any.whl',
    files: Object.keys(files),
    dataFiles: [],
    modules: new Map(modules),
    entryPoints,
    requirements: requires.map(parseRequirement),
    requiresPython: '',
    generator: 'setuptools (80.0)',
    ...more,
  };
  return { name, version: '1.0', fileNames, wheel };
}

const INIT = 'kiln/__init__.py';
const kiln = (files = {}, more = {}) => release({ [INIT]: {}, ...files }, more);
const imports = (module, name = undefined, when = 'always', more = {}) => ({
  imports: [{ module, name, when, line: 3, ...more }],
});
const sdist = (...files) => ({ place: 'sdist', files: [INIT, ...files].map((file) => `src/${file}`) });
const repository = (...files) => ({ ...sdist(...files), place: 'repository' });
const said = (observations) =>
  observations.map(({ severity, evidence, advice }) => `${severity}: ${evidence} ${advice ?? ''}`);
const expectSaid = (observations, ...patterns) =>
  expect(said(observations)).toEqual(patterns.filter(Boolean).map((pattern) => expect.stringMatching(pattern)));

describe('contents', () => {
  const [HEAT, TABLE, TYPED] = [{ 'kiln/heat.py': {} }, { 'kiln/table.json': {} }, { 'kiln/py.typed': {} }];
  const NESTED = { 'kiln/a/x.py': {}, 'kiln/b/x.py': {} };
  const MAIN = { 'kiln/cli.py': { names: ['main'] } };
  const script = (name = 'kiln', target = 'kiln.cli:main') => ({ scripts: { [name]: target } });
  const wheels = (...platforms) => kiln({}, { fileNames: platforms.map((one) => `kiln-1.0-cp311-abi3-${one}.whl`) });
  const ALL = ['manylinux_2_17_x86_64', 'macosx_11_0_arm64', 'win_amd64'];

  it.each([
    ['the same files', kiln(HEAT), kiln(HEAT), sdist('kiln/heat.py')],
    ['an empty wheel', kiln(), release(), sdist(), /^error: has a wheel with no code.*tool.setuptools.packages/],
    [
      'a new metapackage',
      kiln(),
      release({}, { requires: ['kiln-core'] }),
      undefined,
      /^warning: has a wheel with no code/,
    ],
    [
      'an empty wheel with a new dependency',
      kiln(),
      release({}, { requires: ['x'] }),
      sdist(),
      /^error: has a wheel with no code/,
    ],
    ['a metapackage as before', release(), release(), sdist()],
    ['a first metapackage', undefined, release({}, { requires: ['kiln-core'] }), sdist()],
    ['a first wheel that lacks the code', undefined, release(), sdist(), /^error: has a wheel with no code/],
    ['a first wheel with no code anywhere', undefined, release(), undefined, /^warning: has a wheel with no code/],
    ['a module left out', kiln(HEAT), kiln(), sdist('kiln/heat.py'), /^error: .*the sdist still has: kiln\/heat.py/],
    ['a wheel with only data left', kiln(TYPED), release(TYPED), undefined, /^error: has a wheel with no code/],
    [
      'every subpackage gone',
      kiln(NESTED),
      kiln(),
      sdist(),
      /^error: lacks every subpackage that 1.0 had: kiln.a and kiln.b/,
    ],
    ['the same in a major release', kiln(NESTED), { ...kiln(), version: '2.0' }, sdist()],
    ['the same in the repository', kiln(NESTED), kiln(), repository()],
    ['subpackages flattened', kiln(NESTED), kiln(HEAT), sdist()],
    ['a module removed', kiln(HEAT), kiln(), sdist()],
    ['a module that became a package', kiln(HEAT), kiln({ 'kiln/heat/__init__.py': {} }), sdist('kiln/heat.py')],
    ['tests left out', kiln({ 'kiln/tests/a.py': {} }), kiln(), sdist('kiln/tests/a.py')],
    ['a top-level script left out', kiln({ 'noxfile.py': {} }), kiln(), sdist('noxfile.py'), /^warning: .*noxfile/],
    [
      'a removed module still imported',
      kiln(HEAT),
      kiln({ [INIT]: imports('kiln.heat') }),
      sdist(),
      /^error: imports parts[^]*kiln.heat, in kiln\/__init__.py:3/,
    ],
    ['the same under a try', kiln(HEAT), kiln({ [INIT]: imports('kiln.heat', undefined, 'guarded') }), sdist()],
    [
      'a new module left out',
      undefined,
      kiln({ [INIT]: imports('kiln', 'heat') }),
      sdist('kiln/heat.py'),
      /^error: imports parts[^]*left out by/,
    ],
    ['an import that only works at run time', kiln(), kiln({ [INIT]: imports('kiln.moves') }), sdist()],
    [
      'an import that was broken before',
      kiln({ [INIT]: imports('kiln.heat') }),
      kiln({ [INIT]: imports('kiln.heat') }),
      sdist('kiln/heat.py'),
    ],
    [
      'a module that may be in a new dependency',
      kiln(HEAT),
      kiln({ [INIT]: imports('kiln.heat') }, { requires: ['kiln-heat'] }),
      sdist(),
      /^warning: imports parts/,
    ],
    ['data left out', kiln(TABLE), kiln(), sdist('kiln/table.json'), /^error: .*table.json.*package-data/],
    [
      'data that the code reads',
      kiln(TABLE),
      kiln({ [INIT]: { source: 'open("table.json")' } }),
      sdist(),
      /^error: .*still names/,
    ],
    ['data removed', kiln(TABLE), kiln(), sdist(), /^warning: lacks 1 data file/],
    ['data moved', kiln(TABLE), kiln({ 'kiln/data/table.json': {} }), sdist()],
    ['a bundle with a new hash', kiln({ 'kiln/a.0123abcd.js': {} }), kiln({ 'kiln/a.4567abcd.js': {} }), sdist()],
    ['C source left out', kiln({ 'kiln/fast.c': {} }), kiln(), sdist('kiln/fast.c'), /^warning/],
    ['a README left out', kiln({ 'kiln/README.md': {} }), kiln(), sdist('kiln/README.md')],
    ['py.typed lost', kiln(TYPED), kiln(), sdist(), /^error: .*type checkers/],
    ['py.typed deleted', kiln(TYPED), kiln(), repository(), /^warning: .*py.typed/],
    [
      'py.typed moved up',
      kiln({ 'kiln/a/py.typed': {}, 'kiln/a/b.py': {} }),
      kiln({ ...TYPED, 'kiln/a/b.py': {} }),
      sdist(),
    ],
    ['new tests', kiln(), kiln({ 'tests/a.py': {} }), sdist(), /^error: installs tests at the top level/],
    ['tests as before', kiln({ 'tests/a.py': {} }), kiln({ 'tests/a.py': {} }), sdist()],
    ['another new package', kiln(), kiln({ 'glaze/a.py': {} }), sdist(), /^warning: installs glaze/],
    ['a script lost', kiln(MAIN, script()), kiln(MAIN), sdist(), /^error: lacks the script kiln.*project.scripts/],
    ['a script removed with its code', kiln(MAIN, script()), kiln(), sdist(), /^warning: lacks the script/],
    ['a script renamed', kiln(MAIN, script()), kiln(MAIN, script('fire')), sdist(), /^warning: lacks the script/],
    [
      'a script with no function',
      undefined,
      kiln(MAIN, script('kiln', 'kiln.cli:run')),
      sdist(),
      /^error: .*no such name/,
    ],
    ['the same as before', kiln({}, script()), kiln({}, script()), sdist(), /^warning: .*no such module/],
    ['a script that became a file', kiln(MAIN, script()), kiln(MAIN, { dataFiles: ['scripts/kiln'] }), sdist()],
    [
      'code below another folder',
      kiln(HEAT),
      kiln(),
      { place: 'sdist', files: [`lib/${INIT}`, 'lib/kiln/heat.py'] },
      /^error: lacks 1 module/,
    ],
    ['only an sdist', wheels('any'), wheels(), sdist(), /^warning: has only an sdist/],
    ['a script of a dependency', undefined, kiln({}, script('kiln', 'other:run')), sdist()],
    ['systems lost', wheels(...ALL), wheels('linux_x86_64'), sdist(), /^error: has no wheel for macOS or Windows/],
    ['a portable wheel lost', wheels('any'), wheels('linux_x86_64'), sdist(), /^error: has no wheel for macOS/],
    [
      'a processor lost',
      wheels(...ALL, 'win32'),
      wheels(...ALL),
      sdist(),
      /^warning: has no wheel for Windows on x86\./,
    ],
    [
      'one wheel left of several processors',
      wheels('manylinux2014_x86_64', 'manylinux2014_aarch64'),
      wheels('manylinux2014_x86_64'),
      sdist(),
      /^error: has no wheel for Linux on aarch64/,
    ],
    [
      'one wheel left of several Pythons',
      kiln({}, { fileNames: ['cp311', 'cp312'].map((one) => `kiln-1.0-${one}-${one}-manylinux2014_x86_64.whl`) }),
      kiln({}, { fileNames: ['kiln-1.1-cp312-cp312-manylinux2014_x86_64.whl'] }),
      sdist(),
      /^error: has no wheel for other versions of Python/,
    ],
    ['a newer manylinux', wheels('manylinux2014_x86_64'), wheels('manylinux_2_28_x86_64'), sdist()],
    ['a wheel that became portable', wheels(...ALL), wheels('any'), sdist()],
  ])('%s', (_, previous, current, source, expected = undefined) => {
    expectSaid(judgeContents({ previous, current, source }), expected);
  });
});

describe('install, without running anything', () => {
  const syntax = (isOnlyTooNew, message = 'bad', python = 8) => ({
    syntax: { line: 1, message, python, isOnlyTooNew },
  });
  const old = (files) => kiln(files, { requiresPython: '>=3.8' });
  const TOML = imports('tomllib', undefined, 'always', { isStandard: true });

  it.each([
    [
      'a syntax error',
      undefined,
      kiln({ 'kiln/a.py': syntax(false) }),
      /^error: has code that Python 3.8 cannot run:\n {2}kiln\/a.py:1/,
    ],
    ['one in a test', undefined, kiln({ 'kiln/tests/a.py': syntax(false) })],
    [
      'one in a template',
      undefined,
      kiln({ 'kiln/templates/a.py': { ...syntax(false), source: '{{ a }}' } }),
      /^warning/,
    ],
    ['one as before', kiln({ 'kiln/a.py': syntax(false) }), kiln({ 'kiln/a.py': syntax(false) })],
    ['syntax that is too new', kiln(), old({ [INIT]: syntax(true) }), /^error: [^]*requires-python is ">=3.8"/],
    [
      'the same behind a guard',
      kiln(),
      old({ [INIT]: imports('kiln.a', 'x', 'guarded'), 'kiln/a.py': syntax(true) }),
      /^warning/,
    ],
    ['the same where it failed already', old({ 'kiln/a.py': syntax(true) }), old({ [INIT]: syntax(true) }), /^warning/],
    [
      'the same where only an older Python failed',
      kiln({ 'kiln/a.py': syntax(true) }, { requiresPython: '>=3.7' }),
      old({ [INIT]: syntax(true) }),
      /^error/,
    ],
    [
      'a syntax error behind a guard',
      kiln(),
      old({ [INIT]: imports('kiln.a', 'x', 'guarded'), 'kiln/a.py': syntax(false) }),
      /^error/,
    ],
    ['a new import where it failed already', old({ 'kiln/a.py': syntax(true) }), old({ [INIT]: TOML }), /^warning/],
    ['a too new import as before', old({ [INIT]: TOML }), old({ [INIT]: TOML })],
    ['a with statement', kiln(), old({ [INIT]: syntax(true, 'Parenthesized context managers') }), /^warning/],
    ['a Python newer than ours', kiln(), kiln({ [INIT]: syntax(false) }, { requiresPython: '>=3.30' }), /^unknown/],
    ['a standard module that is too new', kiln(), old({ [INIT]: TOML }), /^error: imports what Python 3.8 lacks/],
    ['the same on its Python', kiln(), kiln({ [INIT]: TOML }, { requiresPython: '>=3.11' })],
    [
      'an import with no dependencies',
      kiln(),
      kiln({ [INIT]: imports('yaml') }),
      /^error: .*does not declare:\n {2}yaml/,
    ],
    ['one that a dependency may bring', kiln(), kiln({ [INIT]: imports('yaml') }, { requires: ['x'] }), /^warning/],
    ['one that is declared', kiln(), kiln({ [INIT]: imports('yaml') }, { requires: ['PyYAML'] })],
    ['one as before', kiln({ [INIT]: imports('yaml') }), kiln({ [INIT]: imports('yaml') })],
    [
      'one whose dependency was dropped',
      kiln({ [INIT]: imports('yaml') }, { requires: ['PyYAML'] }),
      kiln({ [INIT]: imports('yaml') }),
      /^error/,
    ],
    ['one in a new module', kiln(), kiln({ 'kiln/a.py': imports('yaml') }), /^warning/],
  ])('%s', (_, previous, current, expected = undefined) => {
    expectSaid(
      [syntaxErrors, tooNewImports, undeclaredImports].flatMap((rule) => rule(current, previous)),
      expected,
    );
  });
});

const fails = (target, missing = null, raisedIn = 'kiln', error = `Error: ${target} ${missing}`) => ({
  target,
  missing,
  raisedIn,
  error,
});
const trial = (targets, failures = [], versions = {}) => ({
  targets,
  failures,
  versions: new Map(Object.entries(versions)),
});

describe('install', () => {
  const [OLD, BOTH] = [trial(['kiln']), trial(['kiln', 'kiln.a'])];
  const EXTRA = ['psycopg2; extra == "db"'];

  it.each([
    [
      'a module that used to import',
      BOTH,
      fails('kiln.a', 'yaml'),
      [],
      /^error: fails to import where 0.9 did not[^]*provides yaml/,
    ],
    ['one that failed before', trial(BOTH.targets, [fails('kiln.a')]), fails('kiln.a', 'yaml'), []],
    ['a new one below a package that failed before', trial(['kiln'], [fails('kiln')]), fails('kiln.a'), []],
    ['a dependency moved into an extra', BOTH, fails('kiln.a', 'psycopg2'), EXTRA, /^warning/],
    ['the package itself needs an extra now', BOTH, fails('kiln', 'psycopg2'), EXTRA, /^error/],
    ['a new module that needs an extra', OLD, fails('kiln.a', 'psycopg2'), EXTRA],
    ['an extra with another name', OLD, fails('kiln.a', 'driver'), EXTRA],
    ['a first release that needs its extra', undefined, fails('kiln', 'psycopg2'), EXTRA, /^warning/],
    ['a new module that needs a sibling', OLD, fails('kiln.a', 'glaze'), EXTRA, /^error: [^]*kiln-glaze is missing/],
    ['a new module with a wrong name', OLD, fails('kiln.a', null, 'kiln', 'NameError: x'), [], /^error/],
    ['a new module that needs settings', OLD, fails('kiln.a'), [], /^warning/],
    ['a first release that does not import', undefined, fails('kiln'), [], /^error/],
    ['a first release with a broken dependency', undefined, fails('kiln', null, 'other'), [], /^warning/],
  ])('%s', (_, before, failure, requires, expected = undefined) => {
    const facts = {
      current: kiln({ 'kiln/a.py': {} }, { requires }),
      trial: trial(BOTH.targets, [failure]),
      previous: before && { version: '0.9', trial: before },
      siblingWith: (module) => (module === 'glaze' ? 'kiln-glaze' : undefined),
    };
    expectSaid(importFailures(facts), expected);
  });

  it.each([
    ['No solution found: x was not found in the package registry', OLD, 'error'],
    ['No solution found: x was not found in the package registry', undefined, 'unknown'],
    ['No solution found: a conflict', undefined, 'error'],
    ['No solution found: a conflict', { failure: 'the same' }, 'unknown'],
    ['No solution found: the network was disabled', OLD, 'unknown'],
    ['No solution found: networkx conflicts', OLD, 'error'],
    ['Failed to build x', OLD, 'unknown'],
  ])('%s, after %j', (failure, previous, severity) => {
    expect(installFailure({ failure }, previous).severity).toBe(severity);
  });
});

describe('bounds', () => {
  const FAILED = trial(['kiln'], [fails('kiln')]);

  it.each([
    [
      'a new fault',
      'base>=1',
      false,
      'kiln',
      trial(['kiln']),
      /^error: allows base 1.0, but fails with it[^]*base>=2.0 works/,
    ],
    ['no bound', 'base', false, 'kiln', undefined, /^warning: [^]*has no lower bound/],
    ['an ancient release with no bound', 'base', false, 'base', undefined],
    ['a sibling that is broken by itself', 'base>=1', true, 'base', undefined, /^error/],
    ['an old fault', 'base>=1', false, 'kiln', FAILED],
    ['an old fault with a sibling', 'base>=1', true, 'kiln', FAILED, /^warning/],
    ['a dependency that is broken by itself', 'base>=1', false, 'base', undefined, /^warning: [^]*inside base/],
    ['a sibling that brings a broken package', 'base>=1', true, 'core', undefined, /^unknown: [^]*inside core/],
  ])('%s', (_, requirement, areSiblings, raisedIn, previous, expected = undefined) => {
    const [low, newest] = [trial([], [], { base: '1.0' }), trial([], [], { base: '2.0' })];
    const failures = [fails('kiln', null, raisedIn)];
    expectSaid(
      tooLowBound({
        name: 'kiln',
        lowered: [parseRequirement(requirement)],
        areSiblings,
        failures,
        low,
        newest,
        previous,
      }),
      expected,
    );
  });

  it('blames a bound only for what newer dependencies cure', () => {
    const low = trial([], [fails('a'), fails('b'), fails('c')]);
    expect(curedByNewest(low, trial([], [fails('b'), fails('c', 'extra')])).map(({ target }) => target)).toEqual([
      'a',
      'c',
    ]);
  });
});

describe('sdist', () => {
  const [FULL, BARE, FAILURE] = [kiln({ 'kiln/a.py': {} }).wheel, kiln().wheel, { failure: 'No such file' }];
  const COMPILED = { ...FULL, path: 'kiln-1.0-cp311-abi3-win32.whl' };

  it.each([
    ['the same files', FULL, FULL, undefined],
    ['a module lost', FULL, BARE, { wheel: FULL, rebuilt: FULL }, /^error: .*without 1 file: kiln\/a.py/],
    ['a module lost as before', FULL, BARE, { wheel: FULL, rebuilt: BARE }, /^warning/],
    ['a data file lost', kiln({ 'kiln/a.json': {} }).wheel, BARE, undefined, /^error: .*a.json/],
    ['no wheel to compare with', undefined, FULL, undefined],
    ['a module gained', BARE, FULL, undefined, /^warning: .*1 more file/],
    ['no build', FULL, FAILURE, { wheel: FULL, rebuilt: FULL }, /^error: has an sdist that does not build/],
    ['no build as before', FULL, FAILURE, { wheel: FULL, rebuilt: FAILURE }, /^unknown/],
    ['no compiler, perhaps', COMPILED, FAILURE, undefined, /^unknown/],
    ['no backend on the index', FULL, { failure: 'No solution found' }, undefined, /^unknown/],
    ['no network', FULL, { failure: 'Failed to fetch' }, undefined, /^unknown/],
  ])('%s', (_, wheel, rebuilt, previous, expected = undefined) =>
    expectSaid(sdistFaults({ wheel, rebuilt }, previous), expected),
  );
});

describe('api and dependants', () => {
  it.each([
    ['1.2.0', '2.0.0', true],
    ['1.2.0', '1.3.0', false],
    ['0.2.0', '0.3.0', true],
    ['0.2.0', '0.2.1', false],
  ])('%s to %s announces a break: %s', (from, to, expected) => expect(announcesBreak(from, to)).toBe(expected));

  it('compares only the modules that have lost a declaration', () => {
    const before = kiln({
      'kiln/a.py': { surface: [1] },
      'kiln/b.py': { surface: [1] },
      'kiln/c.py': {},
      'kiln/tests/d.py': {},
    });
    const after = kiln({ 'kiln/a.py': { surface: [1, 2] }, 'kiln/b.py': { surface: [2] } });
    expect(shrunkModules(before.wheel, after.wheel)).toEqual(['kiln.b', 'kiln.c']);
  });

  it.each([
    ['a name that is gone', imports('kiln', 'fire'), {}, false, /^error: breaks glaze 1.0[^]*kiln.fire, in glaze.py:3/],
    ['the same with a new release of it', imports('kiln', 'fire'), {}, true, /^warning/],
    ['a name behind __getattr__', imports('kiln', 'fire'), { isOpen: true }, false],
    ['a guarded import', imports('kiln', 'fire', 'guarded'), {}, false],
    ['a name that was never there', imports('kiln', 'other'), {}, false],
  ])('%s', (_, uses, init, isSuperseded, expected = undefined) => {
    const [previous, current] = [kiln({ [INIT]: { names: ['fire'] } }), kiln({ [INIT]: init })];
    const dependant = release({ 'glaze.py': uses }, { name: 'glaze' });
    expectSaid(brokenDependant({ previous, current, dependant, requirement: 'kiln', isSuperseded }), expected);
  });
});

it.each([
  [['1.0', '1.1rc1'], '1.1', '1.0'],
  [['1.0', '1.1rc1'], '1.1rc2', '1.0'],
  [['0.1', '0.49b0'], '0.50b0', '0.49b0'],
  [['1.0rc1'], '1.0', '1.0rc1'],
])('among %j, %s is compared with %s', (versions, version, expected) => {
  expect(
    choosePrevious(
      versions.map((one) => ({ version: one })),
      version,
    ).version,
  ).toBe(expected);
});

it('takes the wheel that installs here', () => {
  const files = ['a-1-cp27-none-any.whl', 'a-1-cp311-cp311-win_amd64.whl', 'a-1-py3-none-any.whl', 'a-1.tar.gz'];
  expect(chooseWheel(files, 11)).toBe('a-1-py3-none-any.whl');
});

it.each([
  ['error', [], false, 'error'],
  ['error', ['api'], false, 'warning'],
  ['error', ['api:core', 'sdist'], false, 'warning'],
  ['error', ['api:Kiln_Core==1.0.0'], false, 'warning'],
  ['error', ['api:kiln-core==0.9', 'api:cli', 'sdist'], false, 'error'],
  ['unknown', [], false, 'warning'],
  ['unknown', [], true, 'error'],
])('%s with --accept %j, demanded %s, is reported as %s', (severity, accept, isDemanded, expected) => {
  const wording = { release: { id: 'core', name: 'kiln-core', version: '1.0' }, file: 'a.whl', accept, isDemanded };
  expect(findingsOf([{ check: 'api', severity, evidence: 'is odd' }], wording)).toMatchObject([{ severity: expected }]);
});
