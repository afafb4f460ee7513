import { count } from '../../support/words.js';
import { describeBallot } from './ballot.js';
import type { Counts } from './counting/count.js';
import type { CountedVote, Tally } from './tally.js';
import type { Basis } from './counting/voters.js';

type Table = (header: readonly string[], rows: readonly (readonly string[])[]) => string;

const BASES: Record<Basis, string> = {
  'roster-address': 'address on the roster',
  'roster-name': 'name on the roster, address unchecked',
  'other-address': 'name on the roster, with another address',
  'not-on-roster': 'not on the roster',
  'own-word': 'own word',
  'no-word': 'does not say',
};

/** The tally as a person reads it. */
export function reportOf(tally: Tally, table: Table): string {
  const { thread, votes, unclear, excluded, passed, reason, command } = tally;
  const doubts = unclear.map((one) => `  ${who(one)}: ${one.reason}\n      > ${one.line}`);
  const sections = [
    `${thread.subject} (${count(thread.mails, 'mail')})`,
    voteList(
      'Binding',
      votes.filter(({ binding }) => binding),
    ),
    voteList(
      'Not binding',
      votes.filter(({ binding }) => !binding),
    ),
    unclear.length > 0 && ['Unclear, for you to read (--decide ADDRESS=VOTE settles a vote):', ...doubts].join('\n'),
    votes.some(({ limited }) => limited) && providerTable(tally, table),
    [
      `${passed ? 'Passed' : 'Not passed'}: ${reason}.`,
      ...excluded.map((one) => `Left out: ${one.id}: ${one.reason}.`),
    ].join('\n'),
    passed &&
      (command
        ? `To release:\n  ${command}`
        : "The subject names no wave's date; pass --date to get the release command."),
  ];
  return sections.filter(Boolean).join('\n\n');
}

function voteList(title: string, votes: readonly CountedVote[]): string {
  const entries = votes.map((one) => {
    const vote = describeBallot(one.limited ?? { rest: one.vote, providers: {} });
    const earlier = one.earlier ? `; was ${one.earlier.join(', then ')}` : '';
    return `  ${vote}  ${who(one)} (${BASES[one.basis]}${earlier})\n      > ${one.line}`;
  });
  return [`${title}:${votes.length === 0 ? ' none' : ''}`, ...entries].join('\n');
}

function who({ name, email }: { name: string; email: string }): string {
  return name === email ? email : `${name} <${email}>`;
}

/** The providers that a vote names, and one row for the others. */
function providerTable({ providers, votes, binding, nonBinding }: Tally, table: Table): string {
  const named = new Set(votes.flatMap(({ limited }) => Object.keys(limited?.providers ?? {})));
  const cells = (own: Counts, others: Counts): string[] => [own.plus, own.minus, others.plus, others.minus].map(String);
  const rows = providers
    .filter(({ id }) => named.has(id))
    .map((one) => [one.id, ...cells(one.binding, one.nonBinding)]);
  const header = ['PROVIDER', 'BINDING +1', 'BINDING -1', 'OTHER +1', 'OTHER -1'];
  return table(header, [...rows, ['(the rest)', ...cells(binding, nonBinding)]]);
}
