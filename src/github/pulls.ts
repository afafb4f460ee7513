import type { GitHub } from './github.js';

export interface Pull {
  number: number;
  html_url: string;
  state: string;
  title: string;
  body?: string | null;
  merged_at?: string | null;
  /** Once merged: the merge, the squashed commit or the last rebased one. */
  merge_commit_sha?: string | null;
  head: { ref: string; sha: string };
}

export interface Pulls {
  open?: Pull;
  /** The newest that was merged. */
  merged?: Pull;
  /** The newest of all, if it was closed with no merge. */
  declined?: Pull;
}

/** The pull requests from one of the repository's own branches into another. */
export async function findPulls(github: GitHub, branch: string, base: string): Promise<Pulls> {
  const head = `${github.repository.replace(/\/.*/, '')}:${branch}`;
  const own: Pull[] = [];
  for await (const pull of github.list<Pull>('pulls', {
    state: 'all',
    head,
    base,
    sort: 'created',
    direction: 'desc',
  })) {
    if (pull.head.ref === branch) own.push(pull);
  }
  const [newest] = own;
  return {
    open: own.find(({ state }) => state === 'open'),
    merged: own.find(({ merged_at }) => merged_at),
    declined: newest?.state === 'closed' && !newest.merged_at ? newest : undefined,
  };
}
