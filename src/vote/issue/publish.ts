import type { GitHub } from '../../github/github.js';
import { StepError } from '../../support/errors.js';
import { hashOf } from '../../support/files.js';
import type { Ui } from '../../support/ui.js';
import { count } from '../../support/words.js';
import type { IssueContent } from './content.js';
import { mentionsIn, splitMarkdown } from './markdown.js';

interface Post {
  body?: string | null;
  user?: { login: string; type?: string } | null;
}

interface Issue extends Post {
  number: number;
  title: string;
  html_url: string;
  state: string;
  pull_request?: unknown;
}

type Named = Pick<IssueContent, 'date' | 'title'>;

export interface Published {
  number: number | null;
  url: string | null;
  /** Whether this run changed something on GitHub, or would have without --dry-run. */
  changed: boolean;
}

// GitHub takes 65,536 characters; the rest is room for the marker.
const LONGEST_POST = 65_000;
// GitHub notifies no more than this many of those whom one post mentions.
const MOST_MENTIONS = 50;
const DAY_MS = 86_400_000;

/** Opens the issue unless it is there, and adds whichever of its comments are missing. */
export async function createIssue(
  github: GitHub,
  content: IssueContent,
  { dryRun, notifyAll }: { dryRun?: boolean; notifyAll?: boolean },
  ui: Ui,
): Promise<Published> {
  const parts = splitMarkdown(content.body, LONGEST_POST);
  const unheard = unnotified(parts);
  const edition = `${marker(content.date)}${hashOf(content.body).slice(0, 12)} `;
  const [body = '', ...overflow] = parts.map((part, index) => `${part}\n\n${edition}${index + 1}/${parts.length} -->`);
  const wanted = [...overflow, ...(notifyAll ? mentionComments(content.date, unheard) : [])];

  const existing = await findIssue(github, content);
  const comments = existing ? await commentsOf(github, existing) : [];
  const isSame = !existing || (existing.body ?? '').includes(edition);
  if (existing && !isSame) {
    requireWhole(existing, comments, content.date);
    ui.warn(`${existing.html_url} was opened with another text; it is left as it is, with its ticked boxes`);
  }
  const missing = isSame ? wanted.filter((text) => !withMarkerOf(text, comments)) : [];
  const published = (issue: Issue | undefined, changed: boolean): Published => ({
    number: issue?.number ?? null,
    url: issue?.html_url ?? null,
    changed,
  });
  if (existing && missing.length === 0) return published(existing, false);
  if (unheard.length > 0 && !notifyAll) {
    const cause = `GitHub notifies only ${MOST_MENTIONS} people for each post, which leaves out ${unheard.length}`;
    ui.warn(`${cause}; run this with --notify-all to mention them in comments`);
  }

  const plan = existing
    ? `add ${count(missing.length, 'comment')} to ${existing.html_url}`
    : `open "${content.title}" in ${github.repository} at ${github.api}, with ${count(missing.length, 'comment')}`;
  if (dryRun) {
    ui.info(`Would ${plan}.`);
    return published(existing, true);
  }
  await ui.confirm(`Shall wavecut ${plan}?`);
  const { title, labels } = content;
  const issue =
    existing ?? (await github.write('POST', 'issues', { title, body, labels }, () => findIssue(github, content)));
  for (const text of missing) await addComment(github, issue, text);
  return published(issue, true);
}

/** Adds the thanks unless they are there, and closes the issue unless it is closed. */
export async function closeIssue(
  github: GitHub,
  named: Named,
  thanks: (testers: string[]) => string,
  { dryRun }: { dryRun?: boolean },
  ui: Ui,
): Promise<Published & { body: string }> {
  const issue = await findIssue(github, named);
  if (!issue) {
    throw new StepError('no-issue', `${github.repository} has no issue "${named.title}"; check --date`);
  }
  const comments = await commentsOf(github, issue);
  const reports = comments.filter(({ user }) => user?.type !== 'Bot' && user?.login !== issue.user?.login);
  const body = thanks(mentionsIn(reports.flatMap(({ user }) => (user ? `@${user.login}` : [])).join(' ')));
  const result = { number: issue.number, url: issue.html_url, body, changed: issue.state !== 'closed' };
  if (!result.changed) return result;
  if (dryRun) {
    ui.info(`Would thank the testers and close ${issue.html_url}.`);
    return result;
  }
  await ui.confirm(`Thank the testers and close ${issue.html_url}?`);
  const text = `${body}\n${marker(named.date)}thanks -->`;
  if (!withMarkerOf(text, comments)) await addComment(github, issue, text);
  await github.write('PATCH', `issues/${issue.number}`, { state: 'closed', state_reason: 'completed' });
  return result;
}

/** The start of the hidden last line by which a later run knows each post, even after an edit. */
function marker(date: string): string {
  return `<!-- wavecut ${date} `;
}

function withMarkerOf(text: string, posts: readonly Post[]): Post | undefined {
  const lastLine = text.slice(text.lastIndexOf('\n') + 1);
  return posts.find(({ body }) => body?.includes(lastLine));
}

/** Reads the list, newest first, since GitHub's search lags behind what has just been opened. */
async function findIssue(github: GitHub, { date, title }: Named): Promise<Issue | undefined> {
  // An issue may be opened some days ahead of its wave's date.
  const since = new Date(Math.min(Date.parse(date.slice(0, 10)), Date.now()) - 7 * DAY_MS);
  const filter = { state: 'all', sort: 'created', direction: 'desc', since: `${since.toISOString().slice(0, 19)}Z` };
  for await (const issue of github.list<Issue>('issues', filter)) {
    if (!issue.pull_request && (issue.title === title || issue.body?.includes(marker(date)))) return issue;
  }
  return undefined;
}

async function commentsOf(github: GitHub, { number }: Issue): Promise<Post[]> {
  const comments: Post[] = [];
  for await (const comment of github.list<Post>(`issues/${number}/comments`)) comments.push(comment);
  return comments;
}

async function addComment(github: GitHub, issue: Issue, body: string): Promise<void> {
  const findDone = async (): Promise<Post | undefined> => withMarkerOf(body, await commentsOf(github, issue));
  await github.write('POST', `issues/${issue.number}/comments`, { body }, findDone);
}

/** The parts of another text would not fit the parts that are there. */
function requireWhole(issue: Issue, comments: readonly Post[], date: string): void {
  const [, edition, total] = new RegExp(`(${marker(date)}\\w+ )1/(\\d+) -->`).exec(issue.body ?? '') ?? [];
  if (edition === undefined || total === '1' || withMarkerOf(`${edition}${total ?? ''}/`, comments)) return;
  const fix = 'run the command with the flags that opened it';
  throw new StepError('issue-differs', `${issue.html_url} lacks some of its comments, and its text differs; ${fix}`);
}

function unnotified(parts: readonly string[]): string[] {
  const notified = new Set(parts.flatMap((part) => mentionsIn(part).slice(0, MOST_MENTIONS)));
  return mentionsIn(parts.join('\n')).filter((mention) => !notified.has(mention));
}

function mentionComments(date: string, mentions: readonly string[]): string[] {
  return Array.from({ length: Math.ceil(mentions.length / MOST_MENTIONS) }, (_, index) => {
    const some = mentions.slice(index * MOST_MENTIONS, (index + 1) * MOST_MENTIONS).join(' ');
    return `Please see your changes and issues above: ${some}\n\n${marker(date)}mentions ${index + 1} -->`;
  });
}
