import { sectionOf, strongest, type ChangeType } from '../../changelog/change-types.js';
import type { Config } from '../../config/schema.js';
import type { Tags } from '../../packages/tags/tags.js';
import { unitsOf } from '../../packages/units.js';
import { compareVersions, isPrerelease, newestVersion, normalizeVersion, withoutDev } from '../../python/versions.js';
import { goesFarEnough } from './bump.js';
import { atStage, nextVersion, type Stage } from './next-version.js';
import type { Change, Survey } from './survey.js';

export interface Numbering {
  config: Config;
  tags: Tags;
  stage?: Stage;
}

/** The versions that packages go out as, by id. The members of a group take the same bump, and all go or none. */
export function comingVersions(surveys: readonly Survey[], numbering: Numbering): Map<string, string> {
  const coming = new Map<string, string>();
  for (const { lead, members } of unitsOf(
    numbering.config,
    surveys.map(({ pkg }) => pkg),
  )) {
    const own = surveys.filter(({ pkg }) => members.includes(pkg));
    const leading = own.find(({ pkg }) => pkg === lead);
    const others = own.filter((survey) => survey !== leading);
    // Only the lead's entry is read for lines that people wrote, since the others may share it.
    const shared = others.flatMap((survey) => (survey.release ? typesOf(survey, ({ type }) => type, false) : []));
    if (others.some((survey) => !survey.release || pendingOf(survey, survey.pkg.version) !== undefined)) {
      shared.push('misc');
    }
    const version = leading && comingVersion(leading, shared, numbering);
    if (!leading || version === undefined) continue;
    coming.set(lead.id, version);
    const types = [...shared, ...typesOf(leading, ({ type }) => type), 'misc' as const];
    for (const survey of others) {
      const { pkg, release } = survey;
      const isLevel = pkg.version === lead.version || pkg.versionSource.isTag === true;
      const alone = { ...survey, draft: { ...survey.draft, version: undefined } };
      const followed = isLevel ? version : comingVersion(alone, release ? types : [], numbering);
      if (followed !== undefined) coming.set(pkg.id, followed);
    }
  }
  return coming;
}

/** `shared` are the types of changes elsewhere in its group. */
function comingVersion(survey: Survey, shared: readonly ChangeType[], numbering: Numbering): string | undefined {
  const { pkg, release } = survey;
  const { tags, stage } = numbering;
  const version = plainVersionOf(survey, shared, numbering);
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

function plainVersionOf(
  survey: Survey,
  shared: readonly ChangeType[],
  { config, tags }: Numbering,
): string | undefined {
  const { pkg, release, draft } = survey;
  // A tool cannot take its entry back, and would write a second one.
  if (survey.fragments && draft.version !== undefined) return normalizeVersion(draft.version);
  const neededBy = (types: readonly ChangeType[]): string | undefined =>
    release &&
    nextVersion(
      release.version,
      strongest([...types, ...shared, survey.fragments?.strongest ?? 'skip']),
      config.versions,
      !pkg.paths.manifest,
    );
  const pending = pendingOf(survey, pkg.version, draft.version ?? pkg.version);
  const needed = neededBy(typesOf(survey, ({ type }) => type));
  if (pending === undefined) return needed;
  if (!release || needed === undefined || config.versions.scheme !== 'semver') return withoutDev(pending);
  // Only a version that an earlier run worked out may go down again, when an answer is corrected.
  const earlier = typesOf(survey, (change) => (isMoved(change) ? change.suggestion.type : change.type));
  const isOpen = tags.candidates(pkg, pending).length === 0;
  if (isOpen && survey.changes.some(isMoved) && neededBy(earlier) === pending) return needed;
  return goesFarEnough(pending, release.version, needed) ? withoutDev(pending) : needed;
}

/** The newest of some written versions that is not out yet. */
function pendingOf({ release }: Survey, ...written: string[]): string | undefined {
  return newestVersion(written.filter((one) => !release || compareVersions(one, release.version) > 0));
}

/** Whether the changes file moves this change's line to another section. */
export function isMoved({ item, type }: Change): boolean {
  return item?.section !== undefined && item.section !== sectionOf(type);
}

// A line that a person wrote or reworded counts by the section that it stands in.
function typesOf({ changes, draft }: Survey, typeOf: (change: Change) => ChangeType, withWritten = true): ChangeType[] {
  const claimed = new Set(changes.map(({ item }) => item?.start));
  const written = withWritten ? draft.entry.items() : [];
  const others = written.flatMap(({ start, section }) => (claimed.has(start) ? [] : (section ?? [])));
  return [...changes.filter(({ isListed, item }) => !isListed || item).map(typeOf), ...others];
}
