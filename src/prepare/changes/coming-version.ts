import { sectionOf, strongest, type ChangeType } from '../../changelog/change-types.js';
import type { Tags } from '../../packages/tags/tags.js';
import { compareVersions, newestVersion, withoutDev } from '../../python/versions.js';
import { bumped, goesFarEnough } from './bump.js';
import type { Change, Survey } from './survey.js';

/** The version that the provider's changes call for, if any do. */
function neededVersion(survey: Survey, types = typesOf(survey, ({ type }) => type)): string | undefined {
  return survey.release && bumped(survey.release.version, strongest(types));
}

/** The version that the provider goes out as, if it goes out. */
export function comingVersion(survey: Survey, tags: Tags): string | undefined {
  const { pkg, release, draft } = survey;
  const written = [pkg.version, draft.version ?? pkg.version];
  const pending = newestVersion(written.filter((one) => !release || compareVersions(one, release.version) > 0));
  const needed = neededVersion(survey);
  if (pending === undefined) return needed;
  if (!release || needed === undefined) return withoutDev(pending);
  const isOpen = tags.candidates(pkg, pending).length === 0;
  if (isOpen && followsFromEarlierAnswers(survey, pending)) return needed;
  return goesFarEnough(pending, release.version, needed) ? withoutDev(pending) : needed;
}

/** Whether the changes file moves this change's line to another section. */
export function isMoved({ item, type }: Change): boolean {
  return item?.section !== undefined && item.section !== sectionOf(type);
}

// Only a version that an earlier run worked out may go down again, when an answer is corrected.
function followsFromEarlierAnswers(survey: Survey, pending: string): boolean {
  const earlier = typesOf(survey, (change) => (isMoved(change) ? change.suggestion.type : change.type));
  return survey.changes.some(isMoved) && neededVersion(survey, earlier) === pending;
}

// A line that a person wrote or reworded counts by the section that it stands in.
function typesOf({ changes, draft }: Survey, typeOf: (change: Change) => ChangeType): ChangeType[] {
  const claimed = new Set(changes.map(({ item }) => item?.start));
  const others = draft.entry.items().flatMap(({ start, section }) => (claimed.has(start) ? [] : (section ?? [])));
  return [...changes.filter(({ isListed, item }) => !isListed || item).map(typeOf), ...others];
}
