import { changelogEntries, type ChangelogEntry } from '../../changelog/entries.js';
import { compareVersions } from '../../python/versions.js';
import type { ChangelogBlock, ReleaseRecord } from './model.js';

export const ENTRIES_SHOWN = { withLink: 5, alone: 25 };

/** The entry of a version and those just before it; more of them where no link leads to the rest. */
export function recentChanges(text: string, file: string, version: string, hasLink = true): ReleaseRecord['changelog'] {
  return changelogEntries(text, file, version)
    .filter((entry) => compareVersions(entry.version, version) <= 0)
    .slice(0, hasLink ? ENTRIES_SHOWN.withLink : ENTRIES_SHOWN.alone)
    .map((entry) => ({ version: entry.version, blocks: shownBlocks(entry) }));
}

/** Comments, which hold the commits that were left out, are not shown. */
function shownBlocks({ blocks }: ChangelogEntry): ChangelogBlock[] {
  const shown: ChangelogBlock[] = [];
  for (const { kind, text } of blocks) {
    const last = shown.at(-1);
    if (kind === 'comment' || kind === 'rule') continue;
    if (kind !== 'item') shown.push({ kind: kind === 'note' ? 'heading' : kind, lines: text.split('\n') });
    else if (last?.kind === 'list') last.lines.push(text);
    else shown.push({ kind: 'list', lines: [text] });
  }
  return shown;
}
