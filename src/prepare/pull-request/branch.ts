import type { Git } from '../../git/git.js';
import { unique } from '../../support/collections.js';
import { StepError } from '../../support/errors.js';
import { hashOf } from '../../support/files.js';
import { failureText } from '../../support/process.js';
import type { Workshop } from './workshop.js';

export const SEAL_LABEL = 'Prepared-by: wavecut';
const SEAL = new RegExp(String.raw`\n\n${SEAL_LABEL} (\w+)\s*$`);

interface BranchCommit {
  hash: string;
  /** Less its seal. */
  message: string;
  /** It was ours once, though someone may have amended or rebased it. */
  hasSeal: boolean;
  /** It is as we made it, and so can be made again. */
  isOurs: boolean;
}

/** What the release branch has that its base lacks. */
export interface BranchWork {
  /** Newest first. */
  commits: BranchCommit[];
  /** The commit to go on from, so that all that people pushed stays. None where they pushed nothing. */
  kept?: string;
  /** The commit up to which the entries there were written. */
  preparedUpTo?: string;
  /** The files that people changed. */
  touched: string[];
}

/** The seal covers the content, so a commit that someone amended is theirs. */
export function sealed(message: string, tree: string): string {
  return `${message}\n\n${SEAL_LABEL} ${hashOf(`${tree}\n${message}`).slice(0, 16)}\n`;
}

/** `merged` are the commits whose history is in the base, be it only as a squashed or rebased copy. */
export async function readBranch(git: Git, tip: string | undefined, merged: readonly string[]): Promise<BranchWork> {
  if (tip === undefined) return { commits: [], touched: [] };
  const range = ['--topo-order', '--ignore-missing', tip, '--not', ...merged];
  const records = await git.records(['log', '-z', '--format=%H %T %B', ...range]);
  const commits = records.map((record): BranchCommit => {
    const [, hash = '', tree = '', whole = ''] = /^(\w+) (\w+) ([^]*)$/.exec(record) ?? [];
    const message = whole.replace(SEAL, '');
    return { hash, message, hasSeal: message !== whole, isOurs: sealed(message, tree) === whole };
  });
  const last = commits.findIndex(({ isOurs }) => !isOurs);
  if (last === -1) return { commits, touched: [] };
  const input = commits.flatMap(({ hash, isOurs }) => (isOurs ? [] : `${hash}\n`)).join('');
  const files = ['diff-tree', '--stdin', '-z', '-r', '-c', '--root', '--name-only', '--no-commit-id', '--no-renames'];
  return {
    commits,
    kept: commits[last]?.hash,
    preparedUpTo: commits.slice(last).find(({ hasSeal, message }) => hasSeal && !message.startsWith('Merge '))?.hash,
    touched: unique(await git.records(files, { input })),
  };
}

/**
 * Brings the base into what people pushed. Where it clashes only with our own edits, the file is taken from `fresh`,
 * the base prepared anew. Gives the merge, or else the files in which it clashes with theirs.
 */
export async function mergeBase(
  workshop: Workshop,
  { kept, touched }: { kept: string; touched: readonly string[] },
  base: { name: string; commit: string },
  fresh: string,
): Promise<{ commit: string } | { clashes: string[] }> {
  const { git } = workshop;
  if (await git.isAncestor(base.commit, kept)) return { commit: kept };
  await workshop.checkOut(kept);
  const plain = ['-c', 'rerere.enabled=false', 'merge', '--no-commit', '--no-ff', '--no-verify-signatures'];
  const merging = await git.attempt([...plain, base.commit]);
  const unmerged = unique(await git.records(['diff', '-z', '--name-only', '--diff-filter=U']));
  if (!merging.ok && unmerged.length === 0) {
    throw new StepError('git-failed', `${base.name} could not be merged:\n${failureText(merging)}`);
  }
  // A file that the base has moved is unmerged under its new name, with people's edits in it.
  const moves = await git.records(['diff', '-z', '--name-status', '-M', '--diff-filter=R', `${kept}...${base.commit}`]);
  const moved = moves.filter((_, at) => at % 3 === 2 && touched.includes(moves[at - 1] ?? ''));
  const clashes = unmerged.filter((file) => touched.includes(file) || moved.includes(file));
  if (clashes.length > 0) return { clashes };
  if (unmerged.length > 0) await git.bytes(['--literal-pathspecs', 'reset', '--quiet', fresh, '--', ...unmerged]);
  const tree = await git.text(['write-tree']);
  return { commit: await workshop.commit(tree, [kept, base.commit], sealed(`Merge ${base.name}`, tree)) };
}
