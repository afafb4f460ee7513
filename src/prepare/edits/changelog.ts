import { sectionOf, SECTIONS, strongest } from '../../changelog/change-types.js';
import { ownPullRequest } from '../../changelog/listing.js';
import { groupBy } from '../../support/collections.js';
import { isMoved } from '../changes/coming-version.js';
import type { Change, Survey } from '../changes/survey.js';
import type { GeneratedFiles } from './generated.js';

/** The changes that the coming entry still lacks. A first release lists none. */
export function changesToList({ release, draft, changes }: Survey): Change[] {
  // Listing the commit that wrote the entry would call for another commit, and so on.
  const isOwnCommit = ({ facts, type }: Change): boolean =>
    draft.version !== undefined && facts.isPreparation && type === 'skip';
  return release ? changes.filter((change) => !change.isListed && !isOwnCommit(change)) : [];
}

/** One survey for the packages that share a changelog, in which each commit stands once, with its strongest type. */
export function joined(lead: Survey, sharing: readonly Survey[]): Survey {
  const changes = [lead, ...sharing.filter((survey) => survey !== lead && survey.release)].flatMap(
    (survey) => survey.changes,
  );
  const once = [...groupBy(changes, ({ commit }) => commit.hash).values()].flatMap((same) =>
    same.filter(({ type }) => type === strongest(same.map((one) => one.type))).slice(0, 1),
  );
  return { ...lead, changes: once };
}

/** The provider's changelog, with every change in the entry of this version. */
export function changelogWith(
  survey: Survey,
  version: string,
  date: string,
  core: string,
  generated: GeneratedFiles,
): string {
  const { pkg, release, draft } = survey;
  const { entry } = draft;
  const fresh = changesToList(survey);
  const placed = survey.changes.filter((change) => fresh.includes(change) || isMoved(change));
  entry.remove(placed.flatMap(({ item }) => item ?? []));
  for (const section of SECTIONS) {
    const changes = placed.filter(({ type }) => sectionOf(type) === section);
    entry.add(
      section,
      changes.map(({ item, commit }) => (item ? item.text + item.details : entry.syntax.item(commit.subject))),
    );
  }
  entry.cover(fresh.flatMap(({ commit }) => (ownPullRequest(commit.subject) === undefined ? commit.hash : [])));

  if (pkg.minCore && placed.some(({ type }) => type === 'min-airflow')) {
    const note = `This release needs ${core} ${pkg.minCore} or newer.`;
    if (!entry.text.includes(note)) entry.addNote(note);
  }
  const notice = draft.version === undefined ? generated.noticeMissingFrom(entry.text, pkg) : undefined;
  if (notice !== undefined) entry.addNote(notice.replaceAll('\n', ' '));
  if (!release && entry.text === '') entry.addNote('This is the first release.');
  return draft.textWith(version, date);
}
