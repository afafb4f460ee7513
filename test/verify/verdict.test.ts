import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { findTool } from '../../src/support/process.js';
import { execute, succeeds } from '../support/cli.js';
import { makeKey } from '../support/gpg.js';
import { afterRelease, copyOf, inVote, LATER } from '../support/local-world.js';
import { providerFiles, scratchFolder, writeFiles } from '../support/repo.js';
import { DATE, installHook } from '../support/world.js';

const STAGED = `dev/${DATE}`;
const [WAVE, ALPHA, BETA] = [`providers/${DATE}`, 'providers-alpha/1.1.0rc1', 'providers-beta/2.0.0rc1'];
const SDIST = 'acme_providers_beta-2.0.0.tar.gz';

const verify = async (world, ...args) => (await world.run(['verify', `../${STAGED}`, ...args])).json;
const errorsOf = ({ findings }) =>
  findings.filter(({ severity }) => severity === 'error').map(({ file, message }) => `${file} ${message}`);
const forget = (world, ...tags) => world.repo.git('tag', '--delete', ...tags);
const retag = (world, message) => world.repo.git('tag', '--force', '--annotate', '--message', message, WAVE, 'HEAD');
const listing = (world, text) => {
  writeFiles(world.root, { 'list.txt': text });
  return ['--packages-file', '../list.txt'];
};

describe('the reply', () => {
  it('is +1 for an honest wave, and names KEYS and who signed the tag', async () => {
    const world = await inVote();
    const { reply, findings, unestablished } = await verify(world);
    expect([findings, unestablished]).toEqual([[], []]);
    expect(reply).toMatch(/^\+1\n/);
    for (const part of [world.at('KEYS'), `${WAVE} signed by Manager (`]) expect(reply).toContain(part);
  });

  it.each([
    ["the wave's tag and that candidate's", 'beta', (world) => forget(world, WAVE, BETA), []],
    [
      "the list in the wave's tag, and all candidates",
      'beta',
      (world) => [retag(world, 'A wave'), forget(world, ALPHA, BETA)],
      [],
    ],
    [
      "the list in the wave's tag, and that candidate",
      'beta',
      (world) => [retag(world, 'A wave'), forget(world, BETA)],
      [],
    ],
    ['every tag of the wave', 'beta', (world) => forget(world, WAVE, ALPHA, BETA), ['--ref', 'HEAD']],
    ["the wave's tag", 'source', (world) => forget(world, WAVE), []],
  ])('is no +1 in a clone that lacks %s, when %s is gone', async (_, gone, spoil, args) => {
    const world = await inVote();
    world.removeFrom(STAGED, gone);
    spoil(world);
    const { reply } = await verify(world, ...args);
    expect(reply).toMatch(/^This is no vote.*\n- that the wave is complete: .*git fetch --tags/);
    expect(reply).not.toMatch(/\+1|exactly those/);
  });

  it.each([
    [['--skip', 'files'], 'that the wave is complete: run it with the files check'],
    [['--skip', 'reproducible'], 'the rebuild: run it with the reproducible check'],
    [['--skip', 'checksum'], 'the sums: run it with the checksum check'],
    [['--skip', 'signature'], 'the signatures: run it with the signature check'],
  ])('is no +1 with %s', async (args, gap) => {
    const result = await verify(await inVote(), ...args, '--skip', 'index');
    expect(result).toMatchObject({ ok: true, unestablished: [gap], reply: expect.stringMatching(/^This is no vote/) });
  });

  it('is +1 for a tag with no list, once the remote or the commit shows that nobody is missing', async () => {
    const world = await inVote();
    retag(world, 'A wave');
    expect((await verify(world, '--skip', 'index')).reply).toMatch(/^\+1/);
    world.removeFrom(STAGED, 'beta');
    for (const { git } of [world.repo, world.remote]) git('tag', '--delete', BETA);
    expect((await verify(world, '--skip', 'index')).reply).toMatch(/^\+1/);
    world.remote.git('tag', '--delete', WAVE);
    expect((await verify(world, '--skip', 'index')).reply).toMatch(/^This is no vote/);
  });

  it('is none where the config hides a provider that the tag lists', async () => {
    const world = await inVote();
    world.removeFrom(STAGED, 'beta');
    world.repo.edit('wavecut.yaml', 'packages:\n', 'packages:\n  exclude: [providers/beta]\n');
    expect((await verify(world)).error.message).toContain(`lists ${BETA}, which is no package's version`);
  });

  it('is none when nothing would be checked', async () => {
    const world = await inVote();
    expect((await verify(world, '--only', 'files', '--skip', 'files')).error.message).toContain(
      'every check is skipped',
    );
    expect((await verify(world, '--exclude', 'alpha', 'beta')).error.message).toContain('every package is excluded');
    expect((await world.run(['verify', '../dev'])).json.error.message).toContain(`such as ${world.at(STAGED)}`);
  });
});

describe("the vote mail's list", () => {
  it('is read from the whole mail, quoted or not, and stands in for the tags', async () => {
    const world = await inVote();
    const mail = world.repo.read(`dist/${DATE}/drafts/vote.txt`);
    const list = /^The candidates:\n([^]*)^Thank/m.exec(mail)[1];
    for (const text of [list, mail, mail.replace(/^/gm, '> ')]) {
      expect((await verify(world, ...listing(world, text), '--only', 'files')).checks[0].summary).toContain(
        'tagged and listed',
      );
    }
    forget(world, WAVE);
    expect((await verify(world, ...listing(world, list))).reply).toMatch(/^\+1/);
    world.removeFrom(STAGED, 'source');
    expect((await verify(world, ...listing(world, list))).reply).toMatch(/^This is no vote.*\n.*source tarball/);
  });

  it.each([
    ['acme-providers-alpha==1.1.0rc7\nacme-providers-beta==2.0.0rc1', 'is listed as rc7, but this wave has rc1'],
    ['* acme-providers-alpha 1.1.0rc1', 'is not in the list of packages'],
    [
      '* acme-providers-alpha 1.1.0rc1\n* acme-providers-beta 2.0.0rc1\n* other 1.0rc1',
      'though the list of packages has it',
    ],
  ])('fails the check when it differs: %j', async (text, message) => {
    const world = await inVote();
    expect(errorsOf(await verify(world, ...listing(world, text), '--only', 'files')).join()).toContain(message);
  });

  it.each([
    ['\n', 'is empty'],
    ['Dear all', 'list.txt:1: "Dear all" is no release'],
  ])('is refused when it is none: %j', async (text, message) => {
    const world = await inVote();
    expect((await verify(world, ...listing(world, text))).error.message).toContain(message);
  });
});

it('excuses the provider that --exclude names, and no other', async () => {
  const world = await inVote();
  world.removeFrom(STAGED, 'beta');
  expect(errorsOf(await verify(world, '--only', 'files'))).toEqual([expect.stringContaining('or pass --exclude beta')]);
  const mail = listing(world, world.repo.read(`dist/${DATE}/drafts/vote.txt`));
  expect((await verify(world, ...mail, '--exclude', 'beta')).reply).toMatch(
    /^\+1[^]*acme-providers-beta \(left out with --exclude\)/,
  );
  expect((await verify(world, '--exclude', 'gamma')).error.message).toContain('gamma is not in the wave');
  const outside = await world.run(['verify', world.at(STAGED), '--exclude', 'beta'], { cwd: scratchFolder() });
  expect(outside.json.error.message).toContain('is in neither the folder nor the list');

  const other = await inVote();
  other.removeFrom(STAGED, 'alpha-1.1.0.tar');
  expect((await verify(other, '--exclude', 'beta', '--only', 'files')).ok).toBe(false);
});

describe("the wave's tag", () => {
  const signatureOf = (world) => verify(world, '--only', 'signature');

  it("draws a warning with no signature, or a stranger's", async () => {
    const world = await inVote();
    const message = world.repo.git(
      'for-each-ref',
      '--format=%(contents:subject)\n\n%(contents:body)',
      `refs/tags/${WAVE}`,
    );
    retag(world, message);
    expect(await verify(world)).toMatchObject({
      findings: [{ check: 'signature', severity: 'warning', file: WAVE }],
      reply: expect.stringContaining(`${WAVE} is signed by nobody in KEYS`),
    });
    const { fingerprint, env } = makeKey();
    await succeeds(
      execute('git', ['tag', '--force', '-u', fingerprint, '-m', message, WAVE], { cwd: world.repo.root, env }),
    );
    expect((await signatureOf(world)).findings).toMatchObject([
      { severity: 'warning', message: expect.stringContaining('not in KEYS') },
    ]);
  });

  it('fails with a list that was changed after signing, or under another name', async () => {
    const world = await inVote();
    const original = world.repo.git('rev-parse', WAVE);
    const input = `${world.repo.git('cat-file', 'tag', WAVE).replace(`${BETA}\n`, '')}\n`;
    const { stdout } = await succeeds(execute('git', ['mktag'], { cwd: world.repo.root, input }));
    world.repo.git('update-ref', `refs/tags/${WAVE}`, stdout.trim());
    expect(errorsOf(await signatureOf(world))).toEqual([expect.stringMatching(`^${WAVE} .*changed after signing`)]);
    world.repo.git('update-ref', `refs/tags/providers/${LATER}`, original);
    expect(errorsOf(await verify(world, '--only', 'signature', '--date', LATER))).toEqual([
      expect.stringContaining(`signed under the name ${WAVE}`),
    ]);
  });
});

it.each([
  ['is yanked', (world) => world.yank('beta', '2.0.0rc1')],
  ['with other bytes, so this one can never be uploaded', (world) => world.publish(SDIST, 'other')],
  ['is no file of this wave', (world) => world.publish('acme_providers_beta-2.0.0-cp312-cp312-win_amd64.whl', 'x')],
  [
    'the tag builds no such file',
    (world) => world.publish('acme_providers_beta-2.0.0rc1-cp312-cp312-win_amd64.whl', 'x'),
  ],
  [
    'is not what the tag builds',
    (world) => writeFileSync(world.at('index/acme-providers-beta', SDIST.replace('.tar', 'rc1.tar')), 'x'),
  ],
  ['is not on', (world) => rmSync(world.at('index/acme-providers-beta'), { recursive: true })],
  ['does not exist on this machine', (world) => rmSync(world.at('index'), { recursive: true })],
  [
    'did not build',
    (world) => world.repo.edit('wavecut.yaml', 'build:\n', 'build:\n  generatedAssets: {beta: [assets]}\n'),
  ],
])('the index check sees that a file %s', async (message, spoil) => {
  const world = await inVote();
  spoil(world);
  expect(errorsOf(await verify(world, '--only', 'index')).join()).toContain(message);
});

it.each([
  ['is a folder', (world) => writeFiles(world.at(STAGED), { 'more/file': 'x' })],
  ['though its signature or checksum is there', (world) => rmSync(world.at(STAGED, SDIST))],
  ['.sha512 is missing', (world) => rmSync(world.at(STAGED, `${SDIST}.sha512`))],
  ['is there as 1.0.0 and 2.0.0', (world) => writeFiles(world.at(STAGED), { 'acme_providers_beta-1.0.0.tar.gz': 'x' })],
  ['is a second sdist', (world) => writeFiles(world.at(STAGED), { 'acme-providers-beta-2.0.0.tar.gz': 'x' })],
  ['each package needs an sdist', (world) => world.removeFrom(STAGED, SDIST)],
  [
    "is not this wave's source tarball",
    (world) => writeFiles(world.at(STAGED), { [`acme-${LATER}-source.tar.gz`]: 'x' }),
  ],
])('the files check says: %s', async (message, spoil) => {
  const world = await inVote();
  spoil(world);
  expect(errorsOf(await verify(world, '--only', 'files')).join()).toContain(message);
});

it('the rebuild names each file that the commit cannot give', async () => {
  const world = await inVote();
  const strangers = [
    'other-1.0.tar.gz',
    'acme_providers_gamma-7.0.0.tar.gz',
    'acme_providers_beta-2.0.0-py2-none-any.whl',
  ];
  writeFiles(world.at(STAGED), Object.fromEntries(strangers.map((file) => [file, 'x'])));
  expect(errorsOf(await verify(world, '--only', 'reproducible'))).toEqual([
    expect.stringContaining('is no file that the commit builds'),
    expect.stringContaining('the commit has gamma at version 1.0.0'),
    expect.stringContaining('the commit has no package other'),
  ]);
});

describe('the release folder', () => {
  const twoWaves = () =>
    copyOf('two waves', async () => {
      const world = await afterRelease();
      world.push('Prepare gamma', providerFiles('gamma', { versions: ['1.0.1', '1.0.0'] }));
      world.fix('beta');
      for (const command of ['cut', 'release']) await world.does(command, '--date', LATER);
      return world;
    });

  it('has each package rebuilt from its own tag, in a copy too, and is nothing to vote on', async () => {
    const world = await twoWaves();
    cpSync(world.at('release'), world.at('copy'), { recursive: true });
    const { findings, reply } = await world.does('verify', '../copy');
    expect(findings).toEqual([]);
    expect(reply).toMatch(/^This is no vote/);
    for (const tag of ['providers-beta/2.0.0', 'providers-gamma/1.0.1']) expect(reply).toContain(world.tags()[tag]);
    expect(reply).toContain('6 files identical to those on the index');
  });

  it('fails with a changed file, one with no tag, or a release that is gone', async () => {
    const world = await twoWaves();
    await world.does('build', 'beta', '--include-released', '--out', '../other');
    await world.does('sign', '../other');
    cpSync(world.at('other'), world.at('release'), { recursive: true });
    world.removeFrom('release', 'gamma');
    forget(world, 'providers-alpha/1.1.0', ALPHA);
    const errors = errorsOf((await world.run(['verify', '../release'])).json).join('\n');
    for (const message of [
      `${SDIST} differs from what the commit builds`,
      'though gamma 1.0.1 is released',
      'has no tag that says where it comes from',
      'has no tag to be rebuilt from',
    ]) {
      expect(errors).toContain(message);
    }
  });
});

it('names an archive that has no signature beside it', async () => {
  const world = await inVote();
  rmSync(world.at(STAGED, `${SDIST}.asc`));
  expect(errorsOf(await verify(world, '--only', 'files'))).toEqual([
    expect.stringContaining(`${SDIST}.asc is missing`),
  ]);
});

it('says so when git cannot give the commit that the source tarball is compared with', async () => {
  const world = await inVote();
  const tools = scratchFolder();
  const git = findTool('git');
  installHook(
    `${tools}/git`,
    `"${git}" "$@" || exit\ncase " $* " in *" archive "*source*) exit 1;; *" archive "*--prefix*) exit 1;; esac`,
  );
  const env = { PATH: `${tools}:${process.env.PATH}` };
  const { json } = await world.run(['verify', `../${STAGED}`, '--only', 'reproducible'], { env });
  expect(errorsOf(json)).toEqual([expect.stringContaining('git archive failed')]);
});
