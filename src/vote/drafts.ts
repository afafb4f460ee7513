import path from 'node:path';
import type { Config } from '../config/schema.js';
import type { Project } from '../packages/project.js';
import { Tags } from '../packages/tags/tags.js';
import type { TaggedWave, WaveMember } from '../packages/tags/wave.js';
import { writeAtomically } from '../support/files.js';
import type { Ui } from '../support/ui.js';
import { withoutCredentials } from '../support/urls.js';
import { asMarkdown, issueContent } from './issue/content.js';
import { subjectOf } from './issue/subject.js';
import { announcementMails } from './mail/announce.js';
import { cancellationMail, type Dropped } from './mail/cancel.js';
import { utcMoment } from './mail/closing.js';
import { writeMails } from './mail/compose.js';
import { senderOf } from './mail/sender.js';
import { voteMail } from './mail/vote.js';

/** A team that names no list to vote on gets no drafts. */
export function hasVote(config: Config): boolean {
  return config.vote.list !== undefined;
}

/** Writes the testing issue, from git alone, and the vote mail. Returns the paths. */
export async function writeVoteDrafts(
  project: Project,
  wave: TaggedWave,
  { out, hours }: { out: string; hours?: number },
  ui: Ui,
): Promise<string[]> {
  const issue = await issueContent(project, subjectOf(wave), { tags: await Tags.read(project) }, ui);
  const mail = await voteMail({ project, wave, from: await senderOf(project) }, { hours });
  const issueFile = path.resolve(out, 'issue.md');
  writeAtomically(issueFile, asMarkdown(issue));
  ui.info(`The vote mail closes the vote on ${utcMoment(mail.closes)}; to send it later, run wavecut vote mail vote.`);
  return [issueFile, ...writeMails([mail], out)];
}

/** Writes the announcement of the members that went out, and its variant for a general list. Returns the paths. */
export async function writeAnnouncementDrafts(
  project: Project,
  wave: TaggedWave,
  { out, released }: { out: string; released: readonly WaveMember[] },
  ui: Ui,
): Promise<string[]> {
  return writeMails(await announcementMails({ project, wave, from: await senderOf(project) }, released, ui), out);
}

export async function writeCancellationDraft(
  project: Project,
  wave: TaggedWave,
  dropped: Dropped,
  out: string,
): Promise<string[]> {
  return writeMails([await cancellationMail({ project, wave, from: await senderOf(project) }, dropped)], out);
}

declare module '../packages/preset.js' {
  interface Preset {
    stepsAfter?(released: readonly WaveMember[]): string[];
  }
}

/** What is left for a person to do after a release, one step to a line. */
export function manualSteps({ config, preset }: Project, released: readonly WaveMember[]): string[] {
  const { vote, github } = config;
  const steps = preset?.stepsAfter?.(released) ?? [];
  if (hasVote(config)) {
    steps.push(`Send the announcement as plain text${vote.announceGeneral ? `, also to ${vote.announceGeneral}` : ''}`);
    if (github.repository) steps.push('Thank the testers and close the testing issue: wavecut vote issue --close');
  }
  const place = vote.securityPage ? `: ${vote.securityPage}` : '';
  steps.push(`Publish an advisory for each security issue that this release fixes${place}`);
  if (vote.reportPage) steps.push(`Enter the release for the board report: ${vote.reportPage}`);
  for (const { pkg } of released) {
    if (pkg.state !== 'removed') continue;
    steps.push(`Delete ${pkg.id}, which has had its last release: wavecut providers remove ${pkg.id}`);
  }
  return steps.map(withoutCredentials);
}
