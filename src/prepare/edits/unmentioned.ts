import { sectionOf, SECTIONS } from '../../changelog/change-types.js';
import { userNameOf } from '../../changelog/citations.js';
import { openDraft, type Draft } from '../../changelog/draft.js';
import type { NotesRequest } from '../../changelog/fragments/tool.js';
import { findListed } from '../../changelog/listing.js';
import type { Edits } from '../../support/edits.js';
import type { Survey } from '../changes/survey.js';

// What towncrier writes where it has no fragment.
const NOTHING_NEW = /^No significant changes\.\s*/m;

/** Adds to an entry that a tool made from fragments the commits which it does not mention. */
export function addUnmentioned(
  { pkg, release, changes }: Survey,
  before: string,
  { version, date }: NotesRequest,
  edits: Edits,
): void {
  if (!release) return;
  edits.update(pkg.paths.changelog, (text) => {
    const open = (whole: string): Draft => openDraft(whole, pkg, { version: release.version, changelog: before });
    const written = open(text).entry;
    const listed = findListed(
      written,
      changes.map(({ commit }) => commit),
    );
    const missing = changes.filter(
      ({ commit, type, facts }) => type !== 'skip' && !facts.isPreparation && !listed.has(commit.hash),
    );
    const isDenied = missing.length > 0 && NOTHING_NEW.test(written.text);
    const draft = open(isDenied ? text.replace(NOTHING_NEW, '') : text);
    const { entry } = draft;
    for (const section of SECTIONS) {
      const own = missing.filter(({ type }) => sectionOf(type) === section);
      entry.add(
        section,
        own.map(({ commit }) => entry.syntax.item(commit.subject, userNameOf(commit))),
        { isChosen: true },
      );
    }
    return draft.textWith(version, date);
  });
}
