import { unique } from '../../../support/collections.js';
import { InputError } from '../../../support/errors.js';
import { afterMail, describeBallot, EMPTY_BALLOT, type Ballot, type Value } from '../ballot.js';
import type { Contribution, Remark } from '../meaning/contribution.js';
import type { Author } from '../inbox/letter.js';
import type { ProviderNames } from '../meaning/names.js';
import { readVotes, type Doubt } from '../meaning/reading.js';
import { nameKey, type Match, type Member, type Roster } from './roster.js';

/** What a vote's binding, or not, rests on. */
export type Basis = 'roster-address' | 'roster-name' | 'other-address' | 'not-on-roster' | 'own-word' | 'no-word';

export interface Voter {
  author: Author;
  match: Match;
  ballot: Ballot;
  /** The lines that the ballot came from. */
  lines: string[];
  date?: Date;
  claim?: boolean;
  /** What they voted before they changed it. */
  earlier: string[];
  doubts: Doubt[];
  remarks: Remark[];
  cancels?: string;
  /** The release manager's words that are not understood, while no binding +1 has followed them. */
  mayCancel?: string;
  /** Whether --decide gave the vote. */
  isDecided?: boolean;
}

/** Each person who wrote in a thread, with their vote as it stands. */
export class Voters {
  /** In the order in which they first wrote. */
  readonly all: Voter[] = [];
  private readonly byIdentity = new Map<Member | string, Voter>();
  private readonly byAddress = new Map<string, Voter>();

  constructor(readonly roster: Roster | undefined) {}

  add(author: Author, date: Date | undefined, contribution: Contribution): void {
    const { doubts, remarks, claim, cancels, mayCancel } = contribution;
    const statements = contribution.statements.filter(
      ({ line, value }) => value !== 1 || !doubts.some((doubt) => doubt.voids && doubt.line === line),
    );
    const voter = this.voterOf(author);
    const hadVoted = hasVoted(voter);
    if (statements.length > 0) {
      const before = voter.ballot;
      const isWhole = statements.some(({ scope }) => scope.kind === 'all');
      voter.ballot = afterMail(before, statements);
      voter.lines = unique([...(isWhole ? [] : voter.lines), ...statements.map(({ line }) => line)]);
      if (isWhole) voter.doubts = [];
      if (hadVoted && describeBallot(before) !== describeBallot(voter.ballot)) {
        voter.earlier.push(describeBallot(before));
        // Only the roster can tell that two addresses are one person's.
        if (author.email !== voter.author.email && voter.match?.by !== 'address') {
          const reason = `it changes a vote that came from another address, ${voter.author.email}`;
          voter.doubts.push({ line: voter.lines.at(-1) ?? '', reason, worst: lowest(before) });
        }
      }
      Object.assign(voter, { author, date });
    }
    // A passing mention of +1 adds nothing to a vote in the same mail.
    voter.doubts.push(...doubts.filter(({ worst }) => worst < 1 || statements.length === 0));
    voter.remarks.push(...remarks);
    voter.cancels ??= cancels;
    // A "binding" in an unclear mail may have been about somebody else, so it does not strengthen a later +1.
    if (!hadVoted && statements.length > 0 && voter.claim && lowest(voter.ballot) === 1) voter.claim = undefined;
    if (statements.length > 0 || (doubts.length > 0 && !hadVoted) || claim === false) {
      voter.claim = claim ?? voter.claim;
    }
    // Members would not go on voting after a cancellation.
    const [manager] = this.all;
    if (manager && this.binds(voter) && statements.some(({ value }) => value === 1)) manager.mayCancel = undefined;
    voter.mayCancel ??= mayCancel;
  }

  /** Takes a person's word for what somebody voted: `WHO=VOTE`, where VOTE may also be `none`. */
  decide(decision: string, names: ProviderNames): void {
    const refuse = (problem: string): InputError =>
      new InputError('bad-decision', `--decide is ${JSON.stringify(decision)}; ${problem}`);
    const [, who, vote] = /^(.+)=([^=]+)$/.exec(decision)?.map((part) => part.trim()) ?? [];
    if (!who || !vote) throw refuse('expected WHO=VOTE, such as voter@example.org=+1');
    const named = this.all.filter(({ author }) => nameKey(author.name) === nameKey(who));
    const voter = this.byAddress.get(who.toLowerCase()) ?? (named.length === 1 ? named[0] : undefined);
    if (!voter) throw refuse(named.length > 1 ? 'several have that name, so give the address' : `${who} did not write`);
    const { statements, doubts, claim } = readVotes([vote.replace(/^1\b/, '+1')], { names, author: who });
    if (doubts.length > 0 || (statements.length === 0 && vote.toLowerCase() !== 'none')) {
      throw refuse('expected +1, 0, -1 or none after the "=", or a vote such as "+1 for all but client"');
    }
    const ballot = afterMail(EMPTY_BALLOT, statements);
    const settled = { doubts: [], remarks: [], cancels: undefined, mayCancel: undefined, isDecided: true };
    Object.assign(voter, { ...settled, ballot, lines: [`--decide ${decision}`], claim: claim ?? voter.claim });
  }

  basisOf({ match, claim }: Voter): Basis {
    if (!this.roster) return claim === undefined ? 'no-word' : 'own-word';
    if (!match) return 'not-on-roster';
    return ({ address: 'roster-address', name: 'roster-name', namesake: 'other-address' } as const)[match.by];
  }

  binds(voter: Voter): boolean {
    return this.roster ? voter.match !== undefined && voter.match.by !== 'namesake' : voter.claim === true;
  }

  /** Whether this is who wrote first. */
  isFirst(author: Author): boolean {
    return this.voterOf(author) === this.all[0];
  }

  private voterOf(author: Author): Voter {
    const match = this.roster?.match(author);
    const address = author.isAddressHidden || author.email === '' ? undefined : author.email;
    const isMember = match !== undefined && match.by !== 'namesake';
    const identity = isMember ? match.member : nameKey(author.name) || author.email;
    const sameAddress = address === undefined ? undefined : this.byAddress.get(address);
    const fresh = { author, match, ballot: EMPTY_BALLOT, lines: [], earlier: [], doubts: [], remarks: [] };
    const voter: Voter = sameAddress ?? this.byIdentity.get(identity) ?? fresh;
    if (voter === fresh) this.all.push(voter);
    if (!this.byIdentity.has(identity)) {
      this.byIdentity.set(identity, voter);
      if (isMember) voter.match ??= match;
    }
    if (address !== undefined) this.byAddress.set(address, voter);
    return voter;
  }
}

export function nameOf({ author }: Voter): string {
  return author.name || author.email;
}

export function hasVoted({ ballot }: Voter): boolean {
  return describeBallot(ballot) !== '';
}

/** The least favourable part of a ballot. */
export function lowest({ rest, providers }: Ballot): Value {
  return Math.min(1, ...[rest, ...Object.values(providers)].flatMap((value) => value ?? [])) as Value;
}
