import { satisfies } from '../../python/versions.js';
import type { Published, SiblingRequirement } from '../model.js';
import { error, FOLDER_FLOWS, objection, prepareCommand, warning, type Rule } from './rule.js';

/** The releases of a sibling that a requirement takes, yanked ones too. */
function fitting({ available, specifier }: SiblingRequirement): Published[] {
  return available.filter(({ version }) => satisfies(version, specifier));
}

export function isMet(requirement: SiblingRequirement): boolean {
  return fitting(requirement).some(({ isYanked }) => !isYanked);
}

export const siblingsAreReleased: Rule = {
  title: 'each requirement on a sibling is met by a release, or by this one',
  check: 'requirements',
  except: { flows: FOLDER_FLOWS, because: 'a folder may hold only a part of a release' },
  judge: ({ request, going, staying }) =>
    going.flatMap(({ id, pyproject, requirements }) =>
      requirements.flatMap((requirement) => {
        const { text, specifier, sibling, line, isOptional, excludedFolder } = requirement;
        const comesAlong = going.some((pkg) => pkg.id === sibling && satisfies(pkg.version, specifier));
        if (excludedFolder !== undefined || comesAlong || isMet(requirement)) return [];
        const [excluded, [yanked]] = [staying.find((pkg) => pkg.id === sibling), fitting(requirement)];
        const add = request.flow === 'direct' ? `release ${sibling} too` : `add ${sibling} to the wave`;
        const cause = excluded
          ? `only the excluded ${sibling} ${excluded.version} meets; exclude ${id} too, or release both`
          : yanked
            ? `only the yanked ${sibling} ${yanked.version} meets; ${add}, or change the bound`
            : `neither a release nor this wave meets; ${add}, or change the bound`;
        // An extra that cannot be installed spoils nothing else, unless an exclusion is what breaks it.
        const isNeeded = !isOptional || (excluded !== undefined && specifier !== '');
        return objection(isNeeded ? 'error' : 'warning', pyproject, `${id} requires "${text}", which ${cause}`, {
          line,
        });
      }),
    ),
};

/** pip would fail, or install a stranger's package of that name. */
export const needsNoExcludedMember: Rule = {
  title: 'no package requires a member that is never released',
  check: 'requirements',
  isJudgement: true,
  judge: ({ unpublished }) =>
    unpublished.flatMap(({ id, pyproject, requirements }) =>
      requirements.flatMap((requirement) => {
        const { text, line, isOptional, excludedFolder } = requirement;
        if (excludedFolder === undefined || isMet(requirement)) return [];
        const cause = `${id} requires "${text}", which is in ${excludedFolder}, is not released from here, and is not on the index`;
        const fix = 'take it out of packages.exclude and release it too, or remove the requirement';
        return objection(isOptional ? 'warning' : 'error', pyproject, `${cause}; ${fix}`, { line, package: id });
      }),
    ),
};

export const boundsAreSettled: Rule = {
  title: 'no bound waits for a next version',
  check: 'next-version',
  except: { flows: FOLDER_FLOWS, because: 'the files are built already' },
  judge: ({ facts, going }) =>
    going.flatMap(({ pyproject, nextVersionLines }) =>
      nextVersionLines.map((line) =>
        error(pyproject, 'still says "# use next version"; run wavecut prepare, and commit', {
          line,
          next: prepareCommand(facts),
        }),
      ),
    ),
};

export const backendIsPinned: Rule = {
  title: 'a backend that voters rebuild with is pinned',
  check: 'backend',
  except: { flows: ['direct', 'voted', ...FOLDER_FLOWS], because: 'only a new wave has voters still to come' },
  judge: ({ going }) =>
    going.flatMap(({ pyproject, looseBackend }) =>
      looseBackend === undefined
        ? []
        : warning(pyproject, `does not pin "${looseBackend}" with ==, so a rebuild elsewhere may give other bytes`),
    ),
};

export const coreIsReleased: Rule = {
  title: 'a bound on an unreleased core is named',
  check: 'chicken-egg',
  except: { flows: FOLDER_FLOWS, because: 'the files are built already' },
  judge: ({ going }) =>
    going.flatMap(({ id, version, pyproject, chickenEgg }) => {
      if (chickenEgg === undefined) return [];
      const fix = 'drop the .dev0 once that version is out';
      return warning(
        pyproject,
        `${id} ${version} needs ${chickenEgg}, a chicken-egg bound, which lets pip take pre-releases; ${fix}`,
      );
    }),
};
