import type { Commit } from '../git/commits.js';
import { compareVersions, isPrerelease, isSameVersion } from '../python/versions.js';
import { Entry, type Item } from './body.js';
import { changelogEntries, startOf, type ChangelogEntry } from './entries.js';
import { findListed, wordsOf } from './listing.js';
import { FOOTER, newestFirst } from './order.js';
import { syntaxOf } from './syntax.js';

/** A changelog in which the entry of the last release says again what that release contained. */
export interface Restored {
  /** The entry was gone, or it listed commits that the release lacks. */
  fault: 'lost' | 'wrong';
  text: string;
  /** Moves the lines that are on the wrong side into, or out of, the entry of the coming release. */
  mend(coming: Entry): void;
}

interface LastRelease {
  version: string;
  /** The changelog as it was released. */
  changelog: string;
  /** The commits that the release lacks. */
  unreleased: readonly Pick<Commit, 'hash' | 'subject'>[];
}

/** Nothing, where the entry is in order. Other edits of a released entry, such as a corrected word, are left alone. */
export function restoreEntry(text: string, file: string, release: LastRelease): Restored | undefined {
  if (text === release.changelog || isPrerelease(release.version)) return undefined;
  const [now, then] = [newestFirst(text, file), newestFirst(release.changelog, file)];
  const restored = restoreNewestFirst(now.text, file, { ...release, changelog: then.text });
  return restored && { ...restored, text: now.inFileOrder(restored.text) };
}

function restoreNewestFirst(text: string, file: string, release: LastRelease): Restored | undefined {
  const { version, changelog, unreleased } = release;
  const entries = changelogEntries(text, file, version);
  const isOwn = (entry: ChangelogEntry): boolean => isSameVersion(entry.version, version);
  const now = entries.find(isOwn);
  if (now && changelog.includes(text.slice(now.start, now.end))) return undefined;
  const pastEntries = changelogEntries(changelog, file, version);
  const then = pastEntries.find(isOwn);
  if (!then) return undefined;
  const syntax = syntaxOf(text, file, entries);
  const released = new Entry(then.body, syntax);
  const isReleased = (item: Item): boolean => released.items().some((one) => wordsOf(one.text) === wordsOf(item.text));
  const original = `${changelog.slice(then.start, then.end).replace(FOOTER, '').trimEnd()}\n`;

  if (!now) {
    const below = entries.find((entry) => compareVersions(entry.version, version) < 0);
    const hasGrown = ({ body }: ChangelogEntry): boolean => {
      const items = new Entry(body, syntax).items();
      return items.some(isReleased) && !items.every(isReleased);
    };
    // A file that has shed its old entries has no hole, unless its only entry was made over into the next.
    if (!below && !(pastEntries.length === 1 && entries.some(hasGrown))) {
      return undefined;
    }
    const at = below === entries[0] ? startOf(entries) : below?.start;
    return {
      fault: 'lost',
      text:
        at === undefined ? `${text.trimEnd()}\n\n${original}` : `${text.slice(0, at)}${original}\n${text.slice(at)}`,
      mend: (coming) => {
        // Such a line may stand for a later commit with the same subject.
        const claimed = [...findListed(coming, unreleased).values()].map((item) => item?.start);
        coming.remove(coming.items().filter((item) => isReleased(item) && !claimed.includes(item.start)));
        coming.uncover(released.covered());
      },
    };
  }

  const current = new Entry(now.body, syntax);
  const listedThen = findListed(released, unreleased);
  const strays = [...findListed(current, unreleased)].filter(([hash, item]) => item && !listedThen.has(hash));
  if (strays.length === 0) return undefined;
  const footer = FOOTER.exec(text.slice(now.start, now.end))?.[0] ?? '';
  const after = footer + (now.end < text.length ? `\n${text.slice(now.end)}` : '');
  return {
    fault: 'wrong',
    text: text.slice(0, now.start) + original + after,
    mend: (coming) => {
      const has = (item: Item): boolean => coming.items().some((one) => wordsOf(one.text) === wordsOf(item.text));
      for (const item of current
        .items()
        .filter((one) => !isReleased(one) && !has(one))
        .reverse()) {
        coming.add(item.section ?? 'misc', [item.text + item.details], { isChosen: true });
      }
      coming.cover(current.covered().filter((hash) => ![...released.covered(), ...coming.covered()].includes(hash)));
    },
  };
}
