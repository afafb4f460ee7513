import { unique } from '../../../support/collections.js';
import { valueFor, type Value } from '../ballot.js';
import type { Doubt } from '../meaning/reading.js';
import { hasVoted, lowest, type Voter, type Voters } from './voters.js';

export interface Counts {
  plus: number;
  zero: number;
  minus: number;
}

export interface Outcome {
  passed: boolean;
  binding: Counts;
  nonBinding: Counts;
  /** Whether it passes as counted, but would not if all that is unclear went against it. */
  undecided: boolean;
}

/** The outcome for one provider, or with no id for those that no vote names. */
export function outcomeOf(voters: Voters, quorum: number, id?: string): Outcome {
  const values = (binding: boolean): (Value | null)[] =>
    voters.all.filter((voter) => voters.binds(voter) === binding).map(({ ballot }) => valueFor(ballot, id));
  const passes = ({ plus, minus }: Counts): boolean => plus >= quorum && plus > minus;
  const binding = countsOf(values(true));
  const atWorst = countsOf(voters.all.map((voter) => worstValue(voters, voter, id)));
  const passed = passes(binding) && passes(atWorst);
  return { passed, binding, nonBinding: countsOf(values(false)), undecided: passes(binding) && !passed };
}

export function namedProviders(voters: Voters): string[] {
  return unique(voters.all.flatMap(({ ballot }) => Object.keys(ballot.providers))).sort();
}

/** What is unclear about a person's vote, and about whether they are who the roster means. */
export function doubtsAbout(voter: Voter): Doubt[] {
  const { match, claim, ballot, doubts, lines, isDecided } = voter;
  if (!hasVoted(voter) || isDecided) return doubts;
  const line = lines.at(-1) ?? '';
  if (match?.by === 'namesake') {
    const reason = `the roster has this name with ${match.member.addresses.join(', ')}; if it is the same person, add this address`;
    return [...doubts, { line, reason, worst: lowest(ballot) }];
  }
  if (match?.by === 'name' && claim === false) {
    const reason =
      'only the name is on the roster, and the vote says non-binding; if it is the member, add the address';
    return [...doubts, { line, reason, worst: 0 }];
  }
  return doubts;
}

function worstValue(voters: Voters, voter: Voter, id: string | undefined): Value | null {
  const value = valueFor(voter.ballot, id) ?? 0;
  if (voters.binds(voter)) {
    // What may be the same member's word from another address can take their +1 away.
    const namesakes = voters.all.filter((other) => isNamesake(other) && other.match?.member === voter.match?.member);
    const elsewhere = namesakes.flatMap((other) => [valueFor(other.ballot, id) ?? 1, ...worsts(other.doubts)]);
    return Math.min(value, ...worsts(doubtsAbout(voter)), ...elsewhere.map((one) => Math.max(one, 0))) as Value;
  }
  // A member who writes from an address that the roster lacks cannot help the release, but may stop it.
  return isNamesake(voter) ? (Math.min(0, value, ...worsts(voter.doubts)) as Value) : null;
}

function isNamesake({ match, isDecided }: Voter): boolean {
  return match?.by === 'namesake' && !isDecided;
}

function worsts(doubts: readonly Doubt[]): Value[] {
  return doubts.map(({ worst }) => worst);
}

function countsOf(values: readonly (Value | null)[]): Counts {
  const of = (wanted: Value): number => values.filter((value) => value === wanted).length;
  return { plus: of(1), zero: of(0), minus: of(-1) };
}
