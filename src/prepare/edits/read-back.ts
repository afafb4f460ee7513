import { DATE } from '../../changelog/dates.js';
import { changelogEntries, type ChangelogEntry } from '../../changelog/entries.js';
import { newestFirst } from '../../changelog/order.js';
import type { Project } from '../../packages/project.js';
import { readPackagesBack, type Intent } from '../../packages/read-back.js';
import { isSameVersion } from '../../python/versions.js';
import type { Edits } from '../../support/edits.js';
import { escapeRegExp } from '../../support/words.js';

export interface PlannedEntry {
  file: string;
  version: string;
  /** Whether the entry is to go, with a release that is taken back. */
  isRemoved?: boolean;
  /** The unreleased version whose entry this one was. */
  replaces?: string;
  /** Those that are out. */
  earlier: readonly string[];
  /** A tool that writes from fragments makes the older entries anew, too. */
  isByTool?: boolean;
  /** The file with the entry of the last release put right, which is then what must be kept. */
  restored?: string;
}

// The last entry ends in the definitions of all the headings' links.
const LINK_DEFINITION = /^(?:\[[^\]\n]+\]|\.\. _[^:\n]+):[ \t].*\n?/gm;

/** The last step before writing: stops where the planned texts do not say what was meant. */
export function readBack(project: Project, edits: Edits, intent: Intent, entries: readonly PlannedEntry[] = []): void {
  const faults = entries.flatMap((entry) => changelogFaults(entry, edits));
  readPackagesBack(project, edits, intent, faults);
}

function changelogFaults(planned: PlannedEntry, edits: Edits): string[] {
  const { file, version, replaces, earlier, isRemoved, isByTool } = planned;
  const [before = '', after = ''] = [planned.restored ?? edits.original(file), edits.read(file)].map(
    (text = '') => newestFirst(text, file).text,
  );
  if (before === after) return [];
  const entries = changelogEntries(after, file, version);
  const first = isRemoved ? undefined : entries.shift();
  if (!isRemoved && !(first && isSameVersion(first.version, version))) {
    return [`${file}: the first entry would not be ${version}; write its heading above the others yourself`];
  }
  if (isByTool) return [];

  const known = new Set(entries.map((entry) => entry.version));
  const unread = earlier.filter((one) => !known.has(one));
  const above = after.slice(0, first?.group?.start ?? first?.start ?? 0).split('\n');
  const stray = unread.length > 0 ? above.findIndex(opensEntryOf(unread)) : -1;
  const fix = 'pass --skip-changelog and write the entry yourself';
  if (stray !== -1) {
    const cause = `${version} would stand below ${JSON.stringify(above[stray]?.trim())}`;
    return [`${file}:${stray + 1}: ${cause}; make that line a heading, or ${fix}`];
  }

  const older = changelogEntries(before, file, version).filter((entry, at) => at > 0 || entry.version !== replaces);
  const textOf = (text: string, entry?: ChangelogEntry): string | undefined =>
    entry && text.slice(entry.start, entry.end).replace(LINK_DEFINITION, '').trimEnd();
  const changed = older.find((entry, at) => textOf(before, entry) !== textOf(after, entries[at]));
  return changed ? [`${file}:${changed.line}: the entry of ${changed.version} would change; ${fix}`] : [];
}

/** Knows nothing of headings, and so sees the entries that the changelog's reader does not. */
function opensEntryOf(versions: readonly string[]): (line: string) => boolean {
  const version = versions.map(escapeRegExp).join('|');
  const opening = new RegExp(String.raw`^[\W_]*(?:(?:version|release)[\W_]*)?v?(?:${version})(?!\.?\w)`, 'i');
  const isSentence = /\d (?:and|or|is|was|has|had|to)\b/;
  return (line) => opening.test(line.replace(/<\/?[a-z][^<>]*>/g, '').replace(DATE, '')) && !isSentence.test(line);
}
