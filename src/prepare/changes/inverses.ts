import { readSides, type FileChange } from '../../git/commits.js';
import type { Git } from '../../git/git.js';
import { groupBy } from '../../support/collections.js';
import type { History, PackageCommit } from './history.js';
import { changedLines, hunksOf, netChange, substanceOf } from './patches.js';

interface Patch {
  commit: PackageCommit;
  files: FileChange[];
}

/**
 * For a commit, the older one whose patch it applies backwards, though its message names none. The same line may be
 * added in one place and taken from another, so the lines around must agree too, unless the commit is called a revert.
 */
export async function findInverses(
  git: Git,
  histories: readonly History[],
  isCalledRevert: (commit: PackageCommit) => boolean,
): Promise<Map<PackageCommit, PackageCommit[][]>> {
  // A first release lists no commits, and its history may be long.
  const alike = histories.flatMap((history) => (history.release ? onTheSameFiles(history) : []));
  const textOf = await readSides(
    git,
    alike.flat().flatMap(({ files }) => files),
  );
  const linesOf = (files: readonly FileChange[]): string =>
    JSON.stringify(files.map((file) => [...changedLines(file, textOf)].sort()));
  const patchOf = (files: readonly FileChange[]): string => JSON.stringify(files.map((file) => hunksOf(file, textOf)));

  const inverses = new Map<PackageCommit, PackageCommit[][]>();
  for (const patches of alike) {
    const older = new Map<string, Patch[]>();
    for (const patch of patches.toReversed()) {
      const backwards = patch.files.map((file) => ({ ...file, before: file.after, after: file.before }));
      const isToTheByte = ({ files }: Patch): boolean =>
        files.every(({ before, after }, at) => before === backwards[at]?.before && after === backwards[at]?.after);
      const hasLines = backwards.every((file) => changedLines(file, textOf).size > 0);
      const isUndone = (one: Patch): boolean =>
        hasLines && (isCalledRevert(patch.commit) || patchOf(one.files) === patchOf(backwards));
      const candidates = older.get(linesOf(backwards)) ?? [];
      const original = candidates.find(isToTheByte) ?? candidates.find(isUndone);
      if (original) inverses.set(patch.commit, [[original.commit]]);
      const lines = linesOf(patch.files);
      older.set(lines, [patch, ...(older.get(lines) ?? [])]);
    }
  }
  return inverses;
}

function onTheSameFiles(history: History): Patch[][] {
  const patches = history.commits.map((commit) => ({ commit, files: substanceOf(netChange([commit]), history) }));
  const byPaths = groupBy(patches, ({ files }) => files.map(({ path }) => path).join('\0'));
  byPaths.delete('');
  return [...byPaths.values()].filter((same) => same.length > 1);
}
