import path from 'node:path';
import type { Config } from '../../config/schema.js';
import type { Project } from '../../packages/project.js';
import type { TaggedWave } from '../../packages/tags/wave.js';
import { writeAtomically } from '../../support/files.js';
import { withPlainLineEnds } from '../../support/text.js';
import { namesOf, oneLine, renderPublic } from '../wording.js';
import { asEml, asText, type Mail, type Sender } from './eml.js';

/** What all of a wave's mails are made from. */
export interface MailContext {
  project: Project;
  wave: TaggedWave;
  from: Sender;
  /** The release manager's own paragraph. */
  message?: string;
}

type Envelope = Pick<Mail, 'name' | 'to' | 'subject'> & Partial<Pick<Mail, 'cc' | 'inReplyTo'>>;

/** A template may begin with a "Subject:" line, which replaces the usual subject. */
export function compose(context: MailContext, template: string, envelope: Envelope, values: object): Mail {
  const { project, wave, from } = context;
  const message = withPlainLineEnds(context.message ?? '').replace(/(?![\t\n])\p{Cc}/gu, ' ');
  const render = (text: string | null): string =>
    renderPublic(project, template, {
      ...namesOf(project, wave.date),
      sender: from.name || null,
      message: text,
      ...values,
    });
  const text = render(message.trim() || null);
  // The message is left out of this test, so that it cannot pass for the template's subject line.
  const [line = '', subject] = (render(null).startsWith('Subject:') && /^Subject:(.*)\n+/.exec(text)) || [];
  return { cc: [], ...envelope, from, subject: oneLine(subject ?? envelope.subject), body: text.slice(line.length) };
}

export function votingList({ vote }: Config): string[] {
  return vote.list === undefined ? [] : [vote.list];
}

/** Writes each mail as .txt and as .eml, and returns the paths. */
export function writeMails(mails: readonly Mail[], out: string): string[] {
  const files = mails.flatMap((mail) => [
    { file: path.resolve(out, `${mail.name}.txt`), content: asText(mail) },
    { file: path.resolve(out, `${mail.name}.eml`), content: asEml(mail) },
  ]);
  for (const { file, content } of files) writeAtomically(file, content);
  return files.map(({ file }) => file);
}
