import { strongest } from '../changelog/change-types.js';
import type { Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import { seriesLeft } from '../packages/series.js';
import { unitsOf } from '../packages/units.js';
import { compareVersions, withoutDev } from '../python/versions.js';
import { InputError, mapInputs } from '../support/errors.js';
import type { Ui } from '../support/ui.js';
import { branchInWork } from './changes/branch.js';
import { baseOf } from './changes/bump.js';
import { comingVersions, isBehind, type Numbering } from './changes/coming-version.js';
import { movingPins } from './changes/pins.js';
import type { Survey } from './changes/survey.js';
import { chosenVersions, type Choice } from './choice.js';

interface Request extends Choice, Omit<Numbering, 'chosen' | 'config'> {
  day: Date;
  selected: readonly Package[];
  /** Whether the packages were named one by one. */
  isNamed: boolean;
}

export interface Decided {
  /** Those of the selected packages, and of the others that a moving pin brings along. */
  surveys: Survey[];
  coming: Map<string, string>;
  /** What the changes alone would have given, by id, for the packages whose version a person chose. */
  overruled: Map<string, string | undefined>;
}

/** The coming versions. A package that was surveyed, and not selected, goes out only if one of its pins moves. */
export function decideVersions(project: Project, all: readonly Survey[], request: Request): Decided {
  const { config } = project;
  const packages = all.map(({ pkg }) => pkg);
  const surveys = all.filter(({ pkg }) => request.selected.includes(pkg));
  const suggested = comingVersions(surveys, { ...request, config });
  const bumped = ({ id }: Package): boolean => request.isNamed || suggested.has(id);
  const chosen = chosenVersions(project, surveys, { ...request, bumped });
  const coming = comingVersions(surveys, { ...request, config, chosen });
  const dragged = unitsOf(config, packages)
    .filter(({ members }) =>
      members.some((pkg) => !request.selected.includes(pkg) && movingPins(pkg, packages, coming)[0]),
    )
    .flatMap(({ members }) => members);
  if (dragged.length > 0) {
    const versions = chosen.size > 0 ? chosen : undefined;
    const selected = [...request.selected, ...dragged];
    return decideVersions(project, all, { ...request, selected, versions, bump: undefined });
  }

  const isChosen = unitsOf(config, request.selected).flatMap(({ members }) =>
    members.some(({ id }) => chosen.has(id)) ? members : [],
  );
  // An earlier choice must not hide what the changes call for.
  const unbiased = surveys.map((survey) => ({ ...survey, changes: survey.changes.map(withoutChoice) }));
  const calledFor = isChosen.length > 0 ? comingVersions(unbiased, { ...request, config }) : suggested;
  return { surveys, coming, overruled: new Map(isChosen.map(({ id }) => [id, calledFor.get(id)])) };
}

function withoutChoice(change: Survey['changes'][number]): Survey['changes'][number] {
  return { ...change, record: change.record && { ...change.record, chosenVersion: undefined } };
}

/** Stops at a suggested version that leaves the branch's series, and says where one replaces what the files state. */
export async function checkVersions(
  project: Project,
  { surveys, coming, overruled }: Decided,
  baseName: string | undefined,
  ui: Ui,
): Promise<void> {
  const { config } = project;
  const packages = surveys.map(({ pkg }) => pkg);
  const leads = unitsOf(config, packages).map(({ lead }) => lead);
  const branch = coming.size > 0 ? await branchInWork(project, packages, { baseName }) : undefined;
  mapInputs(surveys, (survey) => {
    const { pkg, release } = survey;
    const { id, versionSource } = pkg;
    if (release && isBehind(survey, config)) {
      const cause = `${versionSource.file} says ${pkg.version}, as after a revert of the release commit`;
      ui.warn(`${id} ${release.version} is released, but ${cause}; the version goes on from ${release.version}`);
    }
    const version = coming.get(id);
    if (version === undefined || !leads.includes(pkg)) return;
    const isChosen = overruled.has(id) || survey.changes.some(({ record }) => record?.chosenVersion === version);
    const series =
      branch &&
      (config.versions.scheme === 'semver' || branch.numbers.length > 0) &&
      seriesLeft(branch, release?.version, version);
    if (series) {
      const problem = `${id} ${version} would leave the series ${series}, which ${branch.name} maintains`;
      if (isChosen) ui.warn(`${problem}; its release will need --accept series:${id}`);
      else {
        const fix = `revert what does not belong there, or for a patch release, run wavecut prepare ${id} --bump patch`;
        throw new InputError('outside-series', `${problem}${reasonOf(surveys, survey)}; ${fix}`);
      }
    }
    const stated = pkg.version;
    const isPending = release && compareVersions(stated, release.version) > 0 && withoutDev(stated) === stated;
    if (!isChosen && isPending && compareVersions(baseOf(version), baseOf(stated)) > 0 && !versionSource.isTag) {
      const message = `${id} ${version} overrides ${stated} in ${versionSource.file}${reasonOf(surveys, survey)}; to keep ${stated}, run wavecut prepare ${id}==${stated}`;
      ui.info(message);
    }
  });
}

function reasonOf(surveys: readonly Survey[], own: Survey): string {
  const changes = [own, ...surveys.filter(({ draft }) => draft === own.draft)].flatMap((survey) => survey.changes);
  const type = strongest(changes.map((change) => change.type));
  const cause = changes.find((change) => change.type === type);
  return cause && (type === 'breaking' || type === 'feature')
    ? `, since "${cause.commit.subject}" has the type ${type}`
    : '';
}
