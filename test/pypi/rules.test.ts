import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { serve } from '../../bench/support/servers.js';
import { openIndex } from '../../src/pypi/index-view.js';
import { planUpload } from '../../src/pypi/upload.js';
import { hashFile } from '../../src/support/files.js';
import { Report } from '../../src/support/report.js';
import { pages } from '../net/servers.js';
import { recordingUi, succeeds } from '../support/cli.js';
import { ACME_CONFIG, makeRepo, providerFiles, scratchFolder, writeFiles } from '../support/repo.js';
import { EMPTY_INDEX } from './support.js';

/** A home whose .pypirc sends "pypi" to loopback. */
function homeFor(url) {
  const home = scratchFolder('home');
  writeFiles(home, { '.pypirc': `[pypi]\nrepository = ${url}\nusername = me\npassword = secret\n` });
  return home;
}

it('names all that PyPI would refuse in a dry run, but only where the config says pypi', async () => {
  const simple = await serve(pages({ '/': EMPTY_INDEX }));
  const config = (index) => ({ 'wavecut.yaml': `${ACME_CONFIG}index: ${JSON.stringify({ simple, ...index })}\n` });
  const repo = makeRepo({ ...config({ repository: 'pypi' }), ...providerFiles('alpha') });
  const fields = `description = "${'x'.repeat(600)}"
classifiers = ["Framework :: Orchard"]
authors = [{ email = "ops@orchard" }]
urls = { ${'L'.repeat(40)} = "https://example.org" }`;
  repo.edit('providers/alpha/pyproject.toml', /description = .*/, fields);
  repo.commit('Describe alpha');
  await succeeds(repo.wavecut(['build']));

  const dryRun = () => repo.wavecut(['upload', '--dry-run'], { env: { HOME: homeFor(simple) } });
  const { status, stderr } = await dryRun();
  expect(status).toBe(1);
  for (const cause of ['summary of 600', 'Framework :: Orchard', 'ops@orchard', 'of 40 characters']) {
    expect(stderr).toContain(cause);
  }
  repo.commit('Use our own index', config({ upload: simple }));
  await succeeds(dryRun());
});

describe("PyPI's rules", () => {
  const daysAgo = (days) => new Date(Date.now() - days * 86_400_000).toISOString();
  const CASES = [
    ['a summary of 512', { fields: `Summary: ${'é'.repeat(512)}` }],
    ['a label of 32', { fields: `Project-URL: ${'x'.repeat(32)}, https://example.org` }],
    ['a good address', { fields: 'Author-email: Ops <ops@example.org>' }],
    ['a known classifier', { fields: 'Classifier: Framework :: Apache Airflow :: Provider' }],
    ['a classifier that the user vouches for', { fields: 'Classifier: Framework :: Brand New' }],
    ['a manylinux wheel', { ending: '-py3-none-manylinux_2_28_x86_64.whl' }],
    ['a plain sdist', { ending: '.tar.gz' }],
    ['a release of 13 days', { sibling: { 'upload-time': daysAgo(13) } }],
    ['a macOS wheel', { ending: '-py3-none-macosx_10_15_x86_64.macosx_14_0_arm64.whl' }],
    ['a plain script name', { entryPoints: '[console_scripts]\na.b-c = a:b\nA.b-c = a:b\n[other]\na:b = a:b' }],
    ['a macOS wheel with a minor', { ending: '-py3-none-macosx_14_5_arm64.whl' }, 'tag it as macosx_14_0_arm64'],
    ['a script name with a colon', { entryPoints: '[gui_scripts]\na:b = a:b' }, 'the script "a:b"'],
    ['entry points that are no INI', { entryPoints: 'a = a:b' }, 'PyPI cannot read'],
    ['a blank Markdown description', { fields: 'Description-Content-Type: text/markdown\n\n' }, 'blank description'],
    ['a summary of 513', { fields: `Summary: ${'x'.repeat(513)}` }, 'summary of 513'],
    ['a label of 33', { fields: `Project-URL: ${'x'.repeat(33)}, https://example.org` }, 'of 33 characters'],
    ['a URL with no scheme', { fields: 'Project-URL: Home, example.org' }, 'the URL "example.org"'],
    ['a home page on ftp', { fields: 'Home-page: ftp://example.org' }, 'the URL "ftp:'],
    ['a bad address', { fields: 'Maintainer-email: Ops <ops@orchard>' }, 'maintainer address'],
    ['an unknown classifier', { fields: 'Classifier: Framework :: Orchard' }, 'does not know'],
    ['a retired classifier', { fields: 'Classifier: Natural Language :: Ukranian' }, 'use "Natural Language :: Ukrai'],
    ['a private package', { fields: 'Classifier: Private :: Do Not Upload' }, 'keep it off PyPI'],
    ['two kinds of licence', { fields: 'License: MIT\nLicense-Expression: MIT' }, 'both License and'],
    ['a wheel without its licence', { fields: 'License-File: COPYING' }, 'dist-info/licenses/COPYING'],
    ['an sdist without its licence', { fields: 'License-File: COPYING', ending: '.tar.gz' }, '1.0/COPYING'],
    ['a URL as a requirement', { fields: 'Requires-Dist: a @ https://example.org/a.whl' }, 'refuses URLs'],
    ['a bad Provides-Dist', { fields: 'Provides-Dist: a b c' }, 'cannot read as a requirement'],
    ['an unknown type of description', { fields: 'Description-Content-Type: text/html' }, 'fails twine check'],
    ['a description that does not render', { fields: '\n`broken' }, 'fails twine check'],
    ['an unknown metadata version', { metadata: '9.9' }, 'fails twine check'],
    ['a local version', { version: '1.0+mine' }, 'local version'],
    ['a wheel in capitals', { prefix: 'P' }, 'must be named'],
    ['an sdist in capitals', { prefix: 'P', ending: '.tar.gz' }, 'must be named'],
    ['a wheel for plain linux', { ending: '-py3-none-linux_x86_64.whl' }, 'plain linux'],
    ['a wheel packed with bzip2', { method: 12 }, 'pack it with deflate'],
    ['a wheel packed too tightly', { members: { zeros: 65 * 2 ** 20 } }, 'times its size'],
    ['a file over the limit', { members: { zeros: 2 ** 21 }, method: 0 }, "over the index's limit"],
    ['an sdist with two folders', { members: { 'other/x': '' }, ending: '.tar.gz' }, /one folder|twine check/],
    ['a release of 15 days', { sibling: { 'upload-time': daysAgo(15) } }, 'over 14 days old'],
    ['a yanked release', { sibling: { yanked: true } }, 'which is yanked'],
  ];
  const folder = scratchFolder('archives');
  const site = { '/': EMPTY_INDEX };
  const archives = CASES.map(([, options], at) => {
    const { prefix = 'p', version = '1.0', ending = '-py3-none-any.whl', metadata = '2.4', fields = '' } = options;
    const stem = `${prefix}${at}-${version}`;
    const text = `Metadata-Version: ${metadata}\nName: p${at}\nVersion: ${version}\n${fields}\n`;
    const members = ending.endsWith('.whl')
      ? { [`${stem}.dist-info/METADATA`]: text, [`${stem}.dist-info/WHEEL`]: '', [`${stem}.dist-info/RECORD`]: '' }
      : { [`${stem}/PKG-INFO`]: text, [`${stem}/a.py`]: '' };
    if (options.entryPoints) members[`${stem}.dist-info/entry_points.txt`] = options.entryPoints;
    if (options.sibling) {
      site[`/p${at}/`] = { files: [{ filename: `${stem}.0.tar.gz`, url: 'x', hashes: {}, ...options.sibling }] };
    }
    return {
      path: path.join(folder, stem + ending),
      method: options.method,
      members: { ...members, ...options.members },
    };
  });

  async function findingsOf(files) {
    const [ui, report, simple] = [recordingUi(), new Report(), await serve(pages(site))];
    const view = await openIndex({ index: { simple, repository: 'pypi', maxFileMiB: 1 } }, ui);
    vi.spyOn(view.index, 'destination').mockResolvedValue(simple);
    vi.spyOn(view.index, 'isTrustedPublishing').mockResolvedValue(false);
    await planUpload(view, files, report, ui);
    return report.findings;
  }

  let findings;
  beforeAll(async () => {
    execFileSync('python3', [path.join(import.meta.dirname, 'pack.py')], { input: JSON.stringify(archives) });
    vi.stubEnv('WAVECUT_NEW_CLASSIFIERS', 'Topic :: Other; Framework :: Brand New');
    findings = await findingsOf(archives.map((archive) => archive.path));
  });

  it.each(CASES.map(([name, , refusal], at) => [refusal ? 'refuse' : 'pass', name, refusal, archives[at].path]))(
    '%s %s',
    (_, __, refusal, file) => {
      const errors = findings.filter((found) => found.file === path.basename(file) && found.severity === 'error');
      expect(errors.map(({ message }) => message).join('\n')).toMatch(refusal ?? /^$/);
    },
  );

  it.each(CASES.flatMap(([name, { sibling }, refusal], at) => (sibling && refusal ? [[name, refusal, at]] : [])))(
    'refuse a file alone that would join %s',
    async (_, refusal, at) => {
      expect(await findingsOf([archives[at].path])).toContainEqual(
        expect.objectContaining({ severity: 'error', message: expect.stringContaining(refusal) }),
      );
    },
  );

  it.each([
    ['archived', 'takes no uploads'],
    ['quarantined', 'hides its files'],
  ])('refuse a project that is %s, by JSON or HTML', async (status, message) => {
    for (const page of [
      { 'project-status': { status }, files: [{ filename: 'p1-0.9.tar.gz', url: 'x', hashes: {} }] },
      `<meta name="pypi:project-status" content="${status}"><a href="p1-0.9.tar.gz">x</a>`,
    ]) {
      site['/p1/'] = page;
      expect(await findingsOf([archives[1].path])).toMatchObject([
        { severity: 'error', message: expect.stringContaining(message) },
      ]);
    }
  });

  it('warn of a file that is there, but yanked', async () => {
    const file = archives[0].path;
    const hashes = { sha256: await hashFile(file) };
    site['/p0/'] = { files: [{ filename: path.basename(file), url: 'x', hashes, yanked: true }] };
    expect(await findingsOf([file])).toMatchObject([
      { severity: 'warning', message: expect.stringContaining('yanked') },
    ]);
  });
});
