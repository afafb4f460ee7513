import { buffer } from 'node:stream/consumers';
import type { Project } from '../../packages/project.js';
import { Tags } from '../../packages/tags/tags.js';
import { readWave, type TaggedWave, type WaveMember } from '../../packages/tags/wave.js';
import { InputError } from '../../support/errors.js';
import { isFolder } from '../../support/files.js';
import { decodeText, readTextFile } from '../../support/text.js';
import type { Ui } from '../../support/ui.js';
import { releasedMembers } from '../released.js';
import { namesOf } from '../wording.js';
import { announcementMails, GENERAL_ANNOUNCEMENT } from './announce.js';
import { writeMails, type MailContext } from './compose.js';
import type { Mail, Sender } from './eml.js';
import { parseExclusions, without } from './exclusions.js';
import { parseTally, resultMail, type ResultOptions, type SavedTally } from './result.js';
import { senderOf } from './sender.js';
import { voteMail, type VoteOptions } from './vote.js';

export const MAIL_KINDS = ['vote', 'result', 'announce'] as const;

export interface MailRequest extends Omit<VoteOptions, 'exclusions'>, ResultOptions {
  kind: (typeof MAIL_KINDS)[number];
  date?: string;
  from?: Partial<Sender>;
  message?: string;
  /** The tally's JSON, with "-" for standard input; or the mails, to be counted with the config's roster. */
  tally?: string;
  config?: string;
  general?: boolean;
  beforeRelease?: boolean;
  /** Where the drafts of a wave go. Without it, nothing is written. */
  folderOf?: (date: string) => string;
}

interface Drafted {
  date: string;
  mail: Mail & { closes?: Date };
  files: string[];
}

/** Makes the mail that was asked for, and writes its drafts. */
export async function draftMail(project: Project, request: MailRequest, ui: Ui): Promise<Drafted> {
  const tally = request.kind === 'result' ? await readTally(project, request, ui) : undefined;
  const tags = await Tags.read(project);
  const wave = await readWave(project, request.date ?? tally?.date ?? undefined, tags);
  const context: MailContext = { project, wave, from: await senderOf(project, request.from), message: request.message };
  const exclusions = parseExclusions(project, wave, request.exclude);

  let mails: Mail[];
  if (tally) mails = [await resultMail(context, tally, request)];
  else if (request.kind === 'vote') mails = [await voteMail(context, { ...request, exclusions })];
  else {
    const members = request.beforeRelease ? wave.members : toAnnounce(wave, tags, [...exclusions.keys()]);
    mails = await announcementMails(context, without(members, exclusions), ui, exclusions);
  }
  const mail = request.general ? mails.find(({ name }) => name === GENERAL_ANNOUNCEMENT) : mails[0];
  if (!mail) throw new InputError('no-destination', '--general needs a list; set vote.announceGeneral in the config');
  if (mail.to.length === 0) ui.warn('the mail has no recipient; set vote.list in the config');
  if (!mail.from.name) ui.warn('the mail is not signed, since git does not know your name; pass --name');
  return { date: wave.date, mail, files: request.folderOf ? writeMails(mails, request.folderOf(wave.date)) : [] };
}

async function readTally(project: Project, { tally: file, date, config }: MailRequest, ui: Ui): Promise<SavedTally> {
  if (file === undefined) {
    throw new InputError('usage', 'the result mail needs --tally FILE; write one with wavecut vote tally MBOX --json');
  }
  if (file === '-') return parseTally(decodeText(await buffer(process.stdin), 'standard input'), 'standard input');
  if (!/\.(mbox|eml)$/i.test(file) && !isFolder(file)) {
    return parseTally(readTextFile(file), file);
  }
  const { runTally } = await import('../tally/run.js');
  const { day } = namesOf(project, (await readWave(project, date)).date);
  const tally = await runTally([file], { presets: project.presets, repo: project.root, config, date, subject: day });
  for (const warning of tally.warnings) ui.warn(warning);
  if (tally.unclear.length > 0) ui.warn('some mails are unclear and were not counted; wavecut vote tally shows them');
  return tally;
}

function toAnnounce(wave: TaggedWave, tags: Tags, excluded: readonly string[]): WaveMember[] {
  const released = releasedMembers(wave, tags);
  if (released.length === 0) {
    const fix = 'run wavecut release or git fetch --tags, or pass --before-release to draft the mail ahead';
    throw new InputError('not-released', `no package of the wave of ${wave.date} has its final tag; ${fix}`);
  }
  const wrong = released.find(({ pkg }) => excluded.includes(pkg.id));
  if (!wrong) return released;
  throw new InputError('released', `${wrong.pkg.id} has its final tag, so it was not left out; check --exclude`);
}
