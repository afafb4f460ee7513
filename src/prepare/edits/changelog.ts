import type { Entry } from '../../changelog/body.js';
import { sectionOf, SECTIONS, strongest } from '../../changelog/change-types.js';
import { userNameOf } from '../../changelog/citations.js';
import type { ReleaseNames } from '../../changelog/links.js';
import { ownPullRequest, wordsOf } from '../../changelog/listing.js';
import { gatherPrereleases, isFromPrerelease } from '../../changelog/prereleases.js';
import type { Config } from '../../config/schema.js';
import type { Package } from '../../packages/package.js';
import type { Tags } from '../../packages/tags/tags.js';
import { groupOf, tagPatternOf } from '../../packages/units.js';
import { withClauseVersion } from '../../python/requirements.js';
import { isPrerelease, normalizeVersion } from '../../python/versions.js';
import { groupBy, unique } from '../../support/collections.js';
import type { Edits } from '../../support/edits.js';
import type { Ui } from '../../support/ui.js';
import { levelOf } from '../changes/bump.js';
import { noteEditsOf } from '../changes/decide.js';
import { isMoved } from '../changes/going-back.js';
import { movingPins } from '../changes/pins.js';
import type { Change, Survey } from '../changes/survey.js';
import type { GeneratedFiles } from './generated.js';
import type { PlannedEntry } from './read-back.js';
import { addUnmentioned } from './unmentioned.js';

const FEWEST_OWN_LINES = 3;

/** The changes that the coming entry still lacks. A first release lists none, and none lists what was reverted. */
export function changesToList({ release, draft, changes }: Survey): Change[] {
  // Listing the commit that wrote the entry would call for another commit, and so on.
  const isOwnCommit = ({ facts, type }: Change): boolean =>
    draft.version !== undefined && facts.isPreparation && type === 'skip';
  const lacking = changes.filter(({ isListed, undoneType }) => !isListed && undoneType === undefined);
  return release ? lacking.filter((change) => !isOwnCommit(change)) : [];
}

/** Of those, the ones that the file has a place for: some name what they leave out only where a person chose that. */
export function changesToWrite(survey: Survey): Change[] {
  if (survey.fragments || isKeptAsWritten(survey) || isWrittenByContributors(survey)) return [];
  const { notesExcluded } = survey.draft.entry.syntax;
  return changesToList(survey).filter(
    ({ type, suggestion, hasOwnNote }) =>
      !hasOwnNote && (type !== 'skip' || notesExcluded || suggestion.type !== 'skip'),
  );
}

/** In a hand-written changelog, an entry is left alone once it has anything that `prepare` did not write. */
function isKeptAsWritten({ isHandWritten, pkg, draft, changes }: Survey): boolean {
  if (!isHandWritten) return false;
  const { entry } = draft;
  const generated = changes.flatMap(({ item, commit }) => {
    const line = entry.syntax.item(commit.subject, userNameOf(commit));
    return item && wordsOf(item.text) === wordsOf(line) && noteEditsOf(pkg, commit).length === 0 ? item : [];
  });
  return !entry.hasOnly([...generated, ...entry.items().filter((item) => isFromPrerelease(draft, item))]);
}

function showUnmentioned(survey: Survey, ui: Ui): void {
  const lines = changesToList(survey)
    .filter(({ type, item, hasOwnNote }) => type !== 'skip' && !item && !hasOwnNote)
    .map(({ commit }) => `\n  ${commit.hash.slice(0, 10)} ${commit.subject}`);
  const cause = `${survey.pkg.paths.changelog} is written by hand, so its entry stays as it is`;
  if (lines.length > 0) ui.warn(`${cause}. Check whether it should mention these commits:${lines.join('')}`);
}

/** Where many changes bring their own line, one that brought none was meant to have none. */
function isWrittenByContributors({ pkg, changes, draft }: Survey): boolean {
  const notable = changes.filter(({ type, facts }) => levelOf(type) && !facts.isPreparation);
  const writing = notable.filter(({ commit }) => commit.files.some(({ path }) => path === pkg.paths.changelog));
  return (
    pkg.conventions.takesWrittenNotes &&
    draft.entry.text !== '' &&
    writing.length >= FEWEST_OWN_LINES &&
    writing.length * 3 >= notable.length
  );
}

interface Writing {
  config: Config;
  tags: Tags;
  generated: GeneratedFiles;
  all: readonly Package[];
  coming: ReadonlyMap<string, string>;
  /** Those, and the versions that packages go back to. */
  versions: ReadonlyMap<string, string>;
  /** The packages whose version heads the entry of a changelog that they share. */
  leads: readonly Package[];
  date: string;
}

export async function writeChangelogs(
  due: readonly Survey[],
  writing: Writing,
  edits: Edits,
  ui: Ui,
): Promise<PlannedEntry[]> {
  const { config, tags, coming, leads, date } = writing;
  const planned: PlannedEntry[] = [];
  const logging = due.filter(({ hasChangelog, fragments }) => hasChangelog || fragments);
  for (const [file, sharing] of groupBy(logging, ({ pkg }) => pkg.paths.changelog)) {
    const lead = sharing.find(({ pkg }) => leads.includes(pkg)) ?? sharing[0];
    const version = lead && coming.get(lead.pkg.id);
    if (!lead || version === undefined) continue;
    const otherVersions = unique(sharing.flatMap(({ pkg }) => coming.get(pkg.id) ?? [])).filter(
      (one) => one !== version,
    );
    const tag = tagPatternOf(config, lead.pkg)?.replace('{version}', version);
    const names = { otherVersions, ...(tag && { tag, previousTag: lead.release?.name }) };
    const survey = joined(lead, sharing);
    const isKept = !lead.fragments && isKeptAsWritten(survey);
    if (isKept) showUnmentioned(survey, ui);
    else if (!lead.fragments && isWrittenByContributors(survey)) {
      ui.info(`${file} is written by contributors, so no line is added; wavecut changes lists every commit`);
    }
    const restored = lead.fragments ? undefined : lead.restored;
    if (restored) ui.info(`${file}: the entry of ${lead.release?.version ?? ''} is put back as it was released`);
    const before = edits.read(file) ?? '';
    if (lead.fragments) await lead.fragments.plan(edits, { version, date, otherVersions }, ui);
    else if (isKept) edits.write(file, lead.draft.textWith(version, date, names));
    else edits.write(file, changelogWith(survey, sharing, version, names, writing));
    if (lead.fragments && config.prepare.commitsBesideFragments) {
      addUnmentioned(survey, before, { version, date }, edits);
    } else if (lead.fragments?.waiting.length === 0 && lead.release && lead.draft.version === undefined) {
      const fix = 'add a fragment first, or set prepare.commitsBesideFragments to list the commits';
      ui.warn(`${file}: ${lead.fragments.name} has no fragment, so the entry of ${version} names no change; ${fix}`);
    }
    const earlier = tags.releases(lead.pkg).map((release) => release.version);
    planned.push({
      file,
      version,
      replaces: lead.draft.version,
      earlier,
      isByTool: lead.fragments !== undefined,
      restored: restored?.text,
    });
  }
  return planned;
}

/** Takes the entries of releases that will not happen out of their changelogs. */
export function removeEntries(takenBack: readonly Survey[], edits: Edits): PlannedEntry[] {
  return takenBack.flatMap(({ pkg, release, draft, hasChangelog, restored }) => {
    const [file, version] = [pkg.paths.changelog, draft.version];
    if (hasChangelog && (version !== undefined || restored?.fault === 'lost')) {
      edits.write(file, draft.textWithout(release?.name));
    }
    if (!hasChangelog || version === undefined) return [];
    return { file, version, replaces: version, earlier: [], isRemoved: true, restored: restored?.text };
  });
}

/** Says that a package needs another version of a sibling, unless the two always go out together. */
function notePins(holder: Package, entry: Entry, { config, all, versions }: Writing): void {
  for (const { sibling, requirement, clause } of movingPins(holder, all, versions)) {
    if (groupOf(config, holder) && groupOf(config, holder) === groupOf(config, sibling)) continue;
    const lineOf = (version: string): string =>
      entry.syntax.item(`Require ${withClauseVersion(requirement, clause, version).replace(/ *;.*/, '')}`);
    const [stale, fresh] = [lineOf(clause.version), lineOf(versions.get(sibling.id) ?? '')];
    entry.remove(entry.items().filter(({ text }) => [stale, fresh].map(wordsOf).includes(wordsOf(text))));
    entry.add('misc', [fresh]);
  }
}

/** One survey for the packages that share a changelog, in which each commit stands once, with its strongest type. */
function joined(lead: Survey, sharing: readonly Survey[]): Survey {
  const changes = [lead, ...sharing.filter((survey) => survey !== lead && survey.release)].flatMap(
    (survey) => survey.changes,
  );
  const once = [...groupBy(changes, ({ commit }) => commit.hash).values()].flatMap((same) =>
    same.filter(({ type }) => type === strongest(same.map((one) => one.type))).slice(0, 1),
  );
  return { ...lead, changes: once };
}

/** The provider's changelog, with every change in the entry of this version. */
function changelogWith(
  survey: Survey,
  sharing: readonly Survey[],
  version: string,
  names: ReleaseNames,
  writing: Writing,
): string {
  const { config, generated, date } = writing;
  const { pkg, release, draft } = survey;
  const { entry } = draft;
  const fresh = changesToWrite(survey);
  const undone = survey.changes.filter(({ undoneType }) => undoneType !== undefined);
  const placed = survey.changes.filter(
    (change) => fresh.includes(change) || (isMoved(change) && !undone.includes(change)),
  );
  const needed = new Set(survey.changes.flatMap((change) => (undone.includes(change) ? [] : change.item?.start)));
  const gone = undone.filter(({ item }) => !needed.has(item?.start));
  entry.remove([...placed, ...gone].flatMap(({ item }) => item ?? []));
  entry.uncover(undone.map(({ commit }) => commit.hash));
  for (const { facts, undoneType } of undone) {
    const isLowered = undoneType === 'min-airflow' && facts.raisedCore !== pkg.minCore;
    if (isLowered) entry.removeNote(minimumNote(config, facts.raisedCore));
  }
  const isEarly = (one: string): boolean => isPrerelease(normalizeVersion(one));
  // Once the final entry is written, a line that someone removed from it stays out.
  const isUnwritten = draft.version === undefined || draft.isUndated || isEarly(draft.version);
  if (pkg.conventions.countsPrereleases && isUnwritten && !isEarly(version)) gatherPrereleases(draft);
  for (const section of SECTIONS) {
    const changes = placed.filter(({ type }) => sectionOf(type) === section);
    entry.add(
      section,
      changes.map(({ item, commit }) =>
        item ? item.text + item.details : entry.syntax.item(commit.subject, userNameOf(commit)),
      ),
      { isChosen: true },
    );
  }
  for (const one of sharing) if (one.release) notePins(one.pkg, entry, writing);
  entry.cover(fresh.flatMap(({ commit }) => (ownPullRequest(commit.subject) === undefined ? commit.hash : [])));

  if (pkg.minCore && placed.some(({ type }) => type === 'min-airflow')) {
    const note = minimumNote(config, pkg.minCore);
    if (!entry.text.includes(note)) entry.addNote(note);
  }
  const notice = draft.version === undefined ? generated.noticeMissingFrom(entry.text, pkg) : undefined;
  if (notice !== undefined) entry.addNote(notice.replaceAll('\n', ' '));
  if (!release && entry.text === '') entry.addNote('This is the first release.');
  return draft.textWith(version, date, names);
}

function minimumNote({ packages }: Config, minCore = ''): string {
  return `This release needs ${packages.core} ${minCore} or newer.`;
}
