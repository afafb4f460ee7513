import { count, listOf } from '../../support/words.js';
import { closingTime, utcMoment } from '../mail/closing.js';
import { namedProviders } from './counting/count.js';
import type { Letter } from './inbox/letter.js';
import type { Slate } from './counting/slate.js';
import type { Thread } from './inbox/threads.js';
import { hasVoted, lowest, nameOf, type Voter, type Voters } from './counting/voters.js';

export function aboutVoters(voters: Voters, { names }: Slate): string[] {
  const those = (test: (voter: Voter) => boolean): string =>
    listOf(voters.all.filter((voter) => hasVoted(voter) && test(voter)).map(nameOf));
  const byName = those((voter) => voters.basisOf(voter) === 'roster-name');
  const claimants = those((voter) => voters.basisOf(voter) === 'not-on-roster' && voter.claim === true);
  const objectors = those(({ ballot }) => lowest(ballot) === -1);

  const warnings: string[] = [];
  if (!voters.roster) {
    warnings.push("there is no roster, so who binds goes by the voters' own word; pass --pmc FILE, or set vote.pmc");
  }
  if (byName) {
    const fix = 'anyone can write under a name, so check the addresses and add them to the roster';
    warnings.push(`only the sender's name makes a vote binding for ${byName}; ${fix}`);
  }
  if (claimants) warnings.push(`the roster lacks ${claimants}, who said binding`);
  if (objectors) warnings.push(`read the reasons of ${objectors}, who voted -1`);
  if (!names.areKnown && namedProviders(voters).length > 0) {
    warnings.push('providers are named as the voters wrote them; count in the repository to have the names checked');
  }
  return warnings;
}

export function aboutThread({ mails }: Thread, opening: Letter | undefined, usualHours: number): string[] {
  if (!opening) {
    return ["the mail that opened the vote is not here, so votes may be missing; name that month's mbox too"];
  }
  const started = mails[0]?.mail.date;
  const hours = Number(/\b(\d{1,4}) hours?\b/.exec(opening.text)?.[1] ?? usualHours);
  const closes = started && closingTime(started, hours);
  return closes && closes > new Date() ? [`the vote's ${count(hours, 'hour')} last until ${utcMoment(closes)}`] : [];
}
