import type { Statement, Value } from '../ballot.js';
import { caveatIn, respelled } from './after-vote.js';
import type { ProviderNames } from './names.js';
import * as phrase from './phrases.js';
import { scopeBefore, scopeOf } from './scope.js';

/** Something that may be a vote. */
export interface Doubt {
  line: string;
  reason: string;
  /** The least favourable thing that it could mean: -1, no vote any more (0), or nothing against the release (1). */
  worst: Value;
  /** Whether it is about the +1 on its line, which then is not counted. */
  voids?: boolean;
}

/** What one person's lines say. */
export interface Reading {
  statements: (Statement & { line: string })[];
  doubts: Doubt[];
  /** Whether they call their vote binding, if they say. */
  claim?: boolean;
}

interface ReadOptions {
  names: ProviderNames;
  /** The writer's name. */
  author: string;
  /** In the mail that calls the vote, numbers are rules unless the writer says that one is their vote. */
  isOpening?: boolean;
}

/** A number with the words around it. */
interface Site {
  number: string;
  /** From the start of its sentence. */
  before: string;
  /** To the end of its paragraph, or of the list that follows. */
  after: string;
  line: string;
  /** Whether it has its line to itself, and is not one choice of a ballot. */
  isAlone: boolean;
}

type Verdict = (Statement & { caveat?: Omit<Doubt, 'line'> }) | Omit<Doubt, 'line'> | undefined;

const REACH = 2000;
const WRAPPED_WIDTH = 60;
const SENTENCE_END = /[.!?]["')]? |\n/;
const OPEN_END =
  /(?:,|\b(?:a|an|the|my|your|and|or|but|for|of|to|is|not|than|with|except|three|more|least|need|needs|be))$/i;
const FRESH_VOTE = /^[+-][01](?:$|[,.!]| ?\(| (?:for|from me|binding|non)\b)/i;

export function readVotes(lines: readonly string[], options: ReadOptions): Reading {
  const reading: Reading = { statements: [], doubts: [] };
  const text = lines.join('\n');
  const flowed = unwrap(lines);
  let doubtfulClaim: boolean | undefined;
  for (const found of flowed.matchAll(phrase.NUMBER)) {
    const site = siteOf(text, flowed, found.index, found[0]);
    const verdict = judge(site, options);
    if (!verdict) continue;
    if ('scope' in verdict) {
      const { caveat, ...statement } = verdict;
      reading.statements.push({ ...statement, line: site.line });
      if (caveat) reading.doubts.push({ ...caveat, line: site.line });
      reading.claim = claimAt(site) ?? reading.claim;
    } else if (!options.isOpening) {
      reading.doubts.push({ ...verdict, line: site.line });
      doubtfulClaim ??= claimAt(site);
    }
  }
  if (reading.statements.length === 0) reading.claim = doubtfulClaim;
  if (!options.isOpening) reading.claim ??= claimIn(lines.find((line) => phrase.CLAIM_ALONE.test(line)) ?? '');
  return withoutContradictions(reading, options);
}

/** The sentences, less the choices of a ballot that are not ticked. */
export function sentencesOf(lines: readonly string[]): string[] {
  return unwrap(lines)
    .split(/(?<=[.!?]) |\n/)
    .filter((sentence) => sentence !== '' && !/^\W{0,2}\[[ _]*\]/.test(sentence))
    .map((sentence) => sentence.slice(0, REACH));
}

/** Joins the lines that a mail program has wrapped. Every character keeps its offset. */
function unwrap(lines: readonly string[]): string {
  const joints = lines.map((line, index) => {
    const next = lines[index + 1];
    if (next === undefined) return line;
    const isOpen = OPEN_END.test(line.slice(-12)) && !(line.endsWith(',') && FRESH_VOTE.test(next));
    const isFull = line.length >= WRAPPED_WIDTH && !/[.!?:]$/.test(line) && !FRESH_VOTE.test(next);
    const isCondition = /^(?:if|once|unless|provided|assuming|except|but|for|only) /.test(next) && line !== '';
    return line + (next !== '' && !/^(?:[*•-] |\[)/.test(next) && (isOpen || isFull || isCondition) ? ' ' : '\n');
  });
  return joints.join('');
}

function siteOf(text: string, flowed: string, start: number, number: string): Site {
  const end = start + number.length;
  const earlier = (source: string): string => source.slice(Math.max(0, start - 300), start);
  const later = flowed.slice(end, end + REACH).replace(/:\n+/g, ':\n');
  const line = (earlier(text).split('\n').at(-1) ?? '') + (text.slice(start, start + 300).split('\n', 1)[0] ?? '');
  return {
    number: number.replace(' ', ''),
    before: earlier(flowed).split(SENTENCE_END).at(-1) ?? '',
    after: respelled(later).split(/\n\n(?!except|excluding|but not|[*•-] )/i, 1)[0] ?? '',
    line,
    isAlone: /^(?: ?\([\w -]+\))?[.!]?(?:\n|$)/.test(later) && !/^\W{0,3}[+-]?[01]\b/m.test(earlier(text) + later),
  };
}

function judge(site: Site, options: ReadOptions): Verdict {
  const { number, before, after } = site;
  const amount = Number(number);
  const value: Value = amount > 0 ? 1 : amount < 0 ? -1 : 0;
  const isBare = phrase.BARE_START.test(before);
  if (!/^[+-]?[01]$/.test(number)) {
    const isEmphasis = /^[+-](?:0\.\d+|10+|2)$/.test(number) && isBare && /^(?:$|[\n!,.]| ?\(| from me)/.test(after);
    return isEmphasis ? { reason: `${number} is not +1, 0 or -1`, worst: value } : undefined;
  }
  if (phrase.EMPTY_BOX.test(before) || phrase.PHONE_NUMBER.test(after) || isInCode(before)) return undefined;
  if (phrase.TICKED_BOX.test(before)) return statementOf(value, site, options);
  if (phrase.REPLACED.test(after) || phrase.COUNTED_AFTER.test(after)) return undefined;
  if (phrase.WITHDRAWAL.test(before) && !phrase.CONDITION.test(before)) return statementOf(null, site, options);

  const saysOwn = phrase.OWN.test(before) || phrase.OWN_AFTER.test(after);
  if (!saysOwn && (phrase.COUNTED_BEFORE.test(before) || phrase.ANOTHERS.test(before))) return undefined;
  const isTagged = phrase.TAGGED.test(after);
  const isTechnical = !saysOwn && !isTagged && phrase.TECHNICAL.test(before);
  const isConclusion = phrase.CONCLUSION.test(before);
  if (isTechnical && !isConclusion && (value !== 1 || /(?:utc|gmt|[=([]) ?$/i.test(before))) return undefined;
  if (options.isOpening && !(saysOwn && /\b(?:I|me|my)\b/i.test(site.line)) && !(isBare && site.isAlone)) {
    return undefined;
  }

  const clause = before.split(/[,;—–]| - |\b(?:so|hence|therefore|thus|but)\b/i).at(-1) ?? '';
  const isAsked = /^[^.!\n,;(]*\?/.test(after);
  if (phrase.HEDGE.test(clause) || phrase.CONDITION.test(before) || isAsked) {
    const isRefusal = /n't\b|not\b|\bno\b/i.test(clause);
    return {
      reason: 'it is hedged, or speaks of a vote without casting it',
      worst: value === 1 && isRefusal ? 0 : value,
    };
  }
  const scope = isBare ? undefined : scopeBefore(before, options.names);
  const isLabelled = scope !== undefined && !isTechnical;
  // A tag makes a vote of a number at the end of a sentence, but not of one behind somebody's name.
  const endsSentence = isTagged && !/:|^\W*(?:\p{Lu}\S* ){1,3}\W*$/u.test(clause);
  if (saysOwn || isBare || isLabelled || endsSentence || (isConclusion && !(isTechnical && value !== 1))) {
    const statement = statementOf(value, site, options, saysOwn);
    if (!statement || !('scope' in statement) || statement.scope.kind !== 'all') return statement;
    if (scope) return { ...statement, scope };
    const refersBack = phrase.REFERS_BACK.test(after) && options.names.mentionedIn(before).length > 0;
    const isLimited = refersBack || phrase.LIMIT_BEFORE.test(before);
    return isLimited ? unclearScope(value) : statement;
  }
  return { reason: 'it may be a vote, or speak of one', worst: value };
}

function statementOf(value: Value | null, site: Site, { names, author }: ReadOptions, saysOwn = false): Verdict {
  const after = site.after.replace(phrase.ASIDES, '');
  const sentence = after.split(SENTENCE_END, 1)[0] ?? '';
  const worst = value === -1 ? -1 : 0;
  if (value !== -1 && phrase.CONDITION_AFTER.test(sentence)) return { reason: 'it has a condition', worst };
  if (phrase.BYGONE.test(sentence)) return { reason: 'it may be taken back', worst };
  const isReason = phrase.GOES_ON.test(sentence.replace(/^[ :–-]+/, ' ').toLowerCase());
  const named = saysOwn || isReason ? null : phrase.NAME_AFTER.exec(sentence);
  const isOwnName = named?.[1] !== undefined && author.toLowerCase().includes(named[1].toLowerCase());
  if (named && !isOwnName && names.find(named[1] ?? 'a') === undefined) {
    return { reason: "it may be somebody else's vote", worst: value ?? 0 };
  }
  const scope = scopeOf(value, after, names);
  if (!scope) return unclearScope(value);
  const isOddlyFollowed = after === site.after && /^ \p{Ll}/u.test(after) && !phrase.GOES_ON.test(after);
  if (scope.kind === 'all' && isOddlyFollowed && !saysOwn) {
    return { reason: 'the number may count something else', worst: value ?? 0 };
  }
  const isBallot = phrase.TICKED_BOX.test(site.before);
  return { value, scope, caveat: value === 1 ? caveatIn(sentence, scope, { names, author, isBallot }) : undefined };
}

function unclearScope(value: Value | null): Verdict {
  return { reason: 'it is not clear what it is a vote on', worst: value === -1 ? -1 : 0 };
}

function isInCode(before: string): boolean {
  return before.split('`').length % 2 === 0;
}

function claimAt({ before, after }: Site): boolean | undefined {
  const near = /(?:\S+ )?(?:a )?\S*binding\W*$/i.exec(before)?.[0] ?? '';
  const sentence = after.split(SENTENCE_END, 1)[0] ?? '';
  // Further on in a sentence, "binding" may be about other people's votes, so only a denial counts there.
  const tag = phrase.ASIDES.exec(after)?.[0] ?? '';
  const closing = /[(,][^(),]{0,12}binding(?:[),;.]|$)/i.exec(sentence)?.[0] ?? '';
  return claimIn(sentence) === false ? false : (claimIn(tag) ?? claimIn(closing) ?? claimIn(near));
}

function claimIn(text: string): boolean | undefined {
  const found = phrase.CLAIM.exec(text);
  return found ? found[1] === undefined : undefined;
}

/** Two votes on one thing in one mail are a copied ballot, a summary or a change of mind: a person must tell which. */
function withoutContradictions(reading: Reading, { isOpening }: ReadOptions): Reading {
  const votes = reading.statements.filter(({ value }) => value !== null);
  const subjects = ({ scope }: Statement): string[] => (scope.kind === 'only' ? scope.ids : ['']);
  const values = new Map<string, Value | null>();
  const clash = votes.find((vote) =>
    subjects(vote).some((id) => (values.get(id) ?? values.set(id, vote.value).get(id)) !== vote.value),
  );
  // Nobody casts one vote three times.
  const [, , third] = votes.filter(({ scope }) => scope.kind === 'all');
  // Each of two exceptions is a vote for what the other leaves out.
  const exceptions = votes.flatMap((vote) => (vote.scope.kind === 'except' ? { vote, ids: vote.scope.ids } : []));
  const otherException = exceptions.find(({ ids }) => ids.join() !== exceptions[0]?.ids.join())?.vote;
  const odd = clash ?? third ?? otherException;
  if (!odd) return reading;
  const worst = votes.some(({ value }) => value === -1) ? -1 : 0;
  const doubts: Doubt[] = isOpening ? [] : [{ line: odd.line, reason: 'the mail has several votes', worst }];
  return { ...reading, statements: [], doubts: [...reading.doubts, ...doubts] };
}
