import type { Package } from '../packages/package.js';
import { compareVersions } from '../python/versions.js';
import { withoutBlankEdges } from './blocks.js';
import { Entry } from './body.js';
import { changelogEntries } from './entries.js';
import { syntaxOf } from './syntax.js';

const UNRELEASED_MARKDOWN = /^#{1,3} +\[?(?:unreleased|upcoming)\b.*(?:\n|$)/im;
const UNRELEASED_RST = /^(?:unreleased|upcoming|main)[ \t]*\n([.\-=~^])\1{2,}[ \t]*(?:\n|$)/im;

/** A changelog, opened at the entry of the coming release. */
export interface Draft {
  /** Holds what contributors wrote above the newest version, too. */
  entry: Entry;
  /** The version in the entry's heading, if it has one yet. */
  version?: string;
  /** The entries below it that have no tag either, by version. */
  untagged: ReadonlyMap<string, Entry>;
  /** The whole changelog, with the entry under this version. */
  textWith(version: string, date: string): string;
}

export interface LastReleased {
  version: string;
  /** The changelog as it was then. */
  changelog: string;
}

export function openDraft(text: string, pkg: Package, released: LastReleased | undefined): Draft {
  const file = pkg.paths.changelog;
  const entries = changelogEntries(text, file);
  const syntax = syntaxOf(text, file, entries[0]);
  const isNew = (version: string): boolean =>
    released ? compareVersions(version, released.version) > 0 : compareVersions(version, pkg.version) >= 0;
  const [top] = entries;
  const pending = top && isNew(top.version) && !pkg.versions.slice(1).includes(top.version) ? top : undefined;

  // Most changelogs are as they were released, and need no second reading.
  const earlier = released?.changelog === text ? undefined : released?.changelog;
  const [preamble, note] = splitNote(text.slice(0, top?.start), file, syntax.isMarkdown, earlier);
  const entry = new Entry([note, pending?.body ?? ''].map(withoutBlankEdges).filter(Boolean).join('\n\n'), syntax);
  const opened = entry.text;
  const rest = text.slice(pending?.end ?? top?.start ?? text.length);
  const untagged = entries.filter((one) => one !== pending && isNew(one.version));
  return {
    entry,
    version: pending?.version,
    untagged: new Map(untagged.map((one) => [one.version, new Entry(one.body, syntax)])),
    textWith: (version, date) => {
      const isSame = pending?.version === version;
      if (isSame && note.trim() === '' && entry.text === opened) return text;
      const heading = isSame
        ? text.slice(pending.start, pending.bodyStart).trimEnd()
        : syntax.versionHeading(version, date).join('\n');
      const gap = preamble.trim() === '' || preamble.endsWith('\n\n') ? preamble : `${preamble.trimEnd()}\n\n`;
      return `${gap}${[heading, entry.text].filter(Boolean).join('\n\n')}\n${rest && `\n${rest}`}`;
    },
  };
}

/** Parts the text above the first version into what always stands there and what was written for this release. */
function splitNote(preamble: string, file: string, isMarkdown: boolean, released = ''): [string, string] {
  const heading = (isMarkdown ? UNRELEASED_MARKDOWN : UNRELEASED_RST).exec(preamble);
  if (heading) {
    const end = heading.index + heading[0].length;
    // By custom, a Markdown changelog keeps its Unreleased heading for the next change.
    return [preamble.slice(0, isMarkdown ? end : heading.index), preamble.slice(end)];
  }
  // The last line that stood there at the release, which is usually the title's, ends the standing part.
  const standing = released.slice(0, changelogEntries(released, file)[0]?.start).trimEnd().split('\n').slice(-2);
  const lines = preamble.split('\n');
  const last = lines.findLastIndex((_, at) =>
    standing.every((line, index) => lines[at + 1 - standing.length + index]?.trimEnd() === line.trimEnd()),
  );
  const note = lines.slice(last + 1).join('\n');
  if (last === -1 || released.trim() === '' || note.trim() === '') return [preamble, ''];
  return [lines.slice(0, last + 1).join('\n'), note];
}
