import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { runTally } from '../../src/vote/tally/run.js';
import { PRESETS } from '../../src/presets/index.js';
import { scratchFolder } from '../support/repo.js';

export const SUBJECT = '[VOTE] Acme packages prepared on January 13, 2026';
export const CALL = `Please vote. It takes three binding +1 votes,
and more +1 than -1.

[ ] +1 approve
[ ] +0 no opinion
[ ] -1 disapprove

* acme-providers-amazon 1.1.0rc1
* acme-providers-google 2.0.0rc1
* acme-providers-cncf-kubernetes 3.0.1rc2
`;

let sent = 0;

const addressOf = (role) => `${role.toLowerCase().replaceAll(' ', '.')}@example.org`;
const sender = (role) => `${role} <${addressOf(role)}>`;

/** A reply, sent a minute after the last. A header that is null is left out. Characters stand for Latin-1 bytes. */
export function mail(role, body, headers = {}) {
  sent++;
  const all = {
    From: sender(role),
    To: 'dev@example.org',
    Subject: `Re: ${SUBJECT}`,
    Date: new Date(Date.UTC(2026, 0, 13, 0, sent)).toUTCString(),
    'Message-ID': `<${sent}@example.org>`,
    ...headers,
  };
  const lines = Object.entries(all).flatMap(([name, value]) => (value === null ? [] : `${name}: ${value}`));
  return `${lines.join('\n')}\n\n${body}\n`;
}

export const opening = (body = CALL, headers = {}) => mail('Release Manager', body, { Subject: SUBJECT, ...headers });

export const MEMBERS = ['First Member', 'Second Member', 'Third Member', 'Fourth Member'];
export const ROSTER = MEMBERS.map(sender).join('\n');
export const threeFor = (body = '+1') => MEMBERS.slice(0, 3).map((member) => mail(member, body));

export function saved(name, content) {
  const file = path.join(scratchFolder(), name);
  writeFileSync(file, content);
  return file;
}

export const mboxText = (mails) =>
  mails.map((one) => `From list@example.org Tue Jan 13 00:00:00 2026\n${one.replace(/^From /gm, '>From ')}\n`).join('');
export const mbox = (mails) => saved('dev.mbox', Buffer.from(mboxText(mails), 'latin1'));

/** Counts in the test's own process. `roster: null` counts with none. */
export function tally(mails, { roster = ROSTER, ...request } = {}) {
  const pmc = roster === null ? undefined : saved('pmc.txt', roster);
  return runTally(Array.isArray(mails) ? [mbox(mails)] : [mails], { pmc, presets: PRESETS, ...request });
}

export const votesOf = ({ votes }) => Object.fromEntries(votes.map(({ name, vote }) => [name, vote]));
