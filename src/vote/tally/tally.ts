import type { Project } from '../../packages/project.js';
import { mapInputs } from '../../support/errors.js';
import { shellLine } from '../../support/process.js';
import { withoutSealedReport } from '../../support/sealed-report.js';
import type { Ballot, Value } from './ballot.js';
import { contributionOf } from './meaning/contribution.js';
import { doubtsAbout, type Outcome } from './counting/count.js';
import { openLetter, type Letter } from './inbox/letter.js';
import { answeredLines, ownText, withoutPasted } from './inbox/own-text.js';
import { Ticks } from './inbox/ticks.js';
import type { Roster } from './counting/roster.js';
import { chosenExclusions, slateOf, type Slate } from './counting/slate.js';
import type { Thread } from './inbox/threads.js';
import { verdictOf } from './counting/verdict.js';
import { hasVoted, lowest, nameOf, Voters, type Basis, type Voter } from './counting/voters.js';
import { aboutThread, aboutVoters } from './warnings.js';

export interface CountedVote {
  name: string;
  email: string;
  /** Of a vote that is limited: the part for the providers that it does not name, or else its lowest part. */
  vote: Value;
  binding: boolean;
  basis: Basis;
  line: string;
  date: string | null;
  limited?: Ballot;
  earlier?: string[];
}

export interface Tally extends Pick<Outcome, 'passed' | 'binding' | 'nonBinding'> {
  /** Why it has passed, or has not. */
  reason: string;
  date: string | null;
  thread: { subject: string; messageId: string | null; mails: number };
  votes: CountedVote[];
  unclear: { name: string; email: string; line: string; reason: string }[];
  /** Each provider of the wave, or where those are unknown, each that a vote names. */
  providers: ({ id: string } & Omit<Outcome, 'undecided'>)[];
  excluded: { id: string; reason: string }[];
  warnings: string[];
  /** The command that releases what has passed. */
  command: string | null;
}

export interface TallyOptions {
  project?: Project;
  roster?: Roster;
  quorum: number;
  hours: number;
  date?: string;
  decide?: readonly string[];
  exclude?: readonly string[];
}

export async function tallyThread(thread: Thread, options: TallyOptions): Promise<Tally> {
  const letters = await Promise.all(thread.mails.map(({ mail }) => openLetter(mail)));
  const opening = thread.mails[0]?.role === 'opening' ? letters[0] : undefined;
  const slate = await slateOf(options.project, thread.subject, opening?.text ?? '', options.date);
  const voters = readThread(thread, letters, slate, options.roster);
  mapInputs(options.decide ?? [], (decision) => voters.decide(decision, slate.names));
  const chosen = chosenExclusions(slate, options.exclude ?? []);
  const { passed, reason, general, providers, excluded } = verdictOf(thread, voters, slate, chosen, options.quorum);
  const leftOut = excluded.map(({ id }) => id);
  const exclusions = leftOut.flatMap((id) => ['--exclude', id]);
  return {
    passed,
    reason,
    date: slate.date ?? null,
    thread: { subject: thread.subject, messageId: thread.mails[0]?.mail.messageId ?? null, mails: thread.mails.length },
    binding: general.binding,
    nonBinding: general.nonBinding,
    votes: voters.all.filter(hasVoted).map((voter) => countedVote(voters, voter)),
    unclear: voters.all.flatMap((voter) => unclearOf(voter, leftOut)),
    providers: providers.map(({ id, binding, nonBinding, ...outcome }) => ({
      id,
      passed: outcome.passed,
      binding,
      nonBinding,
    })),
    excluded: passed ? excluded : [],
    warnings: [...aboutVoters(voters, slate), ...aboutThread(thread, opening, options.hours)],
    command: passed && slate.date ? shellLine(['wavecut', 'release', '--date', slate.date, ...exclusions]) : null,
  };
}

function readThread(
  { mails }: Thread,
  letters: readonly Letter[],
  { names, candidate }: Slate,
  roster: Roster | undefined,
): Voters {
  const voters = new Voters(roster);
  const said = new Set<string>();
  const ticked = new Ticks();
  let opening = new Set<string>();
  const call = mails[0]?.role === 'opening' ? (letters[0]?.text ?? '') : '';
  letters.forEach(({ author, text }, index) => {
    const { role = 'reply', mail } = mails[index] ?? {};
    const lines = withoutPasted(ownText(withoutSealedReport(text)), opening);
    if (role === 'opening') opening = new Set(lines.own);
    const wasSaid = (line: string): boolean => line !== '' && said.has(line);
    const isManager = mails[0]?.role === 'opening' && voters.isFirst(author);
    const quoted = { ticks: ticked.add(text, mail), answered: answeredLines(text, call) };
    const setting = { role, author: author.name, names, wasSaid, isManager, candidate, ...quoted };
    voters.add(author, mail?.date, contributionOf(lines, setting));
    for (const line of lines.own) said.add(line);
  });
  return voters;
}

function countedVote(voters: Voters, voter: Voter): CountedVote {
  const { author, ballot, lines, date, earlier } = voter;
  return {
    name: nameOf(voter),
    email: author.email,
    vote: ballot.rest ?? lowest(ballot),
    binding: voters.binds(voter),
    basis: voters.basisOf(voter),
    line: lines.join(' / '),
    date: date?.toISOString() ?? null,
    ...(Object.keys(ballot.providers).length > 0 && { limited: ballot }),
    ...(earlier.length > 0 && { earlier }),
  };
}

function unclearOf(voter: Voter, leftOut: readonly string[]): Tally['unclear'] {
  const cancels =
    voter.cancels === undefined ? [] : [{ line: voter.cancels, reason: 'it speaks of cancelling the vote' }];
  const remarks = voter.remarks.filter(({ ids }) => leftOut.length === 0 || ids.some((id) => !leftOut.includes(id)));
  const last = voter.mayCancel === undefined ? [] : [{ line: voter.mayCancel, reason: 'it may call the vote off' }];
  const all = [...doubtsAbout(voter), ...last, ...remarks, ...cancels];
  const once = new Map(all.map((doubt) => [doubt.line, doubt]));
  return [...once.values()].map(({ line, reason }) => ({
    name: nameOf(voter),
    email: voter.author.email,
    line,
    reason,
  }));
}
