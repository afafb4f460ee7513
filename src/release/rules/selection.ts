import { isInSeries, minorSeries } from '../../packages/series.js';
import { explainInterrupted, commandToFinish } from '../../pypi/interrupted.js';
import { compareVersions, splitCandidate } from '../../python/versions.js';
import { nextDate } from '../../support/dates.js';
import { someOf } from '../../support/words.js';
import {
  error,
  FOLDER_FLOWS,
  idsOf,
  objection,
  prepareCommand,
  severityFor,
  warning,
  type Objection,
  type Rule,
} from './rule.js';

const NAMED_BY_FILES = { flows: FOLDER_FLOWS, because: 'whoever built the files has chosen the packages' };

export const finishesWhatBegan: Rule = {
  title: 'an interrupted release is finished from its own commit',
  check: 'interrupted',
  except: { flows: ['cut'], because: 'no new wave takes a version that is on the index' },
  judge: ({ facts: { packages, commit }, staying }) =>
    packages.flatMap(({ id, lead, interrupted }) => {
      if (!interrupted || interrupted.commit === commit || idsOf(staying).includes(id)) return [];
      return error(id, explainInterrupted(interrupted, commit), {
        leavesOut: idsOf(packages.filter((mate) => mate.lead === lead)),
        next: interrupted.commit === null ? undefined : commandToFinish(interrupted.commit, commit),
      });
    }),
};

export const isPrepared: Rule = {
  title: 'a version that is not prepared is left out',
  check: 'version',
  except: NAMED_BY_FILES,
  judge: ({ facts, fresh }) => {
    const leaveOut = (readiness: string, why: string): Objection[] => {
      const ids = idsOf(fresh.filter((pkg) => pkg.readiness === readiness));
      const more = { leavesOut: ids, next: prepareCommand(facts) };
      return ids.length > 0 ? [objection('note', 'HEAD', `Left out, ${why}: ${someOf(ids)}`, more)] : [];
    };
    return [
      ...leaveOut('development', 'with a .dev version that wavecut prepare settles'),
      ...leaveOut('undated', 'with a changelog that says "unreleased" until wavecut prepare dates the entry'),
    ];
  },
};

export const isNotInLaterRelease: Rule = {
  title: 'a commit that a later release contains is not released again',
  check: 'version',
  except: NAMED_BY_FILES,
  judge: ({ facts, request, fresh }) =>
    fresh.flatMap(({ id, version, releases }) => {
      // A maintenance branch may have been merged into the main one before its own release, so only its own count.
      const numbers = facts.branch?.maintenance?.numbers;
      const series = numbers ? [minorSeries(version), ...(numbers.length > 0 ? [numbers] : [])] : [[]];
      const later = releases.findLast(
        (one) =>
          one.place === 'later' &&
          series.some((own) => isInSeries(one.version, own)) &&
          compareVersions(one.version, version) > 0 &&
          (request.flow === 'direct' || splitCandidate(one.version).candidate === undefined),
      );
      if (!later) return [];
      const message = `Left out, since its release ${later.version} contains this commit already: ${id}`;
      return objection('note', id, message, { leavesOut: [id] });
    }),
};

export const newcomersAreNamed: Rule = {
  title: 'a first release beside released packages must be named',
  check: 'version',
  except: NAMED_BY_FILES,
  judge: ({ facts, request, fresh }) => {
    const isAlone = (lead: string): boolean => facts.packages.every((mate) => mate.lead !== lead || mate.isFirst);
    // What an interrupted run has staged was named then.
    const ids = idsOf(fresh.filter(({ isNewcomer, lead, standing }) => isNewcomer && isAlone(lead) && !standing));
    if (request.isNamed || ids.length === 0) return [];
    const message = `Left out, as never released; name one to make its first release: ${someOf(ids)}`;
    return [objection('note', 'HEAD', message, { leavesOut: ids })];
  },
};

export const otherWavesKeepTheirs: Rule = {
  title: 'a package stays out while another wave has it, or has turned it down',
  check: 'wave',
  judge: ({ facts: { wave }, request, going }) =>
    going.flatMap(({ id, claim, standing }) => {
      const leaveOut = (message: string): Objection =>
        objection(severityFor(request), id, message, { leavesOut: [id] });
      if (request.flow === 'cut' && standing?.progress === 'withdrawn' && wave) {
        return leaveOut(
          `was withdrawn from this wave, so it is left out; to cut it again, use --date ${nextDate(wave.date)}`,
        );
      }
      if (!claim) return [];
      const { kind, reason, date } = claim;
      const cancel = `wavecut cancel --date ${date} ${id}`;
      if (request.flow === 'direct') {
        if (kind === 'open') return leaveOut(`${reason}; wavecut release --date ${date} releases that wave`);
        return request.isNamed ? [] : leaveOut(`${reason}; name it to release it as it is`);
      }
      if (request.flow !== 'cut') {
        const fix = kind === 'open' ? `first run ${cancel}` : 'commit its fix, or name it to wavecut cut';
        return objection(
          kind === 'unchanged' ? 'warning' : 'error',
          id,
          `${reason}; take it out of the folder, or ${fix}`,
        );
      }
      if (kind === 'open') {
        return leaveOut(`${reason}, so it is left out; release that wave, or withdraw it with ${cancel}`);
      }
      // What an interrupted run has staged was named then.
      if (kind === 'unchanged' || request.isNamed || standing) return warning(id, reason);
      return leaveOut(`${reason}, so it is left out; commit its fix, or name it to cut it as it is`);
    }),
};

export const groupsStayWhole: Rule = {
  title: 'to exclude a member of a group holds back the group',
  check: 'lockstep',
  except: { flows: ['voted'], because: 'a wave lists each package that stays behind' },
  judge: ({ request, going, staying }) =>
    staying.flatMap(({ id, lead }) => {
      const mates = staying.filter(
        (mate) => mate.lead === lead && !request.exclude.includes(mate.id) && mate.readiness !== 'released',
      );
      if (!request.exclude.includes(id) || mates.length === 0) return [];
      const fix = "to part them, list it under the group's except in the config";
      const message = `is in lockstep with ${someOf(idsOf(mates))}, so --exclude holds back them all; ${fix}`;
      return objection(going.length === 0 ? 'error' : severityFor(request), id, message);
    }),
};
