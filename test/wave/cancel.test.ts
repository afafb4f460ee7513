import { rmSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { afterRelease, beforeCut, copyOf, inVote, LATER } from '../support/local-world.js';
import { providerFiles, writeFiles } from '../support/repo.js';
import { succeeds } from '../support/cli.js';
import { CUT, DATE, installHook, makeWorld, RELEASE, sixFiles } from '../support/world.js';

const CANCEL = ['cancel', '--date', DATE];
const STAGED = `dev/${DATE}`;
const candidatesOf = ({ providers }) => providers.map(({ id, candidate }) => `${id} ${candidate}`);

const cancelled = () =>
  copyOf('cancelled', async () => {
    const world = await inVote();
    await world.does(...CANCEL);
    return world;
  });
const withoutBeta = () =>
  copyOf('withdrawn', async () => {
    const world = await inVote();
    await world.does(...CANCEL, 'beta', '--reason', 'It fails\non import');
    return world;
  });

describe('cancelling a wave', () => {
  it('records it, unstages it, drafts the mail and lists what to yank, and a dry run changes nothing', async () => {
    const world = await inVote();
    const before = world.state();
    const planned = await world.does(...CANCEL, '--dry-run');
    expect(world.state()).toEqual(before);

    const done = await world.does(...CANCEL, '--reason', 'No {{ NOTICE }}\nSubject: other');
    expect(done.steps).toEqual(planned.steps);
    expect(done).toMatchObject({ cancelled: true, yank: [{ version: '1.1.0rc1' }, { version: '2.0.0rc1' }] });
    const record = { [`wavecut/${DATE}/cancelled`]: before.tags[`providers/${DATE}`] };
    expect(world.state()).toEqual({ ...before, dev: {}, tags: { ...before.tags, ...record } });
    const mail = world.repo.read(`dist/${DATE}/drafts/cancel.txt`);
    expect(mail).toMatch(/^Subject: \[CANCELLED\]\[VOTE\] .* March 2, 2026$/m);
    expect(mail).toContain('The reason: No {{ NOTICE }} Subject: other\n');

    world.yank('beta', '2.0.0rc1');
    expect(await world.does(...CANCEL)).toMatchObject({ steps: [], yank: [{ id: 'alpha' }] });
  });

  it('ends it for every command, in a clone that was made before too', async () => {
    const world = await inVote();
    const stale = world.freshClone();
    const signed = world.repo.path(`dist/${DATE}/signed`);
    await world.does('build', '--suffix', 'rc1', '--out', '../rc');
    await world.does(...CANCEL);
    expect((await stale.does('verify', signed)).unestablished).toEqual([
      expect.stringContaining('which this clone lacks'),
    ]);
    await stale.refuses(['stage', signed], 'was cancelled');
    await stale.refuses(['cut', '--date', LATER], 'lacks 1 tag of origin');
    expect(await stale.does('status')).toMatchObject({ waves: [], next: 'git fetch --tags origin' });
    for (const command of ['release', 'promote', 'cut'])
      await stale.refuses([command, '--date', DATE], 'was cancelled');
    await world.refuses(['tag', '../rc', '--date', DATE], 'was cancelled');
    await world.refuses(['verify', signed], 'was cancelled');
    world.removeFrom(`repo/dist/${DATE}/signed`, 'source');
    await world.refuses(['verify', signed], 'was cancelled');
    await world.refuses(['vote', 'mail', 'vote'], 'was cancelled');
    await world.refuses(['vote', 'issue', '--date', DATE, '--offline'], 'was cancelled');
  });

  it('leads nowhere until something changes, and then to rc2 of all', async () => {
    const world = await cancelled();
    expect(await world.does('status')).toMatchObject({
      waves: [],
      next: null,
      held: [{ id: 'alpha' }, { id: 'beta' }],
    });
    await world.refuses(['cut', '--date', LATER], 'was cancelled with the wave', 2);

    world.push('Something else', { 'NEWS.txt': 'x' });
    expect((await world.does('status')).next).toBeNull();
    const unchanged = await succeeds(world.run(['cut', '--date', LATER, '--dry-run']));
    expect(unchanged.stderr).toContain('alpha: was cancelled with the wave of 2026-03-02, and has not changed since');

    world.fix('beta');
    expect(await world.does('status')).toMatchObject({ held: [], next: expect.stringContaining('wavecut prepare') });
    expect(candidatesOf(await world.does('cut', '--date', LATER))).toEqual(['alpha 1.1.0rc2', 'beta 2.0.0rc2']);
  });

  it('names the providers in its next command while others are held', async () => {
    const world = await cancelled();
    world.push('Prepare gamma', providerFiles('gamma', { versions: ['1.0.1', '1.0.0'] }));
    expect((await world.does('status')).next).toMatch(/^wavecut cut gamma --date \S+$/);
  });

  it('gives the same commit a new rcN when it is named, and that wave alone releases it', async () => {
    const world = await cancelled();
    expect(candidatesOf(await world.does('cut', 'beta', '--date', LATER))).toEqual(['beta 2.0.0rc2']);
    await world.does('release', '--date', LATER);
    expect(Object.keys(world.tags())).toContain('providers-beta/2.0.0');
    expect(Object.keys(world.tags())).not.toContain('providers-alpha/1.1.0');
  });

  it('keeps the decision when the push fails, and status leads to the rest', async () => {
    const world = await inVote();
    installHook(world.remote.path('hooks/pre-receive'), 'exit 1');
    await world.refuses(CANCEL, 'did not take the tags');
    expect(await world.does('status')).toMatchObject({ waves: [], next: `wavecut cancel --date ${DATE}` });
    rmSync(world.remote.path('hooks/pre-receive'));
    await world.does(...CANCEL);
    expect([world.list('dev'), world.tags()]).toEqual([
      [],
      expect.objectContaining({ [`wavecut/${DATE}/cancelled`]: expect.any(String) }),
    ]);
  });

  it('ends one that was staged and never tagged, and publishes no commit for it', async () => {
    const world = await beforeCut();
    installHook(world.remote.path('hooks/pre-receive'), 'exit 1');
    expect((await world.run(['cut', '--date', DATE])).status).toBe(1);
    rmSync(world.remote.path('hooks/pre-receive'));
    expect((await world.does('status')).waves).toMatchObject([
      { date: DATE, state: 'staging', providers: ['alpha', 'beta'] },
    ]);
    await world.refuses(['cut', 'alpha', '--date', LATER], 'which is still open');
    await world.refuses(['cut', 'alpha', '--date', DATE], 'holds files of another wave');

    world.repo.commit('Private');
    await world.refuses([...CANCEL, 'beta'], 'the record would publish it');
    world.repo.git('reset', '--quiet', '--hard', 'HEAD~');
    world.fix('beta');
    await world.refuses([...CANCEL, 'beta'], 'does not build what is staged');
    world.repo.git('switch', '--quiet', '--detach', 'HEAD~');
    expect((await world.does(...CANCEL, 'beta')).yank).toMatchObject([{ version: '2.0.0rc1' }]);
    await world.refuses(['cut', 'beta', '--date', DATE], 'was withdrawn from this wave');
    expect(candidatesOf(await world.does('cut', '--date', DATE))).toEqual(['alpha 1.1.0rc1']);
  });

  it('refuses what has gone out, a stranger, an empty name and a date with no wave', async () => {
    const world = await afterRelease();
    await world.refuses(CANCEL, 'has let alpha 1.1.0 and beta 2.0.0 out already');
    await world.refuses([...CANCEL, 'gamma'], 'gamma is not in the wave', 2);
    await world.refuses([...CANCEL, ''], 'an empty text', 2);
    await world.refuses(['cancel', '--date', LATER], 'is tagged or staged', 2);
  });
});

describe('withdrawing a provider', () => {
  it('lets the others be verified, voted on and released', async () => {
    const world = (await withoutBeta()).freshClone();
    expect(world.list(STAGED).filter((file) => file.includes('providers'))).toEqual(sixFiles('alpha', '1.1.0'));
    expect(await world.does('status')).toMatchObject({
      waves: [{ date: DATE, state: 'voting', providers: ['alpha'] }],
      next: `wavecut release --date ${DATE}`,
    });
    const { reply } = await world.does('verify', `../${STAGED}`);
    expect(reply).toMatch(/^\+1\n[^]*acme-providers-beta \(withdrawn\)/);
    const { body } = await world.does('vote', 'mail', 'vote');
    expect(body).toMatch(
      /beta 2.0.0: It fails on import\n\nThe candidates:\n\n\* acme-providers-alpha 1.1.0rc1\n.*\n\nThank/,
    );
    expect((await world.does('cut', '--date', DATE)).steps.map(({ action }) => action)).toEqual(['draft']);

    await world.refuses(['release', '--date', DATE, '--include', 'beta'], 'was withdrawn from this wave');
    expect(await world.does('release', '--date', DATE)).toMatchObject({
      providers: [{ id: 'alpha' }],
      excluded: ['beta'],
    });
    expect(JSON.stringify(world.state())).not.toMatch(/beta[-/]2\.0\.0(?!rc)/);
    expect(await world.does('status')).toMatchObject({ waves: [], next: null, held: [{ id: 'beta' }] });
  });

  it.each([
    ['recorded', withoutBeta, [], 'It fails on import'],
    ['only said by the voters', inVote, ['--exclude', 'beta'], expect.stringContaining('0 binding +1')],
  ])('is in the tally when it is %s, as a cancellation is', async (_, make, args, reason) => {
    const world = await make();
    const { subject, body } = await world.does('vote', 'mail', 'vote');
    const { reply } = await world.does('verify', `../${STAGED}`, ...args);
    const mail = (who, text, start = 'Re: ') =>
      `From x Thu Jan  1 00:00:00 1970\nFrom: ${who} <${who}@example.org>\nSubject: ${start}${subject}\n\n${text}\n\n`;
    const votes = ['one', 'two', 'three'].map((who) => mail(who, reply.replace('+1', '+1 (binding)')));
    writeFiles(world.root, { 'thread.mbox': [mail('manager', body, ''), ...votes].join('') });
    expect(await world.does('vote', 'tally', '../thread.mbox')).toMatchObject({
      passed: true,
      excluded: [{ id: 'beta', reason }],
    });
    await world.does(...CANCEL);
    expect((await world.run(['vote', 'tally', '../thread.mbox'])).json).toMatchObject({
      passed: false,
      reason: 'the wave was cancelled',
    });
  });

  it('keeps it out of later waves and single steps until it is fixed or named', async () => {
    const world = await withoutBeta();
    await world.refuses(['stage', `dist/${DATE}/signed`], 'was withdrawn, as wavecut/');
    await world.refuses(['cut', 'beta', '--date', DATE], 'is cut already, without beta');
    world.push('Prepare gamma', providerFiles('gamma', { versions: ['1.0.1', '1.0.0'] }));
    const dryRun = ['cut', '--date', LATER, '--dry-run'];
    expect(candidatesOf(await world.does(...dryRun))).toEqual(['gamma 1.0.1rc1']);
    expect(candidatesOf(await world.does(...dryRun, 'beta'))).toEqual(['beta 2.0.0rc2']);
    world.fix('beta');
    expect(candidatesOf(await world.does(...dryRun))).toEqual(['beta 2.0.0rc2', 'gamma 1.0.1rc1']);
  });

  it('is not undone by the single steps, nor by a change to its docs', async () => {
    const world = await withoutBeta();
    await world.does('build', '--suffix', 'rc2', '--out', '../rc');
    for (const args of [
      ['stage', `dist/${DATE}/signed`],
      ['tag', '../rc'],
    ]) {
      const { stderr } = await world.refuses([...args, '--date', LATER], 'beta: was withdrawn from the wave');
      expect(stderr).toContain(`alpha: is in the wave of ${DATE}, which is still open`);
    }
    world.push('Sweep the docs', { 'providers/beta/docs/index.rst': 'Docs\n' });
    expect((await world.does('status')).held).toEqual([
      { id: 'beta', reason: expect.stringContaining('only its docs') },
    ]);
  });

  it('is not undone by preparing again', async () => {
    const world = await withoutBeta();
    await world.does('release', '--date', DATE);
    world.fix('gamma');
    await world.does('prepare', '--date', LATER, '--yes');
    world.push('Prepare again');
    expect(candidatesOf(await world.does('cut', '--date', LATER, '--dry-run'))).toEqual(['gamma 1.0.1rc1']);
  });

  it('is what status proposes once somebody has removed its files or yanked it', async () => {
    const [removed, yanked] = [await inVote(), await inVote()];
    removed.removeFrom(STAGED, 'beta');
    yanked.yank('beta', '2.0.0rc1');
    for (const world of [removed, yanked])
      expect((await world.does('status')).next).toBe(`wavecut cancel --date ${DATE} beta`);
    await removed.refuses(['cut', '--date', DATE], 'has lost the staged files of beta');
    await removed.does('cut', 'beta', '--date', DATE);
    expect(removed.list(STAGED)).toHaveLength(15);
    for (const command of ['release', 'promote'])
      await yanked.refuses([command, '--date', DATE], '2.0.0rc1 is yanked on the index');
    await yanked.refuses(['release', '--date', DATE, '--include', 'beta', '--exclude', 'beta'], 'keep one', 2);
    await yanked.does('release', '--date', DATE, '--include', 'beta', '--dry-run');
  });

  it('is possible when somebody else has taken its version on the index', async () => {
    const world = await inVote();
    world.publish('acme_providers_beta-2.0.0.tar.gz', 'other');
    expect((await world.does(...CANCEL, 'beta')).cancelled).toBe(false);
  });

  it('works through Subversion and a real index, and warns of who needs it', async () => {
    const world = await makeWorld();
    await succeeds(world.run(CUT));
    const { stderr } = await succeeds(world.run([...CANCEL, 'beta', '--yes']));
    expect(stderr).toContain('withdraw alpha too');
    expect((await world.run(RELEASE)).stderr).toContain('only the excluded beta 2.0.0 meets');
    expect((await succeeds(world.run([...CANCEL, 'alpha', '--yes', '--json']))).json.cancelled).toBe(true);
    expect(world.svn.list('dev/providers')).toEqual([]);
  });
});

describe('an exclusion', () => {
  it('is never undone by doing what status says', async () => {
    const world = await inVote();
    await world.does('release', '--date', DATE, '--exclude', 'beta');
    expect(await world.does('status')).toMatchObject({ waves: [], next: null });
    await world.refuses(['cut', '--date', `${DATE}_01`], 'was excluded from the wave', 2);
    // An earlier wavecut kept no record.
    for (const { git } of [world.repo, world.remote]) git('tag', '--delete', `wavecut/${DATE}/excluded/beta-rc1`);
    expect((await world.does('status')).held).toEqual([{ id: 'beta', reason: expect.stringContaining('left out of') }]);
    await world.refuses(['release', '--date', DATE, '--exclude', 'alpha', '--include', 'beta'], 'has gone out already');
    await world.does(...CANCEL, 'beta');
    expect(world.list('dev')).toEqual([]);
  });

  it('holds from the first step on, with no dist store and in another clone', async () => {
    const world = await beforeCut();
    world.change('wavecut.yaml', /^dist:.*\n|^vote:\n.*\n/gm, '');
    await world.does('cut', '--date', DATE);
    await world.does('build', '--out', '../finals');
    installHook(world.remote.path('hooks/pre-receive'), '! grep -q providers-');
    expect((await world.run(['release', '--date', DATE, '--exclude', 'alpha'])).status).toBe(1);
    rmSync(world.remote.path('hooks/pre-receive'));

    await world.refuses(['upload', '../finals'], 'was excluded, as wavecut/');
    const other = world.freshClone();
    expect((await other.does('status')).waves).toMatchObject([{ state: 'releasing', providers: ['beta'] }]);
    expect((await other.does('release', '--date', DATE)).excluded).toEqual(['alpha']);
    expect(world.list('index/acme-providers-alpha').filter((file) => !file.includes('rc1'))).toEqual(['index.html']);
  });
});
