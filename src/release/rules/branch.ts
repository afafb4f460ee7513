import { minorSeries, seriesLeft, type MaintenanceBranch } from '../../packages/series.js';
import { baseOf } from '../../prepare/changes/bump.js';
import { compareVersions, isSameVersion } from '../../python/versions.js';
import { shellLine } from '../../support/process.js';
import { count, someOf } from '../../support/words.js';
import { error, idsOf, warning, type Coming, type Objection, type Rule } from './rule.js';

export const mayRelease: Rule = {
  title: 'only the main branch and maintenance branches release',
  check: 'branch',
  sparesTrials: true,
  isJudgement: true,
  judge: ({ facts: { branch, remote, remoteFault }, request, going, fresh }) => {
    if (fresh.length === 0) return [];
    if (remoteFault !== undefined && request.flow === 'direct') {
      return [error('HEAD', `cannot be compared with the remote: ${remoteFault}`)];
    }
    if (!branch || !remote) return [];
    const { name, main, asked, isMerged, maintenance } = branch;
    if (asked !== undefined) {
      return name === undefined
        ? [error('HEAD', `is not on a branch "${asked}" of ${remote.name}; check --branch`)]
        : [];
    }
    if (main === undefined) {
      const fix = 'set git.mainBranch in the config';
      return [warning('HEAD', `may be on a side branch: ${remote.name} does not say which is its main one; ${fix}`)];
    }
    if (isMerged || maintenance) return [];
    const cause = `is on ${name ?? 'no branch'}, and not merged into ${remote.name}'s ${main}`;
    if (fresh.length < going.length) return [warning('HEAD', `${cause}; a part of this release is out already`)];
    const fix = `merge it and release from ${main}, or pass ${shellLine(['--branch', name ?? 'NAME'])} if releases are made from there`;
    return [error('HEAD', `${cause}; ${fix}`)];
  },
};

export const isUpToDate: Rule = {
  title: 'the branch has not moved on from the commit',
  check: 'branch',
  sparesTrials: true,
  isJudgement: true,
  judge: ({ facts: { branch, remote }, request, going, fresh }) => {
    if (!branch?.behind || !remote || fresh.length === 0) return [];
    const { commits, touching, takenBack, isPinned } = branch.behind;
    const cause = `is ${count(commits, 'commit')} behind ${remote.name}'s ${branch.name ?? ''}`;
    const isResumed = fresh.length < going.length;
    const reverted = fresh.filter(({ id }) => takenBack.includes(id)).map(({ id, version }) => `${id} ${version}`);
    if (reverted.length > 0) {
      const fix = isResumed ? 'pass --exclude to finish without it' : 'run git pull';
      return [error('HEAD', `${cause}, which has taken back ${someOf(reverted)}; ${fix}`, { next: 'git pull' })];
    }
    if (touching.length === 0) return [warning('HEAD', `${cause}, where the packages that go out are the same`)];
    // A wave is voted on as one exact commit. With no vote, a branch that lags was most likely just not pulled.
    if (isPinned || isResumed || request.flow !== 'direct') {
      return [warning('HEAD', `${cause}, and goes out without ${someOf(touching, 3)}`)];
    }
    const fix = 'run git pull, or git switch --detach to release this very commit';
    return [error('HEAD', `${cause}, and lacks ${someOf(touching, 3)}; ${fix}`, { next: 'git pull' })];
  },
};

export const staysInSeries: Rule = {
  title: "a maintenance branch keeps to its series, and off the main branch's versions",
  check: 'series',
  isJudgement: true,
  judge: ({ facts: { branch, versions }, fresh }) => {
    const { maintenance, main = 'the main branch' } = branch ?? {};
    const leads = fresh.filter(({ id, lead }) => id === lead || !idsOf(fresh).includes(lead));
    return maintenance ? leads.flatMap((pkg) => judgeSeries(pkg, maintenance, main, versions.scheme === 'semver')) : [];
  },
};

function judgeSeries(pkg: Coming, branch: MaintenanceBranch, main: string, isSemver: boolean): Objection[] {
  const { id, version, previous, releases, mainVersion } = pkg;
  const next = `wavecut prepare ${id} --bump patch`;
  const stop = (cause: string): Objection[] => [error(id, `${cause}; for a patch release, run ${next}`, { next })];
  const series = isSemver || branch.numbers.length > 0 ? seriesLeft(branch, previous, version) : undefined;
  if (series !== undefined) return stop(`${version} is outside the series ${series}, which ${branch.name} maintains`);

  const minorOf = (one: string): string => minorSeries(one).join('.');
  const isSame = (other: string): boolean => isSameVersion(baseOf(other), baseOf(version));
  // A branch that is not named for this minor version must not open it once the main branch has come as far.
  const isPassed = (other: string): boolean =>
    previous !== undefined &&
    branch.numbers.join('.') !== minorOf(version) &&
    compareVersions(minorOf(other), minorOf(previous)) > 0 &&
    compareVersions(minorOf(other), minorOf(version)) <= 0;
  const used = releases.find(
    (one) => one.isOnMain && one.place === 'beside' && (isSame(one.version) || isPassed(one.version)),
  );
  if (used && isPassed(used.version)) return stop(`${version} belongs to ${main}, which has tagged ${used.tag}`);
  if (used) {
    return [
      error(id, `${version} is taken by ${used.tag} on ${main}; choose another with wavecut prepare ${id}==VERSION`),
    ];
  }
  if (mainVersion === undefined) return [];
  if (isPassed(mainVersion)) return stop(`${version} belongs to ${main}, which is heading for ${mainVersion}`);
  const advice = `once ${version} is released from ${branch.name}, run wavecut prepare on ${main} again`;
  return isSame(mainVersion) ? [warning(id, `${main} has prepared ${mainVersion} too; ${advice}`)] : [];
}
