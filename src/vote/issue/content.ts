import type { Config } from '../../config/schema.js';
import type { GitHub } from '../../github/github.js';
import { githubUrl } from '../../packages/links.js';
import type { Project } from '../../packages/project.js';
import type { Tags } from '../../packages/tags/tags.js';
import { candidateVersion } from '../../packages/tags/wave.js';
import { unitsOf } from '../../packages/units.js';
import { compareVersions } from '../../python/versions.js';
import { groupBy, unique } from '../../support/collections.js';
import { decodeText } from '../../support/text.js';
import type { Ui } from '../../support/ui.js';
import { someOf } from '../../support/words.js';
import { issueTitle, listReleases, namesOf, renderPublic, voteSettings } from '../wording.js';
import { listedChanges, type Change } from './changes.js';
import { markdownAddress, markdownText } from './markdown.js';
import { askGit, askGitHub, type Person, type PullRequest } from './pull-requests.js';
import type { IssueSubject } from './subject.js';

export interface IssueContent {
  date: string;
  title: string;
  body: string;
  labels: string[];
  providers: { id: string; version: string; pullRequests: number[] }[];
  /** The pull requests that GitHub was asked about and does not know. */
  notFound: number[];
}

interface ContentOptions {
  tags: Tags;
  excludedPullRequests?: readonly number[];
  /** Without it, nothing leaves this machine. */
  github?: GitHub;
}

export async function issueContent(
  project: Project,
  subject: IssueSubject,
  { tags, github, excludedPullRequests = [] }: ContentOptions,
  ui: Ui,
): Promise<IssueContent> {
  const { config } = project;
  const listed = await readChanges(project.config, subject, tags, ui);
  const numbersOf = (changes: readonly Change[]): number[] => changes.flatMap(({ number }) => number ?? []);
  const all = unique(numbersOf([...listed.values()].flat()));
  const strangers = excludedPullRequests.filter((number) => !all.includes(number));
  if (strangers.length > 0) ui.warn(`--excluded-pr-list has ${hashed(strangers)}, which no changelog lists`);
  const numbers = all.filter((number) => !excludedPullRequests.includes(number));

  const fromGitHub = github ? await askGitHub(github, numbers, ui) : new Map<number, PullRequest>();
  const unknown = numbers.filter((number) => !fromGitHub.has(number));
  const notFound = github ? unknown : [];
  if (notFound.length > 0) ui.warn(`GitHub has no pull request ${hashed(notFound)}; the changelog's words are used`);
  const pulls = new Map([...(await askGit(project.git, subject.commit, unknown)), ...fromGitHub]);

  const versions = subject.members.map((member) => ({ pkg: member.pkg, version: candidateVersion(member) }));
  const candidates = (await listReleases(config, versions)).map((candidate) => ({
    ...candidate,
    changes: (listed.get(candidate.id) ?? []).filter(({ number }) => number === undefined || numbers.includes(number)),
  }));
  const shown = candidates.map((candidate) => ({
    ...candidate,
    changelog: subject.members.find(({ pkg }) => pkg.id === candidate.id)?.pkg.paths.changelog,
    id: markdownText(candidate.id),
    link: linkOrNull(candidate.link),
    changes: candidate.changes.map((change) => showChange(config, change, pulls.get(change.number ?? -1))),
  }));
  const sections = groupBy(
    shown.filter(({ changes }) => changes.length > 0),
    ({ changelog }) => changelog,
  );
  const names = namesOf(project, subject.date);
  const body = renderPublic(project, 'issue', {
    ...names,
    testGuide: linkOrNull(voteSettings(project, subject.members).testGuide),
    candidates: [...sections.values()].map(([first, ...sharing]) => ({ ...first, sharing })),
    quiet: shown.filter(({ changes }) => changes.length === 0),
  });
  const providers = candidates.map(({ id, version, changes }) => ({ id, version, pullRequests: numbersOf(changes) }));
  return { date: subject.date, title: issueTitle(names), body, labels: config.vote.issueLabels, providers, notFound };
}

/** The title and the body as one document. */
export function asMarkdown({ title, body }: Pick<IssueContent, 'title' | 'body'>): string {
  return `# ${title}\n\n${body}`;
}

async function readChanges(
  config: Config,
  { tree, members }: IssueSubject,
  tags: Tags,
  ui: Ui,
): Promise<Map<string, Change[]>> {
  const files = await tree.read(members.map(({ pkg }) => pkg.paths.changelog));
  const silent: string[] = [];
  const units = unitsOf(
    config,
    members.map(({ pkg }) => pkg),
  );
  const entries = members.map(({ pkg: own }): [string, Change[]] => {
    const file = own.paths.changelog;
    // A changelog that a group shares goes by the versions of its lead.
    const pkg = units.find(({ lead }) => lead.paths.changelog === file)?.lead ?? own;
    const text = decodeText(files.get(file) ?? Buffer.alloc(0), file);
    const previous = tags.releases(pkg).find(({ version }) => compareVersions(version, pkg.version) < 0);
    const changes = listedChanges(text, file, pkg.version, previous?.version);
    if (!changes) silent.push(`${pkg.version} in ${file}`);
    return [own.id, changes ?? []];
  });
  if (silent.length > 0) {
    ui.warn(`there is no entry for ${someOf(unique(silent))}, so the issue lists no changes there`);
  }
  return new Map(entries);
}

function showChange(config: Config, { title, number }: Change, pull: PullRequest | undefined): object {
  const issues = (pull?.issues ?? []).map((issue) => {
    const [, repository] = /([^/]+\/[^/]+)\/issues\/\d+$/.exec(issue.url ?? '') ?? [];
    const isOurs = repository === undefined || repository.toLowerCase() === config.github.repository?.toLowerCase();
    return {
      name: `${isOurs ? '' : markdownText(repository)}#${issue.number}`,
      link: linkOrNull(issue.url ?? githubUrl(config, `issues/${issue.number}`)),
      author: showPerson(issue.author),
    };
  });
  return {
    title: markdownText(pull?.title ?? title),
    number: number ?? null,
    link: number === undefined ? null : linkOrNull(githubUrl(config, `pull/${number}`)),
    author: showPerson(pull?.author),
    issues,
  };
}

function showPerson(person: Person | undefined): string | null {
  if (!person) return null;
  return person.isLogin ? `@${person.name}` : markdownText(person.name);
}

function linkOrNull(address: string | null | undefined): string | null {
  return address ? markdownAddress(address) : null;
}

function hashed(numbers: readonly number[]): string {
  return someOf(numbers.map((number) => `#${number}`));
}
