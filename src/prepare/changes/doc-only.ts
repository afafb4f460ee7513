import type { Git } from '../../git/git.js';
import { pagesOf } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { remembered } from '../../support/collections.js';
import { decodeText } from '../../support/text.js';
import type { History, PackageCommit } from './history.js';

/** What a provider's doc-only marker says about its unreleased commits. */
interface Marking {
  /** The commits that were found to need no release. */
  covered: ReadonlySet<string>;
  /** Whether nothing has happened since. */
  isSilenced: boolean;
}

export type MarkedHistory = History & Marking;

export async function withMarkings(
  project: Project,
  histories: readonly History[],
  head: string,
): Promise<MarkedHistory[]> {
  const markers = await project.workTree.read(histories.map(({ pkg }) => pkg.paths.marker));
  const walks = new Map<string, Promise<string[]>>();
  const commitsIn = (range: string): Promise<string[]> =>
    remembered(walks, range, () => project.git.records(['rev-list', range, '--']));
  return Promise.all(
    histories.map(async (history) => {
      const { pkg, release, commits } = history;
      const file = pkg.paths.marker;
      const bytes = markers.get(file);
      const written = bytes && /^\s*([0-9a-f]{7,64})\s*$/.exec(decodeText(bytes, file).toLowerCase())?.[1];
      let covered = new Set<string>();
      if (written && release && commits.length > 0) {
        // A marker from before the release, or one whose commit a rebase took away, covers nothing.
        const marked = (await commitsIn(`${release.commit}..${head}`)).find((hash) => hash.startsWith(written));
        if (marked) covered = new Set(await commitsIn(`${release.commit}..${marked}`));
      }
      const isQuiet = (commit: PackageCommit): boolean => covered.has(commit.hash) || onlyMarks(history, commit);
      return { ...history, covered, isSilenced: release?.version === pkg.version && commits.every(isQuiet) };
    }),
  );
}

/** The commit to put in the marker: the newest, or `head` when parallel branches leave none that covers the rest. */
export async function commitToMark(git: Git, { commits }: History, head: string): Promise<string> {
  const hashes = commits.map(({ hash }) => hash);
  const tips = hashes.length > 1 ? await git.records(['merge-base', '--independent', ...hashes]) : hashes;
  return tips.length === 1 && tips[0] ? tips[0] : head;
}

// Committing the marker must not count as the later commit that ends the silence.
function onlyMarks({ pkg }: History, { own }: PackageCommit): boolean {
  const marker = pkg.paths.marker;
  const companions = [marker, ...pagesOf(pkg)];
  return own.some((file) => file.path === marker) && own.every((file) => companions.includes(file.path));
}
