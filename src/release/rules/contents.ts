import { needsRelease } from '../../changelog/change-types.js';
import { goesFarEnough } from '../../prepare/changes/bump.js';
import { nextVersion } from '../../prepare/changes/next-version.js';
import { isPrerelease } from '../../python/versions.js';
import { unique } from '../../support/collections.js';
import { count, someOf } from '../../support/words.js';
import type { ChangeFacts } from '../model.js';
import { error, prepareCommand, warning, type Coming, type Rule } from './rule.js';

export const versionFitsChanges: Rule = {
  title: 'the version is as high as all changes since the previous release call for',
  check: 'version',
  isJudgement: true,
  judge: ({ facts, fresh }) =>
    fresh.flatMap((pkg) => {
      const { id, version, previous, changes, changelog } = pkg;
      const open = changes.filter(({ isChosen }) => !isChosen);
      // Whoever listed a feature has seen it, and a guess is no reason to stop. A breaking change needs a recorded choice.
      const isUnseen = ({ line, evidence, isLate }: ChangeFacts): boolean =>
        line !== 'listed' &&
        (evidence === 'marked' || (evidence === 'sure' && (isLate === true || changelog?.listsCommits === true)));
      const cause =
        open.find(({ type }) => type === 'breaking') ?? open.find((one) => one.type === 'feature' && isUnseen(one));
      if (!cause || previous === undefined || facts.versions.scheme !== 'semver') return [];
      const needed = nextVersion(previous, cause.type, facts.versions, pkg);
      if (needed === undefined || goesFarEnough(version, previous, needed)) return [];
      const when = cause.isLate ? 'came later' : 'is part of this release';
      const keep = `wavecut prepare ${id}==${version}`;
      const [fix, next] = facts.branch?.maintenance
        ? [`revert it, or keep ${version} with ${keep}`, undefined]
        : [
            `${howToPrepare(pkg)}, or keep ${version} with ${keep}`,
            canPrepare(pkg) ? prepareCommand(facts) : undefined,
          ];
      return error(id, `was prepared as ${version}, but "${cause.subject}" ${when} and needs ${needed}; ${fix}`, {
        next,
      });
    }),
};

export const entryListsChanges: Rule = {
  title: 'the changelog entry lists all changes since the previous release',
  check: 'changelog',
  isJudgement: true,
  judge: ({ facts, fresh }) => {
    const next = prepareCommand(facts);
    // An entry in a person's own words cannot be matched with the commits.
    const missingFrom = ({ changes, changelog }: Coming): ChangeFacts[] =>
      changelog?.listsCommits ? changes.filter(({ line, type }) => line === 'missing' && needsRelease(type)) : [];
    const late: string[] = [];
    const found = fresh.flatMap((pkg) => {
      const { id, version, changes, changelog } = pkg;
      const missing = missingFrom(pkg);
      const lateCount = changes.filter(
        ({ isLate, line, type }) => isLate && (line === 'missing' || type !== 'skip'),
      ).length;
      if (missing.length === 0 && lateCount > 0) late.push(`${id} (${lateCount})`);
      if (missing.length === 0 || !changelog) return [];
      const subjects = someOf(unique(missing.map(({ subject }) => `"${subject}"`)), 3);
      const message = `the entry of ${id} ${version} lacks ${count(missing.length, 'change')}: ${subjects}; wavecut prepare adds what is missing`;
      const isSure = missing.some(({ mayBeDeleted, type }) => !mayBeDeleted || type === 'breaking');
      return isSure ? error(changelog.file, message, { package: id, next }) : warning(changelog.file, message);
    });
    const message = `has commits that are newer than their changelog: ${someOf(late)}; wavecut prepare adds them`;
    return [...found, ...(late.length > 0 ? [warning('HEAD', message, { next })] : [])];
  },
};

export const entryIsCurrent: Rule = {
  title: 'the changelog entry is of this version, and of nothing that was reverted',
  check: 'changelog',
  isJudgement: true,
  judge: ({ facts, fresh }) =>
    fresh.flatMap((pkg) => {
      const { id, lead, version, changes, changelog } = pkg;
      if (!changelog) return [];
      const { file, otherHeading, hasLooseLines } = changelog;
      const isLead = id === lead || !facts.packages.some((one) => one.id === lead && one.version !== version);
      const more = { package: id, next: canPrepare(pkg) ? prepareCommand(facts) : undefined };
      const fix = howToPrepare(pkg);
      const reverted = changes.find(({ line }) => line === 'stale');
      if (reverted) {
        return error(file, `the entry of ${id} lists "${reverted.subject}", which was reverted; ${fix}`, more);
      }
      if (otherHeading !== undefined && isLead) {
        const cause = `its newest entry is headed ${otherHeading}, but ${id} is at ${version}`;
        return error(file, `${cause}; correct the heading, or run wavecut prepare ${id}==VERSION`, { package: id });
      }
      const cause = `has lines above the entry of ${version}, although their changes are in this release`;
      return hasLooseLines && id === lead ? warning(file, `${cause}; ${fix}`, more) : [];
    }),
};

export const fragmentsAreUsed: Rule = {
  title: 'no fragment of a change in this release is left for the next',
  check: 'changelog',
  isJudgement: true,
  judge: ({ facts, fresh }) =>
    fresh.flatMap((pkg) => {
      const { id, lead, version, changelog } = pkg;
      const isShared = id !== lead && fresh.some((one) => one.id === lead && one.changelog?.file === changelog?.file);
      // Many projects collect the fragments only for the final release.
      if (!changelog?.tool?.waiting.length || isShared || isPrerelease(version)) return [];
      const cause = `the entry of ${id} ${version} lacks ${someOf(changelog.tool.waiting, 3)}, although the code is in this release`;
      const next = canPrepare(pkg) ? prepareCommand(facts) : undefined;
      return error(changelog.file, `${cause}; ${howToPrepare(pkg)}`, { package: id, next });
    }),
};

export const previousEntryIsTrue: Rule = {
  title: 'the entry of the previous release says what that release contained',
  check: 'changelog',
  isJudgement: true,
  judge: ({ facts, fresh }) =>
    fresh.flatMap(({ id, lead, previous = '', changelog }) => {
      const isShared = id !== lead && fresh.some((one) => one.id === lead && one.changelog?.file === changelog?.file);
      if (!changelog?.previousEntry || isShared) return [];
      const { fault, tag, isMendable } = changelog.previousEntry;
      const cause =
        fault === 'lost'
          ? `has lost the entry of ${previous}, which is released`
          : `lists changes under ${previous} that its release lacks`;
      const fix = isMendable
        ? 'run wavecut prepare, which puts it right'
        : `copy that entry back from ${tag}, and move the other lines to the newer entry`;
      return error(changelog.file, `${cause}; ${fix}`, {
        package: id,
        next: isMendable ? prepareCommand(facts) : undefined,
      });
    }),
};

/** A tag is never moved, and a tool cannot take its entry back. */
function canPrepare({ taggedHere, changelog }: Coming): boolean {
  return taggedHere === undefined && !changelog?.tool?.hasWritten;
}

function howToPrepare(pkg: Coming): string {
  if (canPrepare(pkg)) return 'run wavecut prepare';
  const first = pkg.taggedHere
    ? `delete the tag of ${pkg.version}`
    : `revert the commit in which ${pkg.changelog?.tool?.name ?? ''} wrote the entry`;
  return `${first} and run wavecut prepare again`;
}
