import { sectionOf, type ChangeType } from '../../changelog/change-types.js';
import { isAbout, recordsOf, type WaveRecord } from '../../packages/tags/records.js';
import type { Tags } from '../../packages/tags/tags.js';
import type { Change, Survey } from './survey.js';

/** Whether the changes file, or a revert, moves this change's line out of its section. */
export function isMoved({ item, type }: Change): boolean {
  return item?.section !== undefined && item.section !== sectionOf(type);
}

/**
 * The types that counted when an earlier run worked out the pending version, and that a revert or a corrected answer has
 * taken away since. A version with a candidate that may still be released has lost none.
 */
export function lostTypes({ pkg, changes, draft }: Survey, tags: Tags): ChangeType[] {
  const lost = changes.filter((change) => change.undoneType !== undefined || isMoved(change));
  if (lost.length === 0) return [];
  const [candidate] = tags.candidates(pkg, draft.version ?? pkg.version);
  const ends = (record: WaveRecord): boolean =>
    record.commit === candidate?.commit && (record.decision === 'cancelled' || isAbout(record, pkg));
  if (candidate && !recordsOf(tags).some(ends)) return [];
  return lost.flatMap(({ item, suggestion, undoneType }) => {
    if (undoneType === undefined) return suggestion.type;
    if (item?.section && item.section !== sectionOf(undoneType)) return item.section;
    // With neither a line nor a candidate, nothing shows that it ever counted.
    return (item ?? candidate) ? undoneType : [];
  });
}

/** Whether a preparation can be taken back without losing what a person wrote. */
export function canBeTakenBack({ pkg, release, draft, changes }: Survey): boolean {
  const isOnlyPending = draft.untagged.size === 0 && (pkg.versions[1] ?? release?.version) === release?.version;
  return isOnlyPending && draft.entry.hasOnly(changes.flatMap(({ item }) => item ?? []));
}
