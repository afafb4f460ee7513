import type { Package, PackagePaths } from '../packages/package.js';
import { compareVersions, isPrerelease, isSameVersion, normalizeVersion } from '../python/versions.js';
import { fileError } from '../support/errors.js';
import { lineAt } from '../support/text.js';
import { headingLines, withoutBlankEdges } from './blocks.js';
import { Entry } from './body.js';
import { hasUnknownDate } from './dates.js';
import { changelogEntries, startOf, type ChangelogEntry } from './entries.js';
import { nextGroup } from './groups.js';
import { headingLike, isUndated } from './heading.js';
import { withoutDefinition, type ReleaseNames } from './links.js';
import { newestFirst } from './order.js';
import { splitPreamble } from './preamble.js';
import { syntaxOf } from './syntax.js';

/** A changelog, opened at the entry of the coming release. */
export interface Draft {
  /** Holds what contributors wrote above the newest version, too. */
  entry: Entry;
  /** The version in the entry's heading, if it has one yet. */
  version?: string;
  /** Its heading says that it is not released yet, which `prepare` never leaves standing. */
  isUndated: boolean;
  /** Lines stand above its heading too, which `prepare` has yet to move in. */
  hasLooseLines: boolean;
  /** The entries below it that have no tag either, by version. */
  untagged: ReadonlyMap<string, Entry>;
  /** The entries of the pre-releases since the last final release, newest first. */
  prereleases: Entry[];
  /** The newest heading, if it has a date in a format that a new heading cannot follow. */
  oddlyDated?: string;
  /** The whole changelog, with the entry under this version. */
  textWith(version: string, date: string, names?: ReleaseNames): string;
  /** The whole changelog, with no coming entry. */
  textWithout(lastTag?: string): string;
}

export interface LastReleased {
  version: string;
  /** The changelog as it was then. */
  changelog: string;
}

/** A package, or a group that shares one changelog. */
type Owner = Pick<Package, 'version' | 'versions'> & { paths: Pick<PackagePaths, 'changelog'> };

const CONFLICT_MARKER = /^(?:<{7}|>{7}) \S.*/m;

export function openDraft(text: string, owner: Owner, released: LastReleased | undefined): Draft {
  const file = owner.paths.changelog;
  const { text: ordered, isReversed, inFileOrder } = newestFirst(text, file);
  const then = released?.changelog === text ? ordered : newestFirst(released?.changelog ?? '', file).text;
  refuseConflict(text, ordered, file, released?.version);
  const draft = openNewestFirst(ordered, owner, released && { ...released, changelog: then });
  return {
    ...draft,
    textWith: (...heading) => {
      if (!isReversed || !changelogEntries(text, file).some(({ group }) => group)) {
        return inFileOrder(draft.textWith(...heading));
      }
      const cause = 'lists the oldest release first, under headings for years or series, which wavecut cannot extend';
      throw fileError('bad-changelog', file, undefined, `${cause}; pass --skip-changelog and write the entry yourself`);
    },
    textWithout: (tag) => inFileOrder(draft.textWithout(tag)),
  };
}

/** Markers in a released entry stay where they are, so they do not stop a new release. */
function refuseConflict(text: string, ordered: string, file: string, released: string | undefined): void {
  const marker = CONFLICT_MARKER.exec(ordered);
  if (!marker) return;
  const entries = changelogEntries(ordered, file, released);
  const out = entries.find(({ version }) => released !== undefined && compareVersions(version, released) <= 0);
  if (out && out.start < marker.index) return;
  const cause = 'has the markers of a merge conflict; resolve the conflict, and remove them';
  throw fileError('bad-changelog', file, lineAt(text, text.indexOf(marker[0])), cause);
}

function openNewestFirst(text: string, owner: Owner, released: LastReleased | undefined): Draft {
  const file = owner.paths.changelog;
  const entries = changelogEntries(text, file, released?.version ?? owner.version);
  const isNew = (version: string): boolean =>
    released ? compareVersions(version, released.version) > 0 : compareVersions(version, owner.version) >= 0;
  const [top, ...older] = entries;
  const pending = top && isNew(top.version) && !owner.versions.slice(1).includes(top.version) ? top : undefined;

  // Most changelogs are as they were released, and need no second reading.
  const earlier = released?.changelog === text ? undefined : released?.changelog;
  const { standing, note, footer, unreleased } = splitPreamble(
    text.slice(0, startOf(entries)),
    file,
    top !== undefined,
    earlier,
  );
  const syntax = syntaxOf(text, file, entries, unreleased);
  const entry = new Entry([note, pending?.body ?? ''].map(withoutBlankEdges).filter(Boolean).join('\n\n'), syntax);
  const opened = entry.text;
  const rest = footer + text.slice(pending?.end ?? top?.start ?? text.length);
  const isAloneInGroup = pending?.group !== undefined && (older.length === 0 || older[0]?.group !== undefined);
  const untagged = entries.filter((one) => one !== pending && isNew(one.version));
  const past = entries.filter((one) => one !== pending);
  const lastFinal = past.findIndex(({ version }) => !isPrerelease(normalizeVersion(version)));
  return {
    entry,
    prereleases: past.slice(0, lastFinal === -1 ? undefined : lastFinal).map(({ body }) => new Entry(body, syntax)),
    oddlyDated: !pending && top && hasUnknownDate(top.title.after) ? top.heading.text : undefined,
    version: pending?.version,
    isUndated: pending !== undefined && isUndated(pending),
    hasLooseLines: pending !== undefined && note.trim() !== '',
    untagged: new Map(untagged.map((one) => [one.version, new Entry(one.body, syntax)])),
    textWith: (version, date, names = {}) => {
      const isSame = pending !== undefined && isHeaded(pending, version, names);
      if (isSame && note.trim() === '' && entry.text === opened) return text;
      const made = top && headingLike(text, [top, ...older], pending !== undefined, { ...names, version, date });
      if (!isSame && made?.isDateAmbiguous) {
        const cause = 'has dates that do not show whether the day or the month comes first';
        const fix = `write the heading of ${version} with its date yourself, then run wavecut prepare again`;
        throw fileError('bad-changelog', file, undefined, `${cause}; ${fix}`);
      }
      const heading = isSame
        ? text.slice(pending.headingStart, pending.bodyStart).trimEnd()
        : (made?.lines ?? headingLines(version, syntax.versionShape)).join('\n');
      const above = standing.trim() === '' || standing.endsWith('\n\n') ? standing : `${standing.trimEnd()}\n\n`;
      const anchor = pending ? text.slice(pending.start, pending.headingStart) : '';
      const [inside, below] = gapsOf(entries, text.length);
      const body = entry.text && `${inside}${entry.text}\n`;
      // A group that held only the pending entry goes with that entry's version.
      const host = isAloneInGroup && !isSame ? (older[0] ?? top) : top;
      const hostText = host?.group ? text.slice(host.group.start, host.start) : '';
      const group = host?.group && !isSame ? nextGroup(host.group, version, date) : undefined;
      const opening = group === undefined ? hostText : `${group}\n\n`;
      const others = host === top ? rest : text.slice(host?.start);
      const after = group === undefined || others === '' ? others : hostText + others;
      const written = `${above}${opening}${anchor}${heading}\n${body}${after && below + after}`;
      return readBack(made?.withLinks(written) ?? written, file, version, entries.length - (pending ? 1 : 0));
    },
    textWithout: (tag) => {
      if (!pending) return text;
      const move = { from: pending.version, to: released?.version ?? '', tag, isRenamed: true };
      const start = isAloneInGroup ? startOf(entries) : pending.start;
      return withoutDefinition(text.slice(0, start) + text.slice(pending.end), pending.heading.text, move);
    },
  };
}

function isHeaded(entry: ChangelogEntry, version: string, { otherVersions = [] }: ReleaseNames): boolean {
  const { versions } = entry.title;
  const hasOthers = versions.length === 1 || otherVersions.every((other) => versions.includes(other));
  return isSameVersion(entry.version, version) && hasOthers && !isUndated(entry);
}

/** The blank lines below a heading and below an entry: one, unless the two newest entries agree on another number. */
function gapsOf(entries: readonly ChangelogEntry[], length: number): [inside: string, below: string] {
  const filled = entries.slice(0, 10).filter(({ body }) => body.trim() !== '');
  const inside = filled.map(({ body }) => /^\n*/.exec(body)?.[0]);
  const below = filled.filter(({ end }) => end < length).map(({ body }) => body.slice(body.trimEnd().length + 1));
  const agreed = ([first, second]: (string | undefined)[]): string => (first === second ? first : undefined) ?? '\n';
  return [agreed(inside), agreed(below) === '\n\n' ? '\n\n' : '\n'];
}

function readBack(text: string, file: string, version: string, olderCount: number): string {
  const [first, ...older] = changelogEntries(text, file, version);
  if (first && isSameVersion(first.version, version) && older.length >= olderCount) return text;
  const fix = 'close any code fence or comment that is open near the top, or write the heading there yourself';
  throw fileError('bad-changelog', file, undefined, `would not have ${version} as its first entry; ${fix}`);
}
