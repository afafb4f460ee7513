import type { GitHub } from '../../github/github.js';
import type { Project } from '../../packages/project.js';
import { Tags } from '../../packages/tags/tags.js';
import { findWave, type WaveMember } from '../../packages/tags/wave.js';
import { InputError, mapInputs } from '../../support/errors.js';
import type { Ui } from '../../support/ui.js';
import { splitList } from '../../support/words.js';
import { releasedMembers } from '../released.js';
import { issueTitle, namesOf, renderPublic } from '../wording.js';
import { issueContent, type IssueContent } from './content.js';
import { markdownText } from './markdown.js';
import { closeIssue, createIssue, type Published } from './publish.js';
import { findSubject, type SubjectOptions } from './subject.js';

interface IssueRequest extends SubjectOptions {
  action: 'print' | 'create' | 'close';
  token?: string;
  offline?: boolean;
  excludedPrList?: string;
  notifyAll?: boolean;
  dryRun?: boolean;
}

export type IssueOutcome = Pick<IssueContent, 'date' | 'title' | 'body'> &
  Partial<IssueContent> & { issue?: Published };

export async function runIssue(project: Project, request: IssueRequest, ui: Ui): Promise<IssueOutcome> {
  const excludedPullRequests = mapInputs(splitList(request.excludedPrList), pullRequestNumber);
  const github = request.offline ? undefined : await connect(project, request, ui);
  const tags = await Tags.read(project);
  const isClosing = request.action === 'close';
  const date = request.date ?? (isClosing ? tags.waves()[0]?.waveDate : undefined);
  if (github && isClosing && date !== undefined) return close(project, github, tags, { ...request, date }, ui);
  if (isClosing) throw new InputError('unknown-wave', 'no wave is tagged; name the one to close with --date');

  const subject = await findSubject(project, tags, request, ui);
  const content = await issueContent(project, subject, { tags, github, excludedPullRequests }, ui);
  if (!github || request.action === 'print') return content;
  return { ...content, issue: await createIssue(github, content, request, ui) };
}

async function connect({ config }: Project, { action, token }: IssueRequest, ui: Ui): Promise<GitHub | undefined> {
  const given = token?.trim();
  if (given && (action !== 'print' || config.github.repository !== undefined)) {
    return new (await import('../../github/github.js')).GitHub(config, given, ui);
  }
  const fix = given ? 'set github.repository in the config' : 'set GITHUB_TOKEN, or pass --github-token';
  if (action !== 'print') throw new InputError('no-token', `--${action} needs a GitHub token; ${fix}`);
  ui.warn(`this is from git alone, so linked issues and most authors' GitHub names are missing; to have them, ${fix}`);
  return undefined;
}

async function close(
  project: Project,
  github: GitHub,
  tags: Tags,
  request: IssueRequest & { date: string },
  ui: Ui,
): Promise<IssueOutcome> {
  const { date } = request;
  const names = namesOf(project, date);
  const wave = await findWave(project, date, tags);
  const released = wave ? releasedMembers(wave, tags) : [];
  const ids = (members: readonly WaveMember[]): string[] => members.map(({ pkg }) => markdownText(pkg.id));
  const unreleased = wave?.candidates.filter((member) => !released.includes(member)) ?? [];
  const thanks = (testers: string[]): string =>
    renderPublic(project, 'thanks', { ...names, released: ids(released), unreleased: ids(unreleased), testers });
  const title = issueTitle(names);
  const { body, ...issue } = await closeIssue(github, { date, title }, thanks, request, ui);
  return { date, title, body, issue };
}

function pullRequestNumber(word: string): number {
  if (/^#?\d+$/.test(word)) return Number(word.replace('#', ''));
  throw new InputError('bad-number', `--excluded-pr-list has ${JSON.stringify(word)}; expected numbers, such as 12,34`);
}
