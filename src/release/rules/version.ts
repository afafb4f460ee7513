import { isInSeries, minorSeries } from '../../packages/series.js';
import { compareVersions, isPrerelease, isSameVersion, newestVersion, splitCandidate } from '../../python/versions.js';
import { unique } from '../../support/collections.js';
import { shellLine } from '../../support/process.js';
import { someOf } from '../../support/words.js';
import { error, idsOf, objection, prepareCommand, warning, type Objection, type Rule } from './rule.js';

/** An old series may go on beside later releases, and a package may have been renumbered; but neither goes backwards. */
export const goesForward: Rule = {
  title: 'a version is above the last release of its series and its history',
  check: 'version',
  isJudgement: true,
  judge: ({ facts, unpublished }) => {
    const older: string[] = [];
    const errors = unpublished.flatMap(({ id, version, releases: tagged, published }) => {
      const isNewer = (other: { version: string }): boolean => compareVersions(other.version, version) > 0;
      const isOwn = (other: { version: string }): boolean => isInSeries(other.version, minorSeries(version));
      // The candidate of a wave that was given up holds no final version back.
      const releases = tagged.filter(
        (one) => isPrerelease(version) || splitCandidate(one.version).candidate === undefined,
      );
      const finals = published.filter((one) => !one.isYanked && !isPrerelease(one.version));
      const [own, history] = [releases.filter(isOwn), releases.filter(({ place }) => place === 'history')];
      // A branch that is named for this series may have been started from a later one.
      const numbers = facts.branch?.maintenance?.numbers ?? [];
      const isKept = numbers.length > 0 && isInSeries(version, numbers);
      const latest = [...(own.length > 0 ? [] : releases.slice(0, 1)), ...history.slice(0, 1)];
      const rivals = [
        ...own,
        ...finals.filter(isOwn),
        ...latest.filter((one) => !isKept || isInSeries(one.version, numbers)),
      ];
      const ahead = rivals.find(isNewer);
      if (ahead) {
        const fix = `run wavecut prepare, choose a version with wavecut prepare ${id}==VERSION, or set versions.behindTags`;
        return error(id, `is at ${version}, below its last release, ${ahead.version}; ${fix}`, {
          next: prepareCommand(facts),
        });
      }
      const beside = [...releases, ...finals].filter((one) => !history.some((tag) => tag.version === one.version));
      const newest = newestVersion(
        beside.filter((one) => isNewer(one) && !isPrerelease(one.version)).map((one) => one.version),
      );
      if (newest !== undefined) older.push(`${id} ${version} below ${newest}`);
      return [];
    });
    const message = `is older than what is out, so pip will not prefer it: ${someOf(older, 3)}`;
    return [...errors, ...(older.length > 0 ? [warning('HEAD', message)] : [])];
  },
};

export const isNotTaken: Rule = {
  title: 'a new wave has no version that is out',
  check: 'version',
  except: {
    flows: ['direct', 'voted', 'stage', 'upload', 'tag'],
    because: 'these compare the very files with those that are out, and so can finish a release',
  },
  judge: ({ unpublished, fresh }) => [
    ...fresh.flatMap(({ id, version, versionFile, published }) => {
      if (!published.some((one) => isSameVersion(one.version, version))) return [];
      const fix = 'finish its release, or run wavecut prepare for a new version';
      return error(versionFile, `${id} ${version} is on the index already, though it has no final tag; ${fix}`);
    }),
    ...unpublished
      .filter(({ isInReleaseFolder }) => isInReleaseFolder)
      .map(({ id, version }) => error(id, `${version} is in the release folder already; finish that release`)),
  ],
};

export const tagIsPublished: Rule = {
  title: 'a tag that is not on the index is named',
  check: 'index',
  judge: ({ facts, going }) =>
    facts.packages.flatMap(({ id, unpublished }): Objection[] => {
      if (!unpublished || going.some((pkg) => pkg.id === id && pkg.version === unpublished.version)) return [];
      const { tag, version, isHere, isStated } = unpublished;
      const cause = `${version} is tagged as ${tag}, but not published`;
      if (!isStated) {
        const fix = `choose a higher version with wavecut prepare ${id}==VERSION, or have the tag deleted`;
        return [warning(id, `${cause}, and its commit has another version; ${fix}`)];
      }
      const publish = facts.wave
        ? `wavecut build ${id} --include-released && wavecut upload --without-vote`
        : `wavecut release ${id}`;
      const next = isHere ? publish : `${shellLine(['git', 'switch', '--detach', tag])} && ${publish}`;
      return [warning(id, `${cause}; to publish it, run ${next}`, { next: going.length === 0 ? next : undefined })];
    }),
};

/** With no tags, only the index says that a version is out, and what it has under that number may not be ours. */
export const indexHasThisCode: Rule = {
  title: 'an untagged version on the index has the code of a commit',
  check: 'index',
  judge: ({ facts, request, going, staying }) =>
    facts.packages.flatMap((pkg) => {
      const { id, onIndex } = pkg;
      if (!onIndex?.differing.length || staying.includes(pkg)) return [];
      const cause = `the index has ${onIndex.file}, but with other code than any commit here, in ${someOf(onIndex.differing, 3)}`;
      // A build may well add a module, or leave one out.
      const isError = onIndex.isAltered && (going.length === 0 || request.isNamed);
      return objection(isError ? 'error' : 'warning', id, `${cause}; to release this code, give it a new version`);
    }),
};

export const groupGetsTag: Rule = {
  title: 'a group goes out only with a new version of its lead',
  check: 'tags',
  except: { flows: ['cut', 'voted', 'stage', 'upload', 'tag'], because: "these tag each member's own version" },
  judge: ({ facts, going }) =>
    unique(going.map(({ lead }) => lead))
      .filter((lead) => !idsOf(going).includes(lead) && facts.packages.some(({ id, tag }) => id === lead && tag))
      .map((lead) =>
        error(lead, 'has no new version, so its group can have no new tag; run wavecut prepare', {
          next: 'wavecut prepare',
        }),
      ),
};

export const groupMovesTogether: Rule = {
  title: 'a member that had the version of its lead is not left behind',
  check: 'lockstep',
  judge: ({ facts, fresh }) =>
    fresh.flatMap(({ id, version, previous }) => {
      const behind = facts.packages.filter((one) => one.lead === id && one.id !== id && one.version === previous);
      const cause = `goes out as ${version} without ${someOf(idsOf(behind))}, which had the same version`;
      return behind.length > 0 ? warning(id, `${cause}; wavecut prepare moves the whole group`) : [];
    }),
};
