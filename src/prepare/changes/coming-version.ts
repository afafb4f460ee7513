import { strongest, type ChangeType } from '../../changelog/change-types.js';
import { isFromPrerelease } from '../../changelog/prereleases.js';
import type { Config } from '../../config/schema.js';
import type { Tags } from '../../packages/tags/tags.js';
import { unitsOf } from '../../packages/units.js';
import { compareVersions, isPrerelease, newestVersion, normalizeVersion, withoutDev } from '../../python/versions.js';
import { goesFarEnough } from './bump.js';
import { canBeTakenBack, lostTypes } from './going-back.js';
import { atStage, nextVersion, type Stage } from './next-version.js';
import { movingPins } from './pins.js';
import type { Survey } from './survey.js';

// As in "- **BREAKING**: the horn is gone", under any heading.
const MARKED_BREAKING = /^\W*(?:BREAKING\b|[Bb]reaking(?: [Cc]hanges?)?[*_]*[:\]])/;

export interface Numbering {
  config: Config;
  tags: Tags;
  stage?: Stage;
  /** The day of the release, for a calendar version. */
  day?: Date;
  /** By id, the versions that a person has chosen for this run. */
  chosen?: ReadonlyMap<string, string>;
}

/** The versions that packages go out as, by id. A package whose pin on a sibling moves goes out too. */
export function comingVersions(surveys: readonly Survey[], numbering: Numbering): Map<string, string> {
  const dragged = new Set<Survey>();
  for (;;) {
    const coming = versionsOfUnits(surveys, dragged, numbering);
    const packages = surveys.map(({ pkg }) => pkg);
    const more = surveys.filter(
      (one) => one.release && !coming.has(one.pkg.id) && !dragged.has(one) && movingPins(one.pkg, packages, coming)[0],
    );
    if (more.length === 0) return coming;
    for (const survey of more) dragged.add(survey);
  }
}

/** The members of a group take the same bump, and all go or none. */
function versionsOfUnits(
  surveys: readonly Survey[],
  dragged: ReadonlySet<Survey>,
  numbering: Numbering,
): Map<string, string> {
  const coming = new Map<string, string>();
  for (const { lead, members } of unitsOf(
    numbering.config,
    surveys.map(({ pkg }) => pkg),
  )) {
    const own = surveys.filter(({ pkg }) => members.includes(pkg));
    const leading = own.find(({ pkg }) => pkg === lead);
    if (!leading) continue;
    const others = own.filter((survey) => survey !== leading);
    // Only the lead's entry is read for lines that people wrote, since the others may share it.
    const shared = others.flatMap((survey) => (survey.release ? typesOf(survey, false) : []));
    const isLevel = ({ pkg }: Survey): boolean => pkg.version === lead.version || pkg.versionSource.isTag === true;
    const isLeadPending = pendingOf(leading, lead.version) !== undefined;
    const isDue = (survey: Survey): boolean =>
      pendingOf(survey, survey.pkg.version) !== undefined && !(isLeadPending && isLevel(survey));
    if (others.some((survey) => !survey.release || isDue(survey))) shared.push('misc');
    if (own.some((survey) => dragged.has(survey))) shared.push('misc');
    const lost = own.flatMap((survey) => lostTypes(survey, numbering.tags));
    // The lines of others' reverted changes must not pass for what a person wrote.
    const undone = others.flatMap(({ draft, changes }) =>
      draft === leading.draft ? changes.filter(({ undoneType }) => undoneType) : [],
    );
    const whole = { ...leading, changes: [...leading.changes, ...undone] };
    const version = comingVersion(whole, { shared, lost }, numbering);
    if (version === undefined) continue;
    coming.set(lead.id, version);
    const types = [...shared, ...typesOf(whole), 'misc' as const];
    for (const survey of others) {
      const { pkg, release } = survey;
      const alone = { ...survey, draft: { ...survey.draft, version: undefined } };
      const followed = isLevel(survey)
        ? version
        : comingVersion(alone, { shared: release ? types : [], lost }, numbering);
      if (followed !== undefined) coming.set(pkg.id, followed);
    }
  }
  return coming;
}

/** By id, the released versions of packages that are not due, and whose files state another version. */
export function versionsTakenBack(
  surveys: readonly Survey[],
  coming: ReadonlyMap<string, string>,
  config: Config,
): Map<string, string> {
  return new Map(
    surveys.flatMap((survey) => {
      const { pkg, release, draft } = survey;
      const isPrepared = pendingOf(survey, pkg.version, draft.version ?? pkg.version) !== undefined;
      return release && (isPrepared || isBehind(survey, config)) && !coming.has(pkg.id)
        ? [[pkg.id, release.version] as const]
        : [];
    }),
  );
}

/** Whether its files state a version below its previous release, as after a revert of the release commit. */
export function isBehind({ pkg, release }: Survey, { versions }: Config): boolean {
  return !versions.behindTags && release !== undefined && compareVersions(pkg.version, release.version) < 0;
}

interface GroupTypes {
  /** Those of changes elsewhere in the group. */
  shared: readonly ChangeType[];
  lost: readonly ChangeType[];
}

function comingVersion(survey: Survey, group: GroupTypes, numbering: Numbering): string | undefined {
  const { pkg, release } = survey;
  const { tags, stage } = numbering;
  const version = numbering.chosen?.get(pkg.id) ?? plainVersionOf(survey, group, numbering);
  const isUnderWay = release !== undefined && isPrerelease(normalizeVersion(release.version));
  // To move on to a later stage needs no change.
  const movesOn = isUnderWay && stage !== undefined && !normalizeVersion(release.version).includes(stage);
  const base = version ?? (movesOn ? release.version : undefined);
  if (base === undefined || stage === undefined) return base;
  return atStage(
    base,
    stage,
    tags.versions(pkg).map((tag) => tag.version),
  );
}

function plainVersionOf(survey: Survey, { shared, lost }: GroupTypes, { config, day }: Numbering): string | undefined {
  const { pkg, release, draft } = survey;
  // A tool cannot take its entry back, and would write a second one.
  if (survey.fragments && draft.version !== undefined) return normalizeVersion(draft.version);
  const chosen = survey.changes.flatMap(({ record }) => record?.chosenVersion ?? []);
  const neededBy = (type: ChangeType): string | undefined =>
    release && nextVersion(release.version, type, config.versions, { ...pkg.conventions, day });
  const pending = pendingOf(survey, pkg.version, draft.version ?? pkg.version, ...chosen);
  const needed = neededBy(strongest([...typesOf(survey), ...shared, survey.fragments?.strongest ?? 'skip']));
  if (pending === undefined) return needed;
  if (!release || config.versions.scheme !== 'semver') return withoutDev(pending);
  // Only a version that an earlier run worked out may go down again, and not one that a person chose.
  const isOutdated = chosen.length === 0 && lost.some((type) => neededBy(type) === pending);
  if (isOutdated && (needed !== undefined || canBeTakenBack(survey))) return needed;
  return needed === undefined || goesFarEnough(pending, release.version, needed) ? withoutDev(pending) : needed;
}

/** The newest of some written versions that is not out yet. */
function pendingOf({ release }: Survey, ...written: string[]): string | undefined {
  return newestVersion(written.filter((one) => !release || compareVersions(one, release.version) > 0));
}

// A line that a person wrote or reworded counts by the section that it stands in.
function typesOf({ changes, draft }: Survey, withWritten = true): ChangeType[] {
  const claimed = new Set(changes.map(({ item }) => item?.start));
  const written = withWritten ? draft.entry.items().filter((item) => !isFromPrerelease(draft, item)) : [];
  const others = written.flatMap(({ start, section, text }) =>
    claimed.has(start) ? [] : MARKED_BREAKING.test(text) ? 'breaking' : (section ?? []),
  );
  const counting = changes.filter(
    ({ isListed, item, record }) => (!isListed || (item && !isFromPrerelease(draft, item))) && !record?.chosenVersion,
  );
  // Whoever chose a version had the written lines before them too.
  const isChosen = changes.some(({ record }) => record?.chosenVersion);
  return [...counting.map(({ type }) => type), ...(isChosen ? [] : others)];
}
