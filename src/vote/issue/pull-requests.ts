import { pullRequestOf } from '../../changelog/entries.js';
import type { Git } from '../../git/git.js';
import type { GitHub } from '../../github/github.js';
import { unique } from '../../support/collections.js';
import type { Ui } from '../../support/ui.js';

export interface Person {
  name: string;
  /** Whether `name` is a person's login, and so can be mentioned. */
  isLogin: boolean;
}

interface LinkedIssue {
  number: number;
  /** Known for the issues that GitHub itself links; they may be in another repository. */
  url?: string;
  author?: Person;
}

export interface PullRequest {
  title?: string;
  author?: Person;
  issues: LinkedIssue[];
}

type Actor = { login: string; __typename?: string } | null;

interface Closing {
  pageInfo?: { hasNextPage: boolean; endCursor: string };
  nodes: ({ number: number; url: string; author: Actor } | null)[];
}

interface Found {
  title: string;
  body?: string;
  author: Actor;
  closingIssuesReferences?: Closing | null;
}

const BATCH = 100;
const LARGEST_NUMBER = 2 ** 31 - 1;
const MOST_COMMITS = 10_000;
const AUTHOR = 'author { __typename login }';
const RELATED =
  /\b(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?|relate[sd](?: to| issues?)?):? +(#\d+(?:(?:,| and)? +#\d+)*)/gi;

/** Asks GitHub, a hundred at a time. Those that it does not know are left out. */
export async function askGitHub(github: GitHub, numbers: readonly number[], ui: Ui): Promise<Map<number, PullRequest>> {
  const pulls = new Map<number, PullRequest>();
  const possible = numbers.filter((number) => number <= LARGEST_NUMBER);
  for (let start = 0; start < possible.length; start += BATCH) {
    ui.progress(`Reading pull requests: ${start} of ${possible.length}`);
    const batch = possible.slice(start, start + BATCH);
    const fields = `number title body ${AUTHOR} ${closingField('first: 10')}`;
    const answer = await github.query(batch.map((number) => pullField(number, fields)).join('\n'));
    for (const number of batch) {
      const found = answer[`pr${number}`] as Found | null | undefined;
      if (!found) continue;
      const closed = await closedIssues(github, number, found.closingIssuesReferences);
      const related = relatedIssues(found.body ?? '').filter(
        (issue) => issue !== number && !closed.some((known) => known.number === issue),
      );
      const issues = [...closed, ...related.map((issue) => ({ number: issue }))];
      pulls.set(number, { title: found.title, author: personOf(found.author), issues });
    }
  }
  return pulls;
}

/** What git knows: the author of the commit whose subject names the pull request. */
export async function askGit(git: Git, commit: string, numbers: readonly number[]): Promise<Map<number, PullRequest>> {
  const pulls = new Map<number, PullRequest>();
  if (numbers.length === 0) return pulls;
  const wanted = new Set(numbers);
  for (const record of await git.records(['log', `-n${MOST_COMMITS}`, '--format=%aN%x00%aE%x00%s', commit, '--'])) {
    const [name = '', email = '', subject = ''] = record.split('\0');
    const number = pullRequestOf(subject);
    if (number === undefined || !wanted.has(number)) continue;
    const login = /^(?:\d+\+)?([\w-]+)@users\.noreply\.github\.com$/i.exec(email)?.[1];
    pulls.set(number, { author: { name: login ?? name, isLogin: login !== undefined }, issues: [] });
  }
  return pulls;
}

function pullField(number: number, fields: string): string {
  return `pr${number}: pullRequest(number: ${number}) { ${fields} }`;
}

function closingField(page: string): string {
  return `closingIssuesReferences(${page}) { pageInfo { hasNextPage endCursor } nodes { number url ${AUTHOR} } }`;
}

async function closedIssues(github: GitHub, pull: number, page: Closing | null | undefined): Promise<LinkedIssue[]> {
  const nodes = page?.nodes ?? [];
  const issues = nodes.flatMap((node) => (node ? [{ ...node, author: personOf(node.author) }] : []));
  if (!page?.pageInfo?.hasNextPage) return issues;
  const field = closingField(`first: 100, after: ${JSON.stringify(page.pageInfo.endCursor)}`);
  const next = (await github.query(pullField(pull, field)))[`pr${pull}`] as Found | null;
  return [...issues, ...(await closedIssues(github, pull, next?.closingIssuesReferences))];
}

function relatedIssues(body: string): number[] {
  // Templates for pull requests keep their examples in comments.
  const lists = [...body.replace(/<!--.*?(?:-->|$)/gs, '').matchAll(RELATED)];
  return unique(lists.flatMap(([, list = '']) => list.match(/\d+/g) ?? []).map(Number));
}

function personOf(actor: Actor): Person | undefined {
  if (!actor) return undefined;
  return { name: actor.login, isLogin: actor.__typename !== 'Bot' && /^[\w-]+$/.test(actor.login) };
}
