import { sectionOf, SECTIONS } from '../../changelog/change-types.js';
import { openDraft } from '../../changelog/draft.js';
import type { NotesRequest } from '../../changelog/fragments/tool.js';
import { findListed } from '../../changelog/listing.js';
import type { Edits } from '../../support/edits.js';
import type { Survey } from '../changes/survey.js';

/** Adds to an entry that a tool made from fragments the commits which it does not mention. */
export function addUnmentioned(
  { pkg, release, changes }: Survey,
  before: string,
  { version, date }: NotesRequest,
  edits: Edits,
): void {
  if (!release) return;
  edits.update(pkg.paths.changelog, (text) => {
    const draft = openDraft(text, pkg, { version: release.version, changelog: before });
    const { entry } = draft;
    const listed = findListed(
      entry,
      changes.map(({ commit }) => commit),
    );
    const missing = changes.filter(
      ({ commit, type, facts }) => type !== 'skip' && !facts.isPreparation && !listed.has(commit.hash),
    );
    for (const section of SECTIONS) {
      const own = missing.filter(({ type }) => sectionOf(type) === section);
      entry.add(
        section,
        own.map(({ commit }) => entry.syntax.item(commit.subject)),
        { isChosen: true },
      );
    }
    return draft.textWith(version, date);
  });
}
