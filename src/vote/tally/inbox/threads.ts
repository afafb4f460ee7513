import { isoDate } from '../../../support/dates.js';
import { InputError } from '../../../support/errors.js';
import { count } from '../../../support/words.js';
import type { RawMail } from './mailbox.js';

/** `aside` is a mail that is in the thread under another subject, or is forwarded into it. */
export type Role = 'opening' | 'reply' | 'aside' | 'result' | 'cancellation';

export interface Thread {
  subject: string;
  isVote: boolean;
  mails: { mail: RawMail; role: Role }[];
}

interface Subject {
  /** The same for all mails of a thread, whatever mail programs and lists have added. */
  key: string;
  isVote: boolean;
  isReply: boolean;
  isForward: boolean;
  ending?: 'result' | 'cancellation';
}

const PREFIX = /^(?:(re|aw|antw|sv|vs|odp|res?|r|回复|答复|回覆)|(fwd?|wg|tr|rv|转发))(?:\[\d+\])? ?[:：] ?/i;
const LEADING_TAG = /^(?:\[[^\]]*\]|(?:vote|result|cancell?ed):) ?/i;
const MOST_LISTED = 40;

/** Mails that answer each other belong together, and so do those with one subject, until the vote is called anew. */
export function threadsOf(mails: readonly RawMail[]): Thread[] {
  const threads: Thread[] = [];
  const byKey = new Map<string, Thread>();
  const byId = new Map<string, { thread: Thread; key: string }>();
  for (const mail of mails) {
    const subject = parseSubject(mail.subject);
    const parent = mail.answers.map((id) => byId.get(id)).find((found) => found !== undefined);
    const namesake = byKey.get(subject.key);
    const isFresh = !subject.isReply && !subject.isForward && subject.ending === undefined;
    let home = parent?.key === subject.key ? parent : namesake ? { thread: namesake, key: subject.key } : parent;
    if (isFresh && (home?.key === subject.key ? callsAnew(mail, home.thread) : subject.isVote)) home = undefined;

    const isFirst = !home;
    if (!home) {
      home = {
        thread: { subject: withoutPrefixes(mail.subject), isVote: subject.isVote, mails: [] },
        key: subject.key,
      };
      threads.push(home.thread);
      byKey.set(subject.key, home.thread);
    }
    const isAside = subject.isForward || home.key !== subject.key || subject.ending !== undefined;
    const ending = subject.isReply && subject.ending === 'result' && hasEnded(home.thread) ? undefined : subject.ending;
    home.thread.mails.push({ mail, role: ending ?? (isFirst && isFresh ? 'opening' : isAside ? 'aside' : 'reply') });
    if (mail.messageId !== undefined) byId.set(mail.messageId, home);
  }
  return threads;
}

/** The one thread that is meant; otherwise an error that lists them. */
export function pickThread(threads: readonly Thread[], pick: { subject?: string; thread?: number }): Thread {
  const open = threads.filter(({ mails }) => mails.some(({ role }) => role === 'opening' || role === 'reply'));
  const votes = open.filter(({ isVote }) => isVote);
  const listed = votes.length > 0 ? votes : open;
  const wanted = squeezed(withoutPrefixes(pick.subject ?? ''));
  const containing = (some: readonly Thread[]): Thread[] =>
    some.filter(({ subject }) => squeezed(subject).includes(wanted));
  const partial = containing(listed).length > 0 ? containing(listed) : containing(open);
  // The whole subject of one thread may be a part of another's.
  const exact = partial.filter(({ subject }) => squeezed(subject) === wanted);
  const matches = exact.length > 0 ? exact : partial;
  const picked = pick.thread === undefined ? matches.length === 1 && matches[0] : listed[pick.thread - 1];
  if (picked) return picked;

  const isAmbiguous = pick.thread === undefined && matches.length > 1;
  const shown = (isAmbiguous ? matches : listed).slice(-MOST_LISTED);
  const problems = shown.map((thread) => {
    const date = thread.mails[0]?.mail.date;
    const facts = [...(date ? [isoDate(date)] : []), count(thread.mails.length, 'mail')].join(', ');
    const number = listed.includes(thread) ? `${listed.indexOf(thread) + 1}. ` : '';
    return { code: 'thread', message: `${number}${thread.subject || '(no subject)'} (${facts})` };
  });
  if (listed.length === 0) throw new InputError('no-thread', 'these mails only end votes; export the whole thread');
  const asked =
    pick.thread === undefined ? `with ${JSON.stringify(pick.subject)} in its subject` : `number ${pick.thread}`;
  const cause = isAmbiguous ? `${matches.length} threads could be meant` : `there is no thread ${asked}`;
  const fix = `pick one with --subject TEXT or --thread NUMBER${shown.length === MOST_LISTED ? '; the newest are' : ''}:`;
  throw new InputError(isAmbiguous ? 'several-threads' : 'no-thread', `${cause}; ${fix}`, problems);
}

/** Whether a mail with a thread's subject, and no "Re:", starts the vote again. */
function callsAnew(mail: RawMail, thread: Thread): boolean {
  const first = thread.mails[0];
  const isUnlinked = mail.messageId !== undefined && mail.answers.length === 0;
  return hasEnded(thread) || (isUnlinked && first?.role === 'opening' && first.mail.from === mail.from);
}

function hasEnded({ mails }: Thread): boolean {
  return mails.some(({ role }) => role === 'result' || role === 'cancellation');
}

function parseSubject(subject: string): Subject {
  let rest = subject.slice(0, 1000).replace(/[[(]was\b.*/i, '');
  let [isReply, isForward, tags] = [false, false, ''];
  for (let found; (found = PREFIX.exec(rest) ?? LEADING_TAG.exec(rest)); rest = rest.slice(found[0].length)) {
    if (found[1]) isReply = true;
    else if (found[2]) isForward ||= !isReply;
    else tags += found[0];
  }
  const trailing = /\[[^\]]*\]|\((?:cancell?ed|withdrawn|result)\)/gi;
  const allTags = [...(tags.match(/\[[^\]]*\]|\w+:/g) ?? []), ...(rest.match(trailing) ?? [])];
  const has = (word: RegExp): boolean => allTags.some((tag) => word.test(tag));
  const isCancelled = has(/cancel|withdraw|abort|\bfailed\b/i);
  const ending = isCancelled ? 'cancellation' : has(/\b(results?|passed)\b/i) ? 'result' : undefined;
  const isVote = (has(/\bvote\b/i) && !has(/\bdiscuss/i)) || ending !== undefined;
  // A tag with a number, such as [RC2], tells two votes apart.
  const numbered = allTags.filter((tag) => /\d/.test(tag)).join('');
  const key = `${isVote ? 'vote' : 'other'} ${squeezed(numbered + rest.replace(trailing, ''))}`;
  return { key, isVote, isReply, isForward, ending };
}

function withoutPrefixes(subject: string): string {
  let rest = subject.trim();
  while (PREFIX.test(rest)) rest = rest.replace(PREFIX, '');
  return rest;
}

// Folding a subject adds and drops spaces.
function squeezed(text: string): string {
  return text.normalize('NFC').toLowerCase().replace(/\s+/g, '');
}
