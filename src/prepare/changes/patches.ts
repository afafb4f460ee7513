import { structuredPatch } from 'diff';
import type { FileChange, TextOf } from '../../git/commits.js';
import { groupBy } from '../../support/collections.js';
import { roleOf } from '../suggest/roles.js';
import type { History, PackageCommit } from './history.js';

/** The files by which a change is compared with another: what users get or, with none of that, all but the notes. */
export function substanceOf(files: readonly FileChange[], history: History): FileChange[] {
  const roles = files.map((file) => roleOf(file.path, history));
  const having = (...wanted: string[]): FileChange[] => files.filter((_, at) => wanted.includes(roles[at] ?? ''));
  const shipped = having('code', 'init', 'asset', 'definition');
  return shipped.length > 0 ? shipped : having('test', 'doc', 'other');
}

/** What some commits, newest first, do together. */
export function netChange(commits: readonly PackageCommit[]): FileChange[] {
  const byPath = groupBy(
    commits.flatMap(({ own }) => own),
    ({ path }) => path,
  );
  return [...byPath]
    .map(([path, steps]) => ({ path, before: steps.at(-1)?.before, after: steps[0]?.after }))
    .filter(({ before, after }) => before !== after);
}

/** How often a text has each line that is not blank. */
export function lineCounts(text: string): Map<string, number> {
  const counts = new Map<string, number>();
  for (const line of text.split('\n')) if (line.trim() !== '') counts.set(line, (counts.get(line) ?? 0) + 1);
  return counts;
}

/** The lines that a change adds or takes away, each with how many more there are of it. */
export function changedLines({ before, after }: FileChange, textOf: TextOf): Map<string, number> {
  const gains = lineCounts(textOf(after));
  for (const [line, count] of lineCounts(textOf(before))) gains.set(line, (gains.get(line) ?? 0) - count);
  return new Map([...gains].filter(([, gain]) => gain !== 0));
}

/** A change's patch, without the numbers of its lines. */
export function hunksOf({ before, after }: FileChange, textOf: TextOf): string[] {
  const { hunks } = structuredPatch('', '', textOf(before), textOf(after), '', '', { context: 3 });
  return hunks.flatMap(({ lines }) => lines);
}

/** A subject's own words, without the labels, prefix and numbers that a copy of it may gain or lose. */
export function gistOf(subject: string): string {
  return subject
    .replace(/^(?:\W*\[[^\]]*\])*\W*(?:\w+(?:\([^()]*\))?!?: )?/, '')
    .replace(/\(#\d+\)/g, '')
    .replace(/[^\p{L}\p{N}]+/gu, '')
    .toLowerCase();
}
