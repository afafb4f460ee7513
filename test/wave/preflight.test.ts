import { appendFileSync, cpSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { findTool } from '../../src/support/process.js';
import { execute, succeeds } from '../support/cli.js';
import { makeKey } from '../support/gpg.js';
import { afterRelease, beforeCut, inVote, LATER } from '../support/local-world.js';
import { HEADER, providerFiles, scratchFolder, writeFiles } from '../support/repo.js';
import { DATE, installHook } from '../support/world.js';

const [CUT, RELEASE] = ['cut', 'release'].map((command) => [command, '--date', DATE]);
const STAGED = `dev/${DATE}`;
const SDIST = 'acme_providers_beta-2.0.0.tar.gz';

function withTool(name, script) {
  const folder = scratchFolder();
  installHook(path.join(folder, name), script);
  return { env: { PATH: `${folder}${path.delimiter}${process.env.PATH}` } };
}

describe('the remote', () => {
  it.each([
    [CUT, beforeCut],
    [RELEASE, inVote],
  ])('is asked whether it takes a push before %s changes anything', async (command, make) => {
    const world = await make();
    world.repo.git('config', 'remote.origin.receivepack', 'echo "Permission denied" >&2; false');
    await world.refuses(command, 'will not take your tags');
  });

  it("gets the wave's tag last where it has no atomic push", async () => {
    const world = await beforeCut();
    world.remote.git('config', 'receive.advertiseAtomic', 'false');
    installHook(world.remote.path('hooks/update'), 'case $1 in *beta*) exit 1;; esac');
    expect((await world.run(CUT)).status).toBe(1);
    expect(Object.keys(world.tags()).filter((tag) => !tag.endsWith('1.0.0'))).toEqual(['providers-alpha/1.1.0rc1']);
    rmSync(world.remote.path('hooks/update'));
    expect((await world.does(...CUT)).providers).toMatchObject([{ candidate: '1.1.0rc1' }, { candidate: '2.0.0rc1' }]);
    expect(world.tags()).toHaveProperty([`providers/${DATE}`]);
  });

  it.each([
    [CUT, beforeCut],
    [RELEASE, inVote],
    [['cancel', '--date', DATE], inVote],
  ])('may be no fork for %s', async (command, make) => {
    const world = await make();
    const fork = world.at('github.com/someone/acme.git');
    cpSync(world.remote.root, fork, { recursive: true });
    world.repo.git('remote', 'set-url', 'origin', fork);
    appendFileSync(world.repo.path('wavecut.yaml'), 'github:\n  repository: acme/acme\n');
    await world.refuses(command, 'is not acme/acme; pass --remote');
  });

  it('must have the very tags that release works from', async () => {
    const world = await inVote();
    world.remote.git('tag', '--force', 'providers-beta/2.0.0rc1', 'main~');
    await world.refuses(RELEASE, 'providers-beta/2.0.0rc1: differs from that on origin');
    const other = await inVote();
    other.remote.git('tag', '--delete', `providers/${DATE}`);
    await other.refuses(RELEASE, `providers/${DATE}: is not on origin`);
  });

  it('must exist', async () => {
    const world = await inVote();
    world.repo.git('remote', 'remove', 'origin');
    await world.refuses(RELEASE, 'there is no git remote "origin"', 2);
    await world.refuses(CUT, 'there is no git remote "origin"');
  });
});

describe('the clone', () => {
  it('is left as it is by a dry run, though it lacks the tags and the commit', async () => {
    const world = await beforeCut();
    const stale = world.freshClone();
    world.fix('beta');
    await world.does(...CUT);
    const snapshot = () => readdirSync(stale.repo.root, { recursive: true }).sort();
    const before = snapshot();
    const planned = await stale.does(...RELEASE, '--dry-run');
    await stale.does('cancel', '--date', DATE, '--dry-run');
    await stale.does('promote', '--date', DATE, '--dry-run');
    expect(snapshot()).toEqual(before);
    expect((await stale.does(...RELEASE)).steps).toEqual(planned.steps);
    expect(stale.repo.git('tag')).toContain(`providers/${DATE}`);
  });

  it('may be partial, as long as its remote answers', async () => {
    const world = await inVote();
    world.remote.git('config', 'uploadpack.allowFilter', 'true');
    const [near, far] = [0, 1].map(() => world.freshClone('--filter=blob:none', '--sparse'));
    expect((await near.does('verify', `../${STAGED}`)).reply).toMatch(/^\+1/);
    renameSync(world.remote.root, world.at('gone'));
    expect(await far.run(['verify', `../${STAGED}`])).toMatchObject({
      status: 1,
      json: { error: { code: 'incomplete-clone' } },
    });
  });

  it('has every tag signed where tag.gpgSign asks for that, or hears why not', async () => {
    const world = await beforeCut();
    world.repo.git('config', 'tag.gpgSign', 'true');
    await world.does(...CUT);
    expect(world.remote.git('cat-file', 'tag', 'providers-beta/2.0.0rc1')).toContain('BEGIN PGP SIGNATURE');
    expect((await succeeds(world.run([...RELEASE, '--dry-run']))).stderr).toContain('these tags will not be signed');
    const { env } = makeKey();
    await succeeds(world.run(RELEASE, { env }));
    await succeeds(execute('git', ['verify-tag', 'providers-beta/2.0.0'], { cwd: world.remote.root, env }));
  });

  it('needs a name to tag with', async () => {
    const world = await inVote();
    world.repo.git('config', 'user.useConfigOnly', 'true');
    const env = { GIT_COMMITTER_NAME: undefined, GIT_COMMITTER_EMAIL: undefined, EMAIL: undefined };
    const before = world.state();
    expect((await world.run(RELEASE, { env })).stderr).toContain('has no name and address to tag with');
    expect(world.state()).toEqual(before);
  });
});

describe('tools', () => {
  it('names a git and a Python that are too old, and a Subversion that is missing', async () => {
    const world = await beforeCut();
    const oldGit = withTool('git', `[ "$1" = version ] && echo "git version 2.25.1" || exec ${findTool('git')} "$@"`);
    expect((await world.run(['status'], oldGit)).stderr).toContain('git is version 2.25; install git 2.31 or later');

    const only = scratchFolder();
    installHook(path.join(only, 'git'), `PATH=${process.env.PATH} exec git "$@"`);
    installHook(path.join(only, 'python3'), 'exit 1');
    world.repo.edit('wavecut.yaml', '../release', 'file:///no-such-repository');
    const { json } = await world.run(['doctor', 'gamma'], { env: { PATH: only } });
    expect(json.findings.filter(({ check }) => check === 'tools').map(({ file }) => file)).toEqual([
      'python3',
      'svn',
      'svnmucc',
    ]);
  });
});

describe('cut refuses', () => {
  it('a config with no destination, and a wave with nobody due', async () => {
    const world = await beforeCut();
    await world.refuses([...CUT, 'gamma'], 'no selected package is due', 2);
    world.repo.edit('wavecut.yaml', /^dist:.*\nindex:.*\n/m, '');
    await world.refuses(CUT, 'names no destination');
  });

  it('a clone with no remote', async () => {
    const world = await beforeCut();
    world.repo.git('remote', 'remove', 'origin');
    await world.refuses(CUT, 'there is no git remote');
  });

  it('a version that is out already, or that can have no rcN, and what does not build', async () => {
    const world = await beforeCut();
    world.push('Odd ones', {
      ...providerFiles('gamma', { versions: ['1.1.0.post1', '1.0.0'] }),
      ...providerFiles('delta', { files: { 'README.rst': null } }),
    });
    world.publish('acme_providers_alpha-1.1.0.tar.gz', 'by hand');
    writeFiles(world.root, { [`release/${SDIST}`]: 'by hand' });
    const { stderr } = await world.refuses(CUT, 'alpha 1.1.0 is on the index already');
    for (const cause of [
      '2.0.0 is in the release folder already',
      '1.1.0.post1 can have no rcN',
      'delta: does not build',
    ]) {
      expect(stderr).toContain(cause);
    }
  });

  it("a date whose tag is on another commit, and a staged file with another commit's bytes", async () => {
    const world = await inVote();
    world.fix('beta');
    await world.refuses(CUT, `pass --ref providers/${DATE} to finish that wave`);
    for (const { git } of [world.repo, world.remote]) git('tag', '--delete', `providers/${DATE}`);
    await world.refuses(CUT, `or end that wave with wavecut cancel --date ${DATE}`);
  });

  it('to use the number of a yanked candidate again', async () => {
    const world = await beforeCut();
    await world.does('build', 'beta', '--suffix', 'rc1', '--out', '../rc');
    await world.does('upload', '../rc');
    world.yank('beta', '2.0.0rc1');
    expect((await world.does(...CUT, 'beta', '--dry-run')).providers).toMatchObject([{ candidate: '2.0.0rc2' }]);
  });
});

describe.each(['release', 'promote'])('%s checks for itself', (command) => {
  it('that the signatures are by a key in KEYS', async () => {
    const world = await inVote();
    writeFiles(world.at(STAGED), { [`${SDIST}.asc`]: makeKey().sign(readFileSync(world.at(STAGED, SDIST))) });
    await world.refuses([command, '--date', DATE], 'which is not in KEYS');
  });

  it('that well-signed files are what the tag builds', async () => {
    const world = await inVote();
    world.repo.commit('Slip something in', { 'providers/beta/src/acme/providers/beta/extra.py': HEADER });
    await world.does('build', 'beta', '--out', '../other');
    await world.does('sign', '../other');
    cpSync(world.at('other'), world.at(STAGED), { recursive: true });
    await world.refuses([command, '--date', DATE], 'differs from what the commit builds');
  });
});

describe('release and the single steps refuse', () => {
  it('a wave with no candidates, one with no tag, and one with nobody left', async () => {
    const world = await inVote();
    await world.refuses([...RELEASE, '--exclude', 'alpha', 'beta'], 'every package is excluded', 2);
    await world.refuses(['release', '--date', LATER], `there is no tag providers/${LATER}`, 2);
    await world.refuses(['promote', '--date', LATER], 'holds nothing to promote', 2);
    world.repo.tag(`providers/${LATER}`, 'HEAD~');
    await world.refuses(['release', '--date', LATER], 'no candidate is tagged', 2);
  });

  it('a config that lacks their destination', async () => {
    const world = await inVote();
    world.repo.edit('wavecut.yaml', /^dist:.*\nindex:.*\n/m, '');
    await world.refuses(RELEASE, 'the config has no dist.dev', 2);
    await world.refuses(['upload', `../${STAGED}`], 'the config has no index', 2);
  });

  it('files that are not for them', async () => {
    const world = await afterRelease();
    await world.does('build', 'gamma', '--suffix', 'rc1', '--include-released', '--out', '../rc');
    await world.does('sign', '../rc');
    await world.refuses(['stage', '../rc'], 'pass --date', 2);
    await world.refuses(['stage', '../rc', '--date', LATER], 'is a candidate for the index');
    await world.refuses(['prune', '../nowhere'], 'does not exist; name the release folder', 2);
    world.push('Move on', providerFiles('gamma', { versions: ['3.0.0'] }));
    await world.refuses(['tag', '../rc'], 'is no version that commit');
  });
});
