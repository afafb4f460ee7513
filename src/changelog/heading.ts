import { headingLines } from './blocks.js';
import { DATE, dateLike } from './dates.js';
import type { ChangelogEntry } from './entries.js';
import { definitionOf, movedLink, withDefinition, type ReleaseNames } from './links.js';
import { HTML_TAG, NO_DATE_YET } from './title.js';

export interface Release extends ReleaseNames {
  version: string;
  date: string;
}

interface NewHeading {
  lines: string[];
  isDateAmbiguous: boolean;
  /** The whole changelog, with the heading's link defined where the file defines them. */
  withLinks: (text: string) => string;
}

const TAG_NAME = /[^\s[(`*]+[-/@]v?$/;
const UNDATED_WITH_BRACKETS = new RegExp(String.raw`[\s:,–—-]*[([*_]*(?:${NO_DATE_YET.source})[)\]*_]*`, 'i');
const UP_TO_THE_DATE = new RegExp(
  String.raw`^\W*(?:released?\W+(?:on |date\W+)?)?${DATE.source}[)\]*_]*(?::[*_]*$)?`,
  'i',
);

export function isUndated({ title, dateLine }: ChangelogEntry): boolean {
  return [title.before, title.after + dateLine].some((text) => NO_DATE_YET.test(text));
}

export function datesOf(entries: readonly ChangelogEntry[]): string[] {
  return entries.flatMap(({ heading, dateLine }) => DATE.exec(heading.text + dateLine) ?? []);
}

/** A heading in the shape of the newest entry's. If that entry is pending, it is the one to get the heading. */
export function headingLike(
  text: string,
  entries: readonly [ChangelogEntry, ...ChangelogEntry[]],
  isPending: boolean,
  release: Release,
): NewHeading {
  const [model, previous, ...older] = entries;
  // "Unreleased (1.8.0)" is no model for a release's heading.
  const isPlaceholder = NO_DATE_YET.test(model.title.before);
  if (isPlaceholder && previous) return headingLike(text, [previous, ...older], false, release);
  const title = isPlaceholder ? { ...model.title, before: '', closing: '', after: '' } : model.title;
  const spelling = dateLike(datesOf(entries), release.date);
  const date = spelling ?? release.date;
  const version = spelt(release.version, entries);
  const move = { ...release, from: model.version, to: version, isRenamed: isPending };

  let before = title.before.replace(HTML_TAG, (tag) => movedLink(tag, move));
  let closing = movedLink(title.closing, move);
  const others = release.otherVersions ?? title.versions.filter((one) => isPending && one !== model.version);
  const versions = versionsFor(model, version, others).join(title.separator);
  if (release.tag?.endsWith(versions)) before = before.replace(TAG_NAME, release.tag.slice(0, -versions.length));
  const labelOf = (start: string, end: string): string => start.replace(/.*[[`]/, '') + end;
  const oldLabel = labelOf(title.before, title.versions.join(title.separator));
  // Brackets that link to nothing are kept only where they have become a habit.
  if (before === '[' && closing === ']' && entries.length === 1 && !isPending && !definitionOf(oldLabel, text)) {
    [before, closing] = ['', ''];
  }

  const dated = entries.find((entry) => !isUndated(entry));
  let after = isPending ? title.after : withoutRemarks(title.after);
  let { dateLine } = model;
  if (isUndated(model)) {
    // The entries that went out show whether there is a date, and where.
    const ending = dated && withoutRemarks(dated.title.after);
    after = title.after.replace(
      ending === undefined ? NO_DATE_YET : UNDATED_WITH_BRACKETS,
      ending === undefined ? date : '',
    );
    if (ending && !DATE.test(after)) after += ending;
    dateLine = dated ? dated.dateLine : dateLine.replace(NO_DATE_YET, date);
  }
  const words = before.replace(DATE, date) + versions + closing + after.replace(DATE, date);
  return {
    lines: [...headingLines(words, model.heading), ...(dateLine ? dateLine.replace(DATE, date).split('\n') : [])],
    isDateAmbiguous: spelling === undefined && DATE.test(words + dateLine),
    withLinks: (whole) =>
      [']', '`_'].includes(closing) ? withDefinition(whole, oldLabel, labelOf(before, versions), move) : whole,
  };
}

/** A code name or "[YANKED]" is about one release only. */
function withoutRemarks(after: string): string {
  const tags = /(?:<\/[a-z]+>)+$/i.exec(after);
  if (tags) return withoutRemarks(after.slice(0, tags.index)) + tags[0];
  const date = DATE.exec(after)?.[0];
  if (date === undefined) return /^[*_:]+$/.test(after) ? after : '';
  const kept = UP_TO_THE_DATE.exec(after)?.[0];
  return kept !== undefined && kept.includes('(') === kept.includes(')') ? kept : ` (${date})`;
}

/** The versions for a heading like this entry's, each in its place. */
export function versionsFor(model: ChangelogEntry, version: string, others: readonly string[] = []): string[] {
  const { versions } = model.title;
  const place = versions.indexOf(model.version);
  return versions.length === 1 ? [version] : [...others.slice(0, place), version, ...others.slice(place)];
}

/** `1.2.0rc1` is `1.2.0-rc1` or `1.2.0-rc.1` in a file that spells it so. */
function spelt(version: string, entries: readonly ChangelogEntry[]): string {
  const sample = entries.map((entry) => /\d(-?)(?:a|b|rc)(\.?)\d+$/.exec(entry.version)).find(Boolean);
  return version.replace(/(?<=\d)(a|b|rc)(?=\d+$)/, `${sample?.[1] ?? ''}$1${sample?.[2] ?? ''}`);
}
