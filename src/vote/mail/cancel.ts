import { dashedId, type Package } from '../../packages/package.js';
import { candidateVersion } from '../../packages/tags/wave.js';
import { listReleases, subjectsOf } from '../wording.js';
import { compose, votingList, type MailContext } from './compose.js';
import type { Mail } from './eml.js';

export interface Dropped {
  leaving: readonly Package[];
  isWhole: boolean;
  reason?: string;
}

export async function cancellationMail(context: MailContext, { leaving, isWhole, reason }: Dropped): Promise<Mail> {
  const { project, wave } = context;
  const candidates = wave.candidates
    .filter(({ pkg }) => leaving.includes(pkg))
    .map((member) => ({ pkg: member.pkg, version: candidateVersion(member) }));
  const [first] = leaving;
  const envelope = {
    name: isWhole ? 'cancel' : `withdraw-${dashedId(first?.id ?? '')}`,
    to: votingList(project.config),
    subject: `${isWhole ? '[CANCELLED]' : 'Re: '}[VOTE] ${subjectsOf(project, wave).vote}`,
  };
  const values = { whole: isWhole, reason: reason ?? null, leaving: await listReleases(project.config, candidates) };
  return compose(context, 'cancel', envelope, values);
}
