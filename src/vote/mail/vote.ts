import type { Config } from '../../config/schema.js';
import { stagedFolders } from '../../dist/tag-folders.js';
import { isReleaseOf } from '../../packages/artifacts.js';
import { releaseOfFile, sourceTarballNames } from '../../packages/attachments.js';
import { githubUrl } from '../../packages/links.js';
import { candidateVersion } from '../../packages/tags/wave.js';
import { InputError } from '../../support/errors.js';
import { shellLine } from '../../support/process.js';
import { withoutCredentials } from '../../support/urls.js';
import { listOf } from '../../support/words.js';
import { issueTitle, listReleases, namesOf, subjectsOf, voteSettings } from '../wording.js';
import { closingTime, utcMoment } from './closing.js';
import { compose, votingList, type MailContext } from './compose.js';
import type { Mail } from './eml.js';
import { listExcluded, withdrawalsOf, without, type Exclusions } from './exclusions.js';

export interface VoteOptions {
  hours?: number;
  /** When the mail will be sent. */
  start?: Date;
  /** The testing issue's number or address. */
  issue?: string;
  /** Set when the release manager votes +1 in this mail. */
  cast?: 'binding' | 'non-binding';
  exclusions?: Exclusions;
}

export async function voteMail(context: MailContext, options: VoteOptions): Promise<Mail & { closes: Date }> {
  const { project, wave } = context;
  const { dist } = project.config;
  const vote = voteSettings(project, wave.members);
  const { hours = vote.hours, start = new Date(), exclusions = new Map(withdrawalsOf(wave)) } = options;
  if (dist.dev === undefined) {
    throw new InputError('no-destination', 'the vote mail must say where the files are; set dist.dev in the config');
  }
  const names = namesOf(project, wave.date);
  const root = withoutCredentials(dist.dev.replace(/\/+$/, ''));
  const folders = stagedFolders(project, wave.date, wave.members).map((folder) => `${root}/${folder}/`);
  const accelerated = hours < vote.hours;
  const closes = closingTime(start, hours);
  const members = without(wave.members, exclusions);
  const candidates = members.map((member) => ({ pkg: member.pkg, version: candidateVersion(member) }));
  const subject = `[${accelerated ? 'ACCELERATED ' : ''}VOTE] ${subjectsOf(project, wave).vote}`;
  const values = {
    hours,
    usualHours: vote.hours,
    accelerated,
    acceleratedPolicy: vote.acceleratedPolicy ?? null,
    closes: utcMoment(closes),
    quorum: vote.quorum,
    committee: vote.committee,
    cast: options.cast ?? null,
    staged: folders.join('\n'),
    sourceTarball:
      listOf(
        sourceTarballNames(
          project.config,
          wave.date,
          members.map(({ pkg }) => pkg),
        ),
      ) || null,
    elsewhere: [...wave.elsewhere.keys()].filter((file) => {
      const owner = releaseOfFile(project.config, file);
      return members.some(({ pkg }) => owner && isReleaseOf(owner, pkg.packageName, pkg.version));
    }),
    keys: dist.keys ?? null,
    tag: wave.tag.name,
    tagLink: githubUrl(project.config, `releases/tag/${wave.tag.name}`) ?? null,
    commit: wave.tag.commit,
    verifyCommand: shellLine(['wavecut', 'verify', folders[0] ?? root]),
    installGuide: vote.installGuide ?? null,
    pages: project.preset?.candidatePages?.(members, project.config) ?? [],
    verifyGuide: vote.verifyGuide ?? null,
    testGuide: vote.testGuide ?? null,
    issue: issueLink(project.config, issueTitle(names), options.issue) ?? null,
    candidates: await listReleases(project.config, candidates),
    excluded: listExcluded(wave, exclusions),
  };
  return { ...compose(context, 'vote', { name: 'vote', to: votingList(project.config), subject }, values), closes };
}

/** A search for the title leads to the issue even when the mail is written before it. */
function issueLink(config: Config, title: string, given: string | undefined): string | undefined {
  if (given === undefined) {
    return githubUrl(config, `issues?${new URLSearchParams({ q: `is:issue "${title}"` }).toString()}`);
  }
  if (/^https?:\/\/\S+$/.test(given)) return given;
  const link = /^#?\d+$/.test(given) && githubUrl(config, `issues/${given.replace('#', '')}`);
  if (link) return link;
  const expected = "expected the issue's address, or its number when github.repository is set";
  throw new InputError('bad-issue', `--issue is ${JSON.stringify(given)}; ${expected}`);
}
