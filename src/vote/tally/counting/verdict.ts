import { unique } from '../../../support/collections.js';
import { listOf } from '../../../support/words.js';
import { valueFor } from '../ballot.js';
import { namedProviders, outcomeOf, type Outcome } from './count.js';
import type { Slate } from './slate.js';
import type { Thread } from '../inbox/threads.js';
import { nameOf, type Voter, type Voters } from './voters.js';

export interface Verdict {
  passed: boolean;
  reason: string;
  /** For the providers that no vote names. */
  general: Outcome;
  providers: ({ id: string } & Outcome)[];
  excluded: { id: string; reason: string }[];
}

/** A vote has passed when it is not cancelled, something may be released, and nothing unclear could change what. */
export function verdictOf(
  thread: Thread,
  voters: Voters,
  { members, isCancelled }: Slate,
  chosen: ReadonlyMap<string, string>,
  quorum: number,
): Verdict {
  const general = outcomeOf(voters, quorum);
  const ids = members ?? unique([...namedProviders(voters), ...chosen.keys()]).sort();
  const providers = ids.map((id) => ({ id, ...outcomeOf(voters, quorum, id) }));
  const excluded = providers.flatMap((outcome) => {
    const reason = chosen.get(outcome.id) ?? (outcome.passed ? undefined : failureOf(voters, outcome, quorum));
    return reason === undefined ? [] : [{ id: outcome.id, reason }];
  });
  const verdict = (passed: boolean, reason: string): Verdict => ({ passed, reason, general, providers, excluded });

  const cancelled = isCancelled ? 'the wave was cancelled' : cancellation(thread, voters);
  if (cancelled !== undefined) return verdict(false, cancelled);
  const kept = providers.filter(({ id }) => !chosen.has(id));
  if (kept.some(({ undecided }) => undecided) || (!members && general.undecided)) {
    return verdict(false, 'the outcome depends on what is unclear');
  }
  const unheard = voters.all.find(({ mayCancel }) => mayCancel !== undefined);
  if (unheard && (general.passed || kept.some(({ passed }) => passed))) {
    const fix = 'if the vote stands, give their own vote, or none, with --decide';
    return verdict(false, `what ${nameOf(unheard)} wrote after the last binding +1 is unclear; ${fix}`);
  }
  // With no list of the wave's providers, those that no vote names cannot be left out by name.
  if (members ? kept.some(({ passed }) => passed) : general.passed) {
    return verdict(true, general.passed ? score(general) : 'only for the providers that votes name');
  }
  return verdict(false, general.passed ? 'every provider is left out' : shortfall(general, quorum));
}

function cancellation({ mails }: Thread, voters: Voters): string | undefined {
  if (mails.some(({ role }) => role === 'cancellation')) return 'the vote was cancelled';
  const mayCancel = (voter: Voter): boolean =>
    mails[0]?.role !== 'opening' || voter === voters.all[0] || voters.binds(voter);
  const canceller = voters.all.find((voter) => voter.cancels !== undefined && mayCancel(voter));
  return canceller && `${nameOf(canceller)} seems to have cancelled the vote; if not, give their vote with --decide`;
}

function score({ binding }: Outcome): string {
  return `${binding.plus} binding +1 and ${binding.minus} binding -1`;
}

function shortfall(outcome: Outcome, quorum: number): string {
  const need = outcome.binding.plus < quorum ? `${quorum} binding +1` : 'more +1 than -1';
  return `it has ${score(outcome)}, and needs ${need}`;
}

function failureOf(voters: Voters, outcome: Outcome & { id: string }, quorum: number): string {
  const against = voters.all.filter(({ ballot }) => valueFor(ballot, outcome.id) === -1).map(nameOf);
  return shortfall(outcome, quorum) + (against.length > 0 ? `; ${listOf(against)} voted -1` : '');
}
