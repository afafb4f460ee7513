// init replays the last releases, and learns what else they did.
import { expect, it } from 'vitest';
import { plain } from '../direct/support.js';
import { succeeds } from '../support/cli.js';
import { makeRepo } from '../support/repo.js';

const INIT = 'src/loom/__init__.py';
const VERSIONS = ['1.5.0', '1.6.0', '1.7.0'];

/** A repository with three releases. `filesAt` gives the other files as the release of a version left them. */
function released(filesAt) {
  const at = (version, index) => ({ ...plain('.', 'loom', version), ...filesAt(version, index) });
  const repo = makeRepo(at('1.4.0', 0));
  repo.tag('v1.4.0');
  for (const [index, version] of VERSIONS.entries()) {
    repo.commit(`feat: weave ${index}`, { [`src/loom/_weave${index}.py`]: '' });
    repo.commit(`Release ${version}`, at(version, index + 1));
    repo.tag(`v${version}`);
  }
  repo.commit('fix: mend the heddle', { 'src/loom/_heddle.py': '_HEDDLE = 1\n' });
  const run = (...args) => succeeds(repo.wavecut([...args, '--json']));
  return { ...repo, init: async () => (await run('init')).json.notes, prepare: () => run('prepare', '--yes') };
}

it('learns the lines that carry the version, and leaves a like line of another project alone', async () => {
  const readme = (version) => `# Loom\n\n    rev: v${version}\n\nNeeds reel 1.7.0.\n`;
  const repo = released((version) => ({ 'docs/use.md': readme(version) }));
  expect(await repo.init()).toContain('Releases also set the version in docs/use.md, as prepare now will');
  expect(repo.git('status', '--short')).toBe('?? .wavecut/\n?? wavecut.yaml');
  expect((await repo.prepare()).stderr).not.toContain('warning');
  expect(repo.read('docs/use.md')).toBe(readme('1.7.1'));
});

it('says so when a learnt line is gone', async () => {
  const repo = released((version) => ({ 'docs/use.md': `rev: v${version}\n` }));
  await repo.init();
  repo.commit('Pin an old one', { 'docs/use.md': 'rev: v1.2.0\n' });
  expect((await repo.prepare()).stderr).toContain('docs/use.md is left as it is');
  expect(repo.read('docs/use.md')).toBe('rev: v1.2.0\n');
});

it.each([
  ['a number made from the version', INIT, (_, index) => `"""Loom."""\n__build__ = 0x010${index + 4}00\n`],
  ['a generated file', 'stubs/loom.pyi', (_, index) => `def weave${'x'.repeat(index)}(): ...\n`],
  ['a line that other projects have too', 'lock.json', (version) => `"version": "${version}",\n"version": "1.7.0",\n`],
])('names %s at every prepare, until a hook changes it', async (_, file, textAt) => {
  const repo = released((version, index) => ({ [file]: textAt(version, index) }));
  await repo.init();
  const before = repo.read(file);
  expect((await repo.prepare()).stderr).toContain(`past releases also changed ${file}`);
  expect(repo.read(file)).toBe(before);
  const withHook = (command) =>
    `${repo.read('wavecut.yaml').replace(/^hooks.*/m, '')}hooks: [{after: prepare, run: [sh, -c, '${command}']}]\n`;
  repo.write({ 'wavecut.yaml': withHook('true') });
  expect((await repo.prepare()).stderr).toContain(`past releases also changed ${file}`);
  repo.write({ 'wavecut.yaml': withHook(`echo >> ${file}`) });
  expect((await repo.prepare()).stderr).not.toContain('past releases');
});

it('does not take other work in a release commit for a habit', async () => {
  const repo = released((_, index) => ({
    'src/loom/_beam.py': `_${'abcd'[index]} = None\n`,
    'docs/use.md': index === 3 ? 'New words\n' : 'Words\n',
  }));
  await repo.init();
  expect(repo.read('wavecut.yaml')).not.toMatch(/byHand|lines/);
});

it.each([
  ['on: {push: {tags: ["v*"]}}', 'uv publish', true],
  ['on: {release: {types: [published]}}', 'twine upload dist/*', true],
  ['on: {push: {tags: ["v*"]}}', 'make docs', false],
  ['on: workflow_dispatch', 'uv publish', false],
])('warns of a workflow with %s that runs %s: %s', async (trigger, command, isRival) => {
  const repo = released(() => ({
    '.github/workflows/out.yml': `${trigger}\njobs: {out: {steps: [{run: ${command}}]}}\n`,
  }));
  expect((await repo.init()).some((note) => note.includes('would upload again'))).toBe(isRival);
});

it('signs tags where the last ones were signed', async () => {
  const repo = released(() => ({}));
  const signature = 'Release\n-----BEGIN PGP SIGNATURE-----\n\nAA==\n-----END PGP SIGNATURE-----';
  for (const version of VERSIONS) repo.git('tag', '--force', '--message', signature, `v${version}`, `v${version}^{}`);
  await repo.init();
  expect(repo.read('wavecut.yaml')).toContain('signed: true');
});

it("does not take an npm package's tags, though they have the same versions", async () => {
  const repo = released((version) => ({ 'web/package.json': `{"name": "@acme/web", "version": "${version}"}\n` }));
  repo.git('tag', '--delete', 'v1.4.0');
  for (const version of VERSIONS) {
    repo.git('tag', `@acme/web@${version}`, `v${version}`);
    repo.git('tag', '--delete', `v${version}`);
  }
  await repo.init();
  expect(repo.read('wavecut.yaml')).not.toContain('@acme/web@');
});

it('writes PyPI as the index when asked', async () => {
  const repo = makeRepo(plain('.', 'loom', '1.0.0'));
  await succeeds(repo.wavecut(['init', '--pypi']));
  expect(repo.read('wavecut.yaml')).toMatch(/^index:\n {2}repository: pypi$/m);
});

it('does not learn a line that only the last release moved', async () => {
  const repo = released((version) => ({ 'docs/use.md': `loom>=${version === '1.7.0' ? version : '1.4.0'}\n` }));
  await repo.init();
  await repo.prepare();
  expect(repo.read('docs/use.md')).toBe('loom>=1.7.0\n');
});
