import { candidateSuffix, isVersion } from '../../python/versions.js';
import { nextDate } from '../../support/dates.js';
import { someOf } from '../../support/words.js';
import { error, FOLDER_FLOWS, idsOf, objection, warning, type Objection, type Rule } from './rule.js';

const ONLY_CUT = { flows: ['direct', 'voted', ...FOLDER_FLOWS], because: 'only cut starts a whole wave' } as const;
const ONLY_VOTED = { flows: ['direct', 'cut', ...FOLDER_FLOWS], because: 'only these follow a vote' } as const;

export const exclusionsHold: Rule = {
  title: 'what left a wave stays out, and what went out cannot leave',
  check: 'exclude',
  except: ONLY_VOTED,
  judge: ({ facts: { wave, packages }, request, going, staying }) => {
    const found = staying.flatMap(({ id, version, standing }): Objection[] => {
      const progress = standing?.progress;
      if (progress === 'withdrawn') {
        return request.include.includes(id)
          ? [error(id, `was withdrawn from this wave; give it a new one with wavecut cut ${id}`)]
          : [objection('note', id, `${id} was withdrawn from this wave, and stays out`)];
      }
      if (progress === 'begun' || progress === 'released') {
        return [error(id, `${version} has gone out already, so it cannot be excluded; release a new version`)];
      }
      const note = `${id} was left out when this wave was released, and stays out; --include ${id} releases it`;
      return request.exclude.includes(id) ? [] : [objection('note', id, note)];
    });
    // An index takes files one by one, so it cannot show what an older wavecut, which kept no record, meant to leave out.
    const waiting = idsOf(going.filter(({ standing }) => standing?.progress === 'waiting'));
    const isBegun = packages.some(({ standing }) => standing?.progress === 'begun');
    if (!wave || wave.tagged?.hasExclusions || !isBegun || waiting.length === 0) return found;
    return [
      ...found,
      warning(wave.tag, `was begun, but not yet for ${someOf(waiting)}; pass any --exclude of that run again`),
    ];
  },
};

export const rerunIsTheSameWave: Rule = {
  title: 'a wave that is tagged keeps its commit and its members',
  check: 'tags',
  except: ONLY_CUT,
  judge: ({ facts: { wave, commit, packages }, request }) => {
    if (!wave?.tagged) return [];
    const { tag, date, tagged } = wave;
    if (tagged.commit !== commit) {
      const fix = `pass --ref ${tag} to finish that wave, or --date ${nextDate(date)} for a new one`;
      return [
        error(
          tag,
          `is on another commit, and a tag is never moved; ${fix}\ntagged: ${tagged.commit}\nwanted: ${commit}`,
        ),
      ];
    }
    const latecomers = packages.filter(({ id, readiness }) => !tagged.members.includes(id) && readiness !== 'released');
    if (!request.isNamed || tagged.members.length === 0 || latecomers.length === 0) return [];
    return [
      error(tag, `is cut already, without ${someOf(idsOf(latecomers))}; use --date ${nextDate(date)} for a new wave`),
    ];
  },
};

export const stagedFilesAreThere: Rule = {
  title: 'only a name brings back staged files that somebody removed',
  check: 'dist',
  except: ONLY_CUT,
  judge: ({ facts: { wave }, request, going }) => {
    const removed = going.filter(({ standing }) => standing?.progress === 'unstaged');
    const unnamed = idsOf(removed).filter((id) => !request.include.includes(id));
    if (!wave || unnamed.length === 0 || removed.length === going.length) return [];
    const fix = `wavecut cancel --date ${wave.date} ${unnamed.join(' ')} withdraws them; name them here to stage them again`;
    return [error(wave.tag, `has lost the staged files of ${someOf(unnamed)}; ${fix}`)];
  },
};

/** A wave is known by its candidates' tags, each of which names a version that a file states. */
export const canHaveCandidates: Rule = {
  title: 'each member of a new wave can have a candidate',
  check: 'wave',
  except: ONLY_CUT,
  judge: ({ facts }) =>
    facts.packages.flatMap(({ id, noCandidates }) =>
      noCandidates === undefined
        ? []
        : error(id, `${noCandidates}, so it can have no candidates; use wavecut release with no --date`),
    ),
};

export const versionTakesSuffix: Rule = {
  title: 'the version of a candidate takes an rcN',
  check: 'version',
  except: ONLY_CUT,
  judge: ({ fresh }) =>
    fresh
      .filter(({ version }) => !isVersion(version + candidateSuffix(version, 1)))
      .map(({ id, version, versionFile }) =>
        error(versionFile, `${id} ${version} can have no rcN; give it a final version, or a pre-release`),
      ),
};

export const candidateIsCurrent: Rule = {
  title: 'a candidate that is replaced or yanked does not go out',
  check: 'candidate',
  except: ONLY_VOTED,
  judge: ({ facts, request, going }) =>
    going.flatMap(({ id, standing }) => {
      const { candidate = '', newer, isYanked } = standing ?? {};
      const values =
        newer && `this wave: ${candidate} on ${facts.commit}\nnewer:     ${newer.version} on ${newer.commit}`;
      const yanked = `${candidate} is yanked on the index; pass --exclude ${id}, or --include ${id} to release it all the same`;
      return [
        ...(values
          ? [error(id, `has a newer candidate; release its wave, and pass --exclude ${id} for this one\n${values}`)]
          : []),
        ...(isYanked && !request.include.includes(id) ? [error(id, yanked)] : []),
      ];
    }),
};

/** What people voted on is what the remote's tags say, not ours. */
export const tagsAreShared: Rule = {
  title: "the remote has the wave's tags on the same commit",
  check: 'tags',
  except: ONLY_VOTED,
  judge: ({ facts: { wave, remote, commit }, going }) =>
    (remote && wave && going.length > 0 ? wave.remoteTags : []).flatMap(({ name, id, commit: theirs }) => {
      if (theirs === commit || (id !== undefined && !idsOf(going).includes(id))) return [];
      return theirs === undefined
        ? error(name, `is not on ${remote?.name ?? ''}; finish with wavecut cut --date ${wave?.date ?? ''}`)
        : error(
            name,
            `differs from that on ${remote?.name ?? ''}; delete the local tag\nthere: ${theirs}\nhere:  ${commit}`,
          );
    }),
};

export const dateIsPlausible: Rule = {
  title: "a new wave's date is the one that was meant",
  check: 'date',
  except: ONLY_CUT,
  judge: ({ facts: { wave }, fresh }) => {
    if (!wave || wave.tagged || fresh.length === 0) return [];
    const { date, prepared, lastDate = date, today, isFarAhead } = wave;
    const forGood = "a wave's tag stays for good, so check --date";
    return [
      ...(prepared
        ? [warning(prepared.file, `says that this wave was prepared for ${prepared.date}, not ${date}`)]
        : []),
      ...(isFarAhead ? [warning(date, `is far ahead of today, ${today}; ${forGood}`)] : []),
      ...(date < lastDate ? [warning(date, `is before the last wave, of ${lastDate}; ${forGood}`)] : []),
    ];
  },
};
