import { unique } from '../../../support/collections.js';
import { listOf } from '../../../support/words.js';
import type { Statement, Value } from '../ballot.js';
import type { ProviderNames } from './names.js';
import type { OwnText } from '../inbox/own-text.js';
import * as phrase from './phrases.js';
import { reportsCheck } from './plain.js';
import { readVotes, sentencesOf, type Doubt, type Reading } from './reading.js';
import { doubtsBeside, doubtsWithoutVote, unexplained } from './unexplained.js';
import type { Role } from '../inbox/threads.js';

const CALLS_OFF = /\b(?:cancel|abort)|\bvote\b.*\bwithdrawn\b|^\W*withdrawn\b/i;
const STARTS_OVER = /\bre-?(?:spin|cut|roll)|\b(?:new|fresh|another) (?:vote|round|candidate|rc)\b|\bpostpon/i;

interface Setting {
  role: Role;
  author: string;
  names: ProviderNames;
  /** Whether an earlier mail of the thread has this line. */
  wasSaid: (line: string) => boolean;
  /** Choices that the writer ticked in a quoted ballot. */
  ticks?: readonly string[];
  /** What the mail quotes from another reply. */
  answered?: readonly string[];
  /** Whether the writer called the vote. */
  isManager?: boolean;
  /** The highest rc number in the vote. */
  candidate?: number;
}

/** A sentence about leaving providers out. It is no vote, but may change what is released. */
export interface Remark extends Omit<Doubt, 'worst'> {
  /** Empty when the providers' names are not known. */
  ids: string[];
}

/** What one mail adds to the count. */
export interface Contribution extends Reading {
  /** The sentence that seems to call the vote off. */
  cancels?: string;
  /** Words of the release manager that are not understood, and so might. */
  mayCancel?: string;
  remarks: Remark[];
}

export function contributionOf({ own, mixed }: OwnText, setting: Setting): Contribution {
  const { role, author, names, wasSaid, ticks = [], answered = [], isManager = false, candidate = Infinity } = setting;
  const nothing = { statements: [], doubts: [], remarks: [] };
  if (role === 'cancellation') return nothing;
  const options = { names, author, isOpening: role === 'opening' };
  if (role === 'opening') return { ...readVotes(own, options), remarks: [] };
  const sentences = sentencesOf(own);
  if (role === 'result') return { ...nothing, remarks: exclusionRemarks(sentences, names, []) };

  let reading = readVotes(own, options);
  if (role === 'aside') reading = asDoubts(reading, 'it is forwarded, or under another subject');
  const isSummary = sentences.some((one) => phrase.SUMMARY.test(one) && !phrase.CONDITION.test(one));
  if (isSummary && !reading.statements.some(({ line }) => /\b(?:I|me|my)\b/i.test(line))) {
    reading = { ...asDoubts(reading, 'the mail sums the vote up'), claim: undefined };
  }
  const namesLater = (line: string): boolean =>
    [...line.matchAll(/(?<![a-z])rc ?(\d+)/gi)].some(([, number]) => Number(number) > candidate);
  const approvals = reading.statements.filter(({ value }) => value === 1);
  if (approvals.some(({ line }) => namesLater(line))) {
    reading = asDoubts(reading, 'it speaks of a later candidate', 0);
  } else if (approvals.some(({ scope }) => scope.kind === 'all') && !sentences.some(reportsCheck)) {
    const isProposal = (line: string): boolean => CALLS_OFF.test(line) || STARTS_OVER.test(line) || namesLater(line);
    if (answered.some(isProposal)) reading = asDoubts(reading, 'it may agree to a quoted proposal to start over', 0);
  }

  const named = reading.statements.flatMap(({ scope }) => ('ids' in scope ? scope.ids : []));
  const remarks = exclusionRemarks(sentences, names, named);
  // It is for the release manager to leave a provider out, and to say why.
  const settled = isManager && remarks.length > 0 ? remarks.flatMap(({ ids }) => ids) : undefined;
  const open = unexplained(own, names, author, reading.statements.length > 0)
    .filter(({ line }) => !(isManager && phrase.REASSURANCE.test(line)))
    .filter(
      ({ line }) => !settled || CALLS_OFF.test(line) || names.mentionedIn(line).some((id) => !settled.includes(id)),
    );
  if (reading.statements.length > 0) reading.doubts.push(...doubtsBeside(reading, open, names));
  else {
    const unheard = reading.doubts.length === 0 ? mixed.filter((line) => !wasSaid(line)) : [];
    const below = asDoubts(readVotes(unheard, options), 'it is in a signature, or in quoted text that is not marked');
    reading.doubts.push(...doubtsWithoutVote(reading, sentences, open), ...below.doubts);
    reading.claim ??= below.claim;
  }
  const ticked = readVotes(ticks, options);
  const isCast = ({ value }: Statement): boolean => reading.statements.some((one) => one.value === value);
  if (!ticked.statements.every(isCast) || ticked.doubts.length > 0) {
    reading.doubts.push(...asDoubts(ticked, 'it is ticked in quoted text').doubts);
    reading.claim ??= ticked.claim;
  }

  const isFirm = (one: string): boolean => !phrase.CONDITION.test(one) && !one.endsWith('?');
  const managers = isManager ? open.map(({ line }) => line) : [];
  const cancels = [
    ...sentences.filter((one) => phrase.CANCELLATION.test(one)),
    ...managers.filter((one) => CALLS_OFF.test(one)),
  ].find(isFirm);
  const isVoting = reading.statements.some(({ value }) => value === 1) && reading.doubts.length === 0;
  // Who votes against their own wave has likely given it up.
  const against = reading.statements.find(({ value, scope }) => isManager && value === -1 && scope.kind === 'all');
  return { ...reading, cancels, mayCancel: against?.line ?? (isVoting ? undefined : managers[0]), remarks };
}

function asDoubts({ statements, doubts, claim }: Reading, reason: string, best: Value = 1): Reading {
  const demoted = statements.map(({ line, value }) => ({ line, reason, worst: value === 1 ? best : (value ?? 0) }));
  return { statements: [], doubts: [...demoted, ...doubts], claim };
}

function exclusionRemarks(sentences: readonly string[], names: ProviderNames, voted: readonly string[]): Remark[] {
  return sentences.flatMap((line) => {
    if (!phrase.EXCLUSION.test(line)) return [];
    const ids = unique(names.mentionedIn(line)).filter((id) => !voted.includes(id));
    const isAboutProviders = names.areKnown ? ids.length > 0 : voted.length === 0 && /\b(provider|wave)/i.test(line);
    const reason = `it speaks of leaving ${listOf(ids) || 'a provider'} out; if so, pass --exclude`;
    return isAboutProviders ? [{ line, reason, ids }] : [];
  });
}
