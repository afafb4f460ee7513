import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { findFragmentTool } from '../../src/changelog/fragments/index.js';
import { pinnedVersion } from '../../src/changelog/fragments/pins.js';
import { Git } from '../../src/git/git.js';
import { WorkTree } from '../../src/git/tree.js';
import { Edits } from '../../src/support/edits.js';
import { recordingUi } from '../support/cli.js';
import { makeRepo, scratchFolder } from '../support/repo.js';

const treeOf = (repo) => new WorkTree(new Git(repo.root));

async function planned(repo, folder, request = {}) {
  const [tool, edits, ui] = [await findFragmentTool(treeOf(repo), folder), new Edits(repo.root), recordingUi()];
  await tool.plan(edits, { version: '1.8.0', date: '2026-02-03', ...request }, ui);
  return { tool, edits, warnings: ui.warnings };
}

afterEach(() => vi.unstubAllEnvs());

test('a folder with no tool has none', async () => {
  const repo = makeRepo({ 'pyproject.toml': '[dependency-groups]\ndev = ["towncrier"]\n' });
  expect(await findFragmentTool(treeOf(repo), '.')).toBeUndefined();
});

test.each([
  ['uv.lock', '[[package]]\nname = "towncrier"\nversion = "24.8.0"\n'],
  ['lib/requirements/dev.txt', '# towncrier==1.0\nsphinxcontrib-towncrier==0.4\ntowncrier==24.8.0\n'],
  ['.pre-commit-config.yaml', 'repos:\n  - repo: https://example.org/twisted/towncrier\n    rev: 24.8.0\n'],
])('a pin is found in %s', async (file, text) => {
  expect(await pinnedVersion(treeOf(makeRepo({ [file]: text })), 'lib', 'towncrier')).toBe('24.8.0');
});

describe('towncrier', () => {
  const OLD = 'Loom 1.7.0 (2025-11-20)\n=======================\n\n- Weave\n';
  const repoWith = (settings = 'filename = "../NEWS.rst"') =>
    makeRepo({
      'lib/towncrier.toml': `[tool.towncrier]\npackage = "loom"\ndirectory = "news"\n${settings}\n`,
      'lib/news/.gitkeep': '',
      'lib/news/9.feature.rst': 'Add twill.\n',
      'lib/news/+shuttle.bugfix': 'Mend the shuttle.\n',
      'NEWS.rst': `.. towncrier release notes start\n\n${OLD}`,
    });

  test('plans the notes without touching the repository, even from a hook, and only once', async () => {
    const repo = repoWith();
    vi.stubEnv('GIT_INDEX_FILE', repo.path('.git/index'));
    const { tool, edits } = await planned(repo, 'lib');
    expect(tool).toMatchObject({ name: 'towncrier', changelog: 'NEWS.rst', strongest: 'feature' });
    expect(repo.git('status', '--porcelain')).toBe('');
    expect(edits.files).toEqual(['NEWS.rst', 'lib/news/+shuttle.bugfix', 'lib/news/9.feature.rst']);
    expect(edits.read('NEWS.rst')).toMatch(/Loom 1\.8\.0 \(2026-02-03\)[^]*Add twill\. \(#9\)[^]*Loom 1\.7\.0/);

    edits.apply();
    repo.commit('Mend more', { 'lib/news/10.bugfix': 'Mend more.\n' });
    const again = await planned(repo, 'lib');
    expect([again.edits.files, again.warnings]).toEqual([[], [expect.stringContaining('lib/news/10.bugfix')]]);
  });

  test('writes below the licence header and the title where its marker is missing', async () => {
    const [repo, top] = [repoWith(), '.. Licensed to you\n   under a licence.\n\nNews\n####\n\n'];
    repo.commit('Drop the marker', { 'NEWS.rst': top + OLD });
    const text = (await planned(repo, 'lib')).edits.read('NEWS.rst');
    expect(text.slice(0, top.length)).toBe(top);
    expect(text.slice(top.length)).toMatch(/^Loom 1\.8\.0[^]*Add twill[^]*\n\nLoom 1\.7\.0/);
  });

  test('says what the tool said when it fails', async () => {
    await expect(planned(repoWith('template = "gone.j2"'), 'lib')).rejects.toThrow(/towncrier\.toml: [^]*gone\.j2/);
  });

  test('refuses a changelog outside the repository', async () => {
    await expect(planned(repoWith('filename = "../../NEWS.rst"'), 'lib')).rejects.toThrow('inside the repository');
  });
});

describe('scriv', () => {
  const OLD = '## 1.7.0 — 2025-11-20\n\n- Weave\n';

  test.each([
    ['pyproject.toml', '[tool.scriv]\nformat = "md"\nmd_header_level = "2"\nversion = "literal: a.py: V"\n'],
    ['setup.cfg', '[scriv]\noutput_file = CHANGELOG.md\n# The rank\nmd_header_level: 2\n\n[other]\nformat = rst\n'],
    ['changelog.d/scriv.ini', '[scriv]\nformat = md\nmd_header_level = 2\n'],
  ])('is run with the settings in %s', async (config, settings) => {
    const repo = makeRepo({
      [`lib/${config}`]: settings,
      'lib/CHANGELOG.md': `# Changes\n\n${OLD}`,
      'lib/changelog.d/README.md': '### Breaking\n',
      'lib/changelog.d/a.md': '<!--\n### Breaking\n-->\n### Added\n\n- Twill\n',
      'lib/changelog.d/b.txt': 'Lost\n',
    });
    const { tool, edits } = await planned(repo, 'lib');
    expect(tool).toMatchObject({ name: 'scriv', strongest: 'feature', strays: ['lib/changelog.d/b.txt'] });
    expect(edits.files).toEqual(['lib/CHANGELOG.md', 'lib/changelog.d/a.md']);
    expect(edits.read('lib/CHANGELOG.md')).toMatch(
      /^# Changes\n\n.*\n## 1\.8\.0 — 2026-02-03\n\n### Added\n\n- Twill\n\n## 1\.7\.0/,
    );
  });

  test('is known by its marker alone, and writes a heading with no fragment', async () => {
    const repo = makeRepo({ 'CHANGELOG.rst': '.. scriv-insert-here\n\n1.7.0\n=====\n\n- Weave\n' });
    const { edits } = await planned(repo, '.');
    expect(edits.files).toEqual(['CHANGELOG.rst']);
    expect(edits.read('CHANGELOG.rst')).toMatch(/insert-here[^]*1\.8\.0 — 2026-02-03\n=+\n\n1\.7\.0/);
  });
});

describe('changie', () => {
  const repoWith = (files = {}) =>
    makeRepo({
      '.changie.yaml': `changesDir: .changes
unreleasedDir: unreleased
changelogPath: CHANGELOG.md
versionExt: md
versionFormat: '## {{.Version}} - {{.Time.Format "January 02, 2006"}}'
envPrefix: LOOM_
changeFormat: '- {{.Body}}{{trim .Env.THANKS}}'
kinds: [{ label: Fixes }, { label: Upheavals, auto: major }]
newlines: { endOfVersion: 1 }
`,
      '.changes/v1.7.0.md': '## v1.7.0 - July 08, 2025\n- Weave\n',
      '.changes/unreleased/a.yaml': 'kind: Upheavals\nbody: Drop the spindle\ntime: 2026-01-01T00:00:00Z\n',
      'CHANGELOG.md': '## v1.7.0 - July 08, 2025\n- Weave\n',
      ...files,
    });

  test("plans the version's file and the changelog, with the release's date", async () => {
    const repo = repoWith();
    const { tool, edits, warnings } = await planned(repo, '.');
    expect(warnings).toEqual([expect.stringContaining('LOOM_THANKS')]);
    expect(tool).toMatchObject({ name: 'changie', strongest: 'breaking' });
    expect(edits.files).toEqual(['.changes/unreleased/a.yaml', '.changes/v1.8.0.md', 'CHANGELOG.md']);
    expect(edits.read('CHANGELOG.md')).toBe(
      `## v1.8.0 - February 03, 2026\n- Drop the spindle\n${repo.read('CHANGELOG.md')}`,
    );
    expect(repo.git('status', '--porcelain')).toBe('');
  });

  test("keeps a pre-release's fragments for the final version, where the repository does", async () => {
    const repo = repoWith({ '.changes/v1.7.0/old.yaml': 'kind: Fixes\nbody: Weave\n' });
    (await planned(repo, '.', { version: '1.8.0rc1' })).edits.apply();
    expect(repo.read('CHANGELOG.md')).toMatch(/^## v1\.8\.0-rc1 /);
    const { edits } = await planned(repo, '.');
    expect(edits.read('CHANGELOG.md')).toMatch(/^## v1\.8\.0 .*\n- Drop the spindle\n## v1\.7\.0/);
  });

  test('says how to get the tool when it cannot be had', async () => {
    const repo = repoWith();
    const tree = treeOf(repo);
    const tool = await findFragmentTool(tree, '.');
    await pinnedVersion(tree, '.', 'changie');
    vi.stubEnv('WAVECUT_CACHE_DIR', scratchFolder());
    vi.stubEnv('PATH', scratchFolder());
    // A Node that has no npm beside it either.
    const { execPath } = process;
    process.execPath = `${scratchFolder()}/bin/node`;
    onTestFinished(() => void (process.execPath = execPath));
    const plan = tool.plan(new Edits(repo.root), { version: '1.8.0', date: '2026-02-03' }, recordingUi());
    await expect(plan).rejects.toThrow(/could not be fetched; install it[^]*npm was not found/);
  });
});
