import { unique } from '../../../support/collections.js';
import { listOf } from '../../../support/words.js';
import type { ProviderNames } from './names.js';
import type { OwnText } from '../inbox/own-text.js';
import * as phrase from './phrases.js';
import { readVotes, sentencesOf, type Doubt, type Reading } from './reading.js';
import type { Role } from '../inbox/threads.js';

interface Setting {
  role: Role;
  author: string;
  names: ProviderNames;
  /** Whether an earlier mail of the thread has this line. */
  wasSaid: (line: string) => boolean;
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
  remarks: Remark[];
}

export function contributionOf({ own, mixed }: OwnText, { role, author, names, wasSaid }: Setting): Contribution {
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
  if (reading.statements.length === 0 && reading.doubts.length === 0) {
    const unheard = mixed.filter((line) => !wasSaid(line));
    const below = asDoubts(readVotes(unheard, options), 'it is in a signature, or in quoted text that is not marked');
    reading.doubts = [...wordsAlone(sentences), ...below.doubts];
    reading.claim ??= below.claim;
  } else if (reading.statements.length === 0) {
    reading.doubts.push(...wordsAlone(sentences).filter(({ worst }) => worst < 1));
  }
  const named = reading.statements.flatMap(({ scope }) => ('ids' in scope ? scope.ids : []));
  if (reading.statements.some(({ value }) => value === 1)) reading.doubts.push(...caveats(sentences, names, named));
  const isPlain = (one: string): boolean => !phrase.CONDITION.test(one) && !one.endsWith('?');
  const cancels = sentences.find((one) => phrase.CANCELLATION.test(one) && isPlain(one));
  return { ...reading, cancels, remarks: exclusionRemarks(sentences, names, named) };
}

function asDoubts({ statements, doubts, claim }: Reading, reason: string): Reading {
  const demoted = statements.map(({ line, value }) => ({ line, reason, worst: value ?? 0 }));
  return { statements: [], doubts: [...demoted, ...doubts], claim };
}

/** Approval or objection with no number. */
function wordsAlone(sentences: readonly string[]): Doubt[] {
  const kinds = [
    [phrase.OBJECTION, 'it reads as an objection, but has no -1', -1],
    [phrase.SECOND_THOUGHTS, 'it seems to take a vote back', 0],
    [phrase.APPROVAL, 'it reads as a vote, but has no +1', 1],
  ] as const;
  for (const [words, reason, worst] of kinds) {
    const line = sentences.find((sentence) => words.test(sentence));
    if (line !== undefined) return [{ line, reason, worst }];
  }
  return [];
}

/** Objections beside a +1, unless they are about providers that have a vote of their own in the mail. */
function caveats(sentences: readonly string[], names: ProviderNames, voted: readonly string[]): Doubt[] {
  const isCovered = (line: string): boolean =>
    voted.length > 0 && names.mentionedIn(line).every((id) => voted.includes(id));
  const line = sentences.find((sentence) => phrase.CAVEAT.test(sentence) && !isCovered(sentence));
  return line === undefined ? [] : [{ line, reason: 'it seems to limit the +1 in the same mail', worst: 0 }];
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
