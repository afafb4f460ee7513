import { docsUrl } from '../../packages/links.js';
import type { WaveMember } from '../../packages/tags/wave.js';
import type { Ui } from '../../support/ui.js';
import { listReleases, subjectsOf, voteSettings } from '../wording.js';
import { compose, votingList, type MailContext } from './compose.js';
import type { Mail } from './eml.js';
import { listExcluded, type Exclusions } from './exclusions.js';

export const GENERAL_ANNOUNCEMENT = 'announce-general';

/** The mail for the project's own lists, and then the one for a general list, where one is configured. */
export async function announcementMails(
  context: MailContext,
  released: readonly WaveMember[],
  ui: Ui,
  exclusions: Exclusions = new Map(),
): Promise<Mail[]> {
  const { project, wave } = context;
  const { config } = project;
  const vote = voteSettings(project, released);
  const subject = `[ANNOUNCE] ${subjectsOf(project, wave).announce}`;
  const finals = released.map(({ pkg }) => ({ pkg, version: pkg.version }));
  const releases = (await listReleases(config, finals)).map((release) => ({
    ...release,
    docs: docsUrl(config, { packageName: release.package }, release.version) ?? null,
  }));
  const values = {
    about: vote.about ?? null,
    downloadPage: vote.downloadPage ?? null,
    docsPage: vote.docsPage ?? null,
    keys: config.dist.keys ?? null,
    released: config.dist.release ?? null,
    releases,
    excluded: listExcluded(wave, exclusions),
  };
  const to = vote.announceTo.length > 0 ? vote.announceTo : votingList(config);
  const envelope = { name: 'announce', to, cc: vote.announceCc, subject };
  const own = compose(context, 'announce', envelope, { ...values, general: false });
  if (vote.announceGeneral === undefined) return [own];

  const generalEnvelope = { name: GENERAL_ANNOUNCEMENT, to: [vote.announceGeneral], subject };
  const general = compose(context, 'announce', generalEnvelope, { ...values, general: true });
  const refusal = `${vote.announceGeneral} may refuse the announcement`;
  if (general.body.includes('dist.apache.org')) ui.warn(`${refusal}, since it links to dist.apache.org`);
  if (vote.downloadPage === undefined) ui.warn(`${refusal}, since it has no download page; set vote.downloadPage`);
  else if (!general.body.includes(vote.downloadPage)) ui.warn(`${refusal}, since its template has no downloadPage`);
  return [own, general];
}
