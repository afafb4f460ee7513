import path from 'node:path';
import { readSides, type FileChange, type TextOf } from '../../git/commits.js';
import type { Git } from '../../git/git.js';
import type { Tags } from '../../packages/tags/tags.js';
import { compareVersions, releaseNumbers } from '../../python/versions.js';
import { remembered } from '../../support/collections.js';
import type { History, PackageCommit } from './history.js';
import { changedLines, gistOf, hunksOf, netChange, substanceOf } from './patches.js';
import { isUndone } from './reverts.js';

/**
 * The ranges of released commits of which unreleased ones may be copies. In a straight history there are none.
 * Later patches of the last release count, but no newer series: its fixes are still due on an older one's branch.
 */
export async function releasedElsewhere(
  git: Git,
  { pkg, release, commits }: History,
  { tags, head, forks }: { tags: Tags; head: string; forks: Map<string, Promise<string>> },
): Promise<string[]> {
  if (!release || commits.length === 0) return [];
  const seriesOf = (version: string): string => [...releaseNumbers(version), 0].slice(0, 2).join('.');
  const patches = tags
    .releases(pkg)
    .filter(({ version }) => seriesOf(version) === seriesOf(release.version))
    .filter(({ version }) => compareVersions(version, release.version) > 0);
  const fork = await remembered(forks, release.commit, () => forkOf(git, release.commit, head));
  return [
    ...patches.map(({ commit }) => `${head}..${commit}`),
    ...(fork === release.commit ? [] : [`${fork}..${release.commit}`]),
  ];
}

/** The newest commit of a release that all unreleased commits descend from. */
async function forkOf(git: Git, release: string, head: string): Promise<string> {
  const listed = await git.records(['rev-list', '--boundary', `${release}..${head}`, '--']);
  const starts = listed.flatMap((line) => (line.startsWith('-') ? line.slice(1) : []));
  if (starts.length === 1) return starts[0] ?? head;
  const { ok, stdout } = await git.attempt(['merge-base', '--octopus', release, ...starts]);
  return ok ? stdout.toString().trim() : head;
}

/** A history without its copies of `released` commits. Each of those accounts for one copy, the oldest. */
export async function withoutCopies(git: Git, history: History, released: History): Promise<History> {
  const substance = new Map<PackageCommit, FileChange[]>();
  const filesOf = (commit: PackageCommit): FileChange[] =>
    remembered(substance, commit, () => substanceOf(commit.own, history));
  const shipped = released.commits.filter((commit) => !isUndone(released, commit));
  // A branch may come back squashed into one commit.
  const squashed = shipped
    .slice(0, 1)
    .map((tip) => ({ ...tip, subject: '', body: '', own: netChange(released.commits) }));
  const originals = [...shipped.toReversed(), ...squashed];
  const names = new Map(originals.map((one) => [one, new Set(one.own.map((file) => path.posix.basename(file.path)))]));
  const pairs = history.commits.toReversed().flatMap((copy) => {
    const needed = filesOf(copy).map((file) => path.posix.basename(file.path));
    const covering = originals.filter((one) => needed.length > 0 && needed.every((name) => names.get(one)?.has(name)));
    return covering.map((original) => ({ copy, original }));
  });
  const textOf = await readSides(
    git,
    [...new Set(pairs.flatMap(({ copy, original }) => [copy, original]))].flatMap(filesOf),
  );

  const isCopy = copyTest(filesOf, textOf);
  const paired = new Set<string>();
  for (const { copy, original } of pairs) {
    const isWhole = squashed.includes(original);
    if (paired.has(copy.hash) || (isWhole ? shipped : [original]).some(({ hash }) => paired.has(hash))) continue;
    if (!isCopy(copy, original, isWhole)) continue;
    // A commit that follows its like brings back what was undone in between.
    if ((await git.attempt(['merge-base', '--is-ancestor', original.hash, copy.hash])).ok) continue;
    for (const { hash } of [copy, ...(isWhole ? shipped : [original])]) paired.add(hash);
  }
  return { ...history, commits: history.commits.filter(({ hash }) => !paired.has(hash)) };
}

function copyTest(
  filesOf: (commit: PackageCommit) => FileChange[],
  textOf: TextOf,
): (copy: PackageCommit, original: PackageCommit, isSquashed: boolean) => boolean {
  const known = new Map<FileChange, string[]>();
  const linesOf = (file: FileChange): string[] =>
    remembered(known, file, () => [...changedLines(file, textOf)].map(([line, gain]) => `${gain} ${line}`).sort());

  return (copy, original, isSquashed) => {
    const agreeIn = (view: (file: FileChange) => string[]): boolean =>
      filesOf(copy).every((file) => {
        const other = filesOf(original).find((one) => one.path === file.path);
        if (other?.before === file.before && other?.after === file.after) return true;
        return other !== undefined && view(file).length > 0 && view(file).join('\n') === view(other).join('\n');
      });
    // The lines alone are quicker to compare, and seldom agree.
    if (agreeIn(linesOf) && agreeIn((file) => hunksOf(file, textOf))) return true;
    if (isSquashed) return false;
    if (isPickedFrom(copy, original) || isPickedFrom(original, copy)) return true;
    if (gistOf(copy.subject) !== gistOf(original.subject)) return false;
    const numbers = copy.subject.match(/\(#\d+\)/g) ?? [];
    if (numbers.some((number) => original.subject.includes(number)) || agreeIn(linesOf)) return true;
    const lines = new Set(filesOf(original).flatMap(linesOf));
    const isShared = (line: string): boolean => !line.startsWith('-') && lines.has(line);
    return copy.authored === original.authored && filesOf(copy).flatMap(linesOf).some(isShared);
  };
}

function isPickedFrom({ body }: PackageCommit, { hash }: PackageCommit): boolean {
  const notes = body.matchAll(/\b(?:cherry[ -]picked|backport(?:ed)?) (?:from|of) (?:commit )?([0-9a-f]{7,})/gi);
  return [...notes].some(([, start = '']) => hash.startsWith(start));
}
