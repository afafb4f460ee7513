import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { monorepo, plain } from './support.js';

const code = (name) => ({ [`src/kiln/${name}.py`]: '_X = 1\n' });

async function released(version, files) {
  const repo = monorepo({ ...plain('.', 'kiln', version), ...files });
  repo.released({}, `v${version}`);
  await repo.init();
  return repo;
}

it("takes the entry and the bump from towncrier's fragments, once", async () => {
  const repo = await released('1.2.0', {
    'towncrier.toml':
      '[tool.towncrier]\ndirectory = "news"\nfilename = "CHANGELOG.md"\ntitle_format = "## {version}"\n',
    'CHANGELOG.md': '# Changelog\n\n<!-- towncrier release notes start -->\n\n## 1.2.0\n\n- The start\n',
    'news/.keep': '',
  });
  repo.commit('Fix the heat', code('heat'));
  expect((await repo.wavecut(['prepare', '--dry-run', '--yes'])).stderr).toContain(
    'the entry of 1.2.1 names no change',
  );
  repo.commit('Tell of it', { 'news/7.feature.md': 'The kiln cools slowly.\n' });
  expect(await repo.prepare()).toEqual({ kiln: '1.3.0' });
  expect(repo.read('CHANGELOG.md')).toMatch(/## 1\.3\.0[^]*cools slowly[^]*## 1\.2\.0/);
  expect(repo.read('CHANGELOG.md')).not.toContain('Fix the heat');
  expect(existsSync(repo.path('news/7.feature.md'))).toBe(false);
  repo.commit('Prepare');
  expect((await repo.json('prepare', '--yes')).files).toEqual([]);
});

it('adds no line to a changelog that contributors write', async () => {
  const text = (lines) =>
    `## Unreleased\n\n${lines.map((line) => `- Mended the ${line}\n`).join('')}\n## 1.2.0\n\n- The start\n`;
  const repo = await released('1.2.0', { 'CHANGELOG.md': text([]) });
  const parts = ['door', 'flue', 'shelf'];
  for (const [at, part] of parts.entries()) {
    repo.commit(`Fix the ${part}`, { ...code(part), 'CHANGELOG.md': text(parts.slice(0, at + 1)) });
  }
  repo.commit('Tidy up', code('tidy'));
  expect(await repo.prepare()).toEqual({ kiln: '1.2.1' });
  expect(repo.read('CHANGELOG.md')).toMatch(/## 1\.2\.1[^]*Mended the shelf[^]*## 1\.2\.0/);
  expect(repo.read('CHANGELOG.md')).not.toMatch(/Fix the|Tidy/);
});

it.each([
  ['2.0.0', ['1.0.0']],
  ['1.3.0', ['1.2.0', '1.1.0']],
])('gives a breaking change %s where those before it were in %j', async (next, earlier) => {
  const entries = ['1.2.0', '1.1.0', '1.0.0'].map(
    (version) => `## ${version}\n\n### ${earlier.includes(version) ? 'Breaking changes' : 'Features'}\n\n- Work\n`,
  );
  const repo = await released('1.2.0', { 'CHANGELOG.md': entries.join('\n') });
  repo.commit('feat!: drop the old door', code('door'));
  expect(await repo.prepare()).toEqual({ kiln: next });
});

it('does not warn of written breaking changes where they call for no more than the coming version', async () => {
  const entry = (title) => `## ${title}\n\n### Breaking changes\n\n- Work\n\n`;
  const past = entry('1.2.0') + entry('1.1.0');
  const repo = await released('1.2.0', { 'CHANGELOG.md': past });
  repo.commit('Fix the door', { ...code('door'), 'CHANGELOG.md': entry('Unreleased') + past });
  const { stdout, stderr } = await repo.wavecut(['prepare', '--yes']);
  expect([stdout, stderr]).toEqual([expect.stringContaining('1.3.0'), '']);
});

it('writes none where none is kept', async () => {
  const repo = await released('1.2.0', {});
  repo.commit('Fix the heat', code('heat'));
  expect((await repo.json('prepare', '--yes')).files).toEqual(['pyproject.toml']);
});

it('finds the changelog by what the release commit changed', async () => {
  const repo = monorepo({ ...plain('.', 'kiln', '1.1.0'), 'docs/guide.rst': 'Guide\n=====\n' });
  const old = '1.2.0\n-----\n\n- Glaze\n';
  repo.released({ ...plain('.', 'kiln', '1.2.0'), 'docs/versions.rst': old }, 'v1.2.0');
  await repo.init();
  repo.commit('Fix the heat (#2)', code('heat'));
  await repo.prepare();
  expect(repo.read('docs/versions.rst')).toBe(`1.2.1\n-----\n\n- Fix the heat (#2)\n\n${old}`);
});

async function withHistory(lineOf) {
  const repo = monorepo(plain('.', 'kiln', '1.0.0'));
  let text = '';
  for (const [at, part] of ['door', 'flue', 'shelf'].entries()) {
    repo.commit(`fix: mend the ${part} (#${at + 1})`, code(part));
    text = `## 1.0.${at + 1}\n\n- ${lineOf(part)} (#${at + 1})\n\n${text}`;
    repo.released({ ...plain('.', 'kiln', `1.0.${at + 1}`), 'CHANGELOG.md': text }, `v1.0.${at + 1}`);
  }
  return { repo, text, config: (await repo.init()).config };
}

it('does not take a changelog that repeats the subjects for a hand-written one', async () => {
  expect((await withHistory((part) => `Mend the ${part}`)).config.prepare).toEqual({ markers: false });
});

it('learns that the changelog is written by hand, and releases an entry that leaves a commit out', async () => {
  const { repo, text, config } = await withHistory((part) => `No heat escapes by the ${part}`);
  expect(config.prepare.handWritten).toBe(true);
  repo.commit('fix: mend the lid (#7)', code('lid'));
  repo.commit('fix: mend the hinge (#8)', code('hinge'));
  repo.commit('Write the notes', { 'CHANGELOG.md': `## 1.0.4 (unreleased)\n\n- It closes (#7)\n\n${text}` });
  await repo.prepare();
  expect(repo.read('CHANGELOG.md')).toBe(`## 1.0.4\n\n- It closes (#7)\n\n${text}`);
  repo.push();
  await repo.json('release', '--yes');
  expect(repo.remoteTags()).toContain('v1.0.4');
});

it("releases a final version whose entry has its candidate's changes and a contributor's own note", async () => {
  const repo = await released('1.2.0', { 'CHANGELOG.md': '## Unreleased\n\n## 1.2.0\n\n- The start\n- More\n' });
  repo.commit('feat: add a lid (#7)', code('lid'));
  await repo.prepare('--pre', 'rc');
  repo.push();
  await repo.json('release', '--yes');
  repo.edit('CHANGELOG.md', '## Unreleased\n', '## Unreleased\n\n- It closes again\n');
  repo.commit('fix: mend the hinge (#8)', code('hinge'));
  await repo.prepare('--final');
  expect(repo.read('CHANGELOG.md')).toContain('## 1.3.0\n\n- It closes again\n- Add a lid (#7)\n\n## 1.3.0rc1');
  repo.push();
  await repo.json('release', '--yes');
  expect(repo.remoteTags()).toContain('v1.3.0');
});

it('releases by the answers in wavecut-changes.yml', async () => {
  const repo = await released('1.2.0', {});
  const commit = repo.commit('feat!: drop the old door', code('door'));
  const changes = [{ commit, type: 'bugfix', reviewed: true }];
  repo.write({ 'wavecut-changes.yml': JSON.stringify({ format: 1, providers: [{ id: 'kiln', changes }] }) });
  expect(await repo.prepare()).toEqual({ kiln: '1.2.1' });
  repo.push();
  await repo.json('release', '--yes');
  expect(repo.remoteTags()).toContain('v1.2.1');
});
