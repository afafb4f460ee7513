import PostalMime, { addressParser, type Email } from 'postal-mime';
import { fileError, messageOf } from '../../../support/errors.js';
import { withPlainLineEnds } from '../../../support/text.js';
import { oneLine } from '../../wording.js';
import { htmlAsText } from './html.js';
import type { RawMail } from './mailbox.js';

export interface Author {
  name: string;
  email: string;
  /** Set when the list put its own address in place of the author's, and kept no trace of it. */
  isAddressHidden?: boolean;
}

/** A mail, decoded. */
export interface Letter {
  author: Author;
  text: string;
}

const VIA = /^["']?(.*?)["']? \(?via ([^()]+)\)?$/i;

export async function openLetter(mail: RawMail): Promise<Letter> {
  try {
    // An attached mail is someone else's.
    const email = await PostalMime.parse(mail.bytes(), { forceRfc822Attachments: true });
    return { author: authorOf(email), text: withPlainLineEnds(textOf(email)) };
  } catch (error) {
    const cause = `this mail cannot be read (${messageOf(error)}); export it again, or take it out`;
    throw fileError('bad-mail', mail.file, mail.line, cause);
  }
}

/** In lower case, and without the ".invalid" that lists add for senders with a strict DMARC policy. */
export function plainAddress(address: string): string {
  return oneLine(address)
    .toLowerCase()
    .replace(/(@.+\..+)\.invalid$/, '$1');
}

function textOf({ text, html }: Email): string {
  if (html === undefined) return text ?? '';
  // Beside a list's plain footer, an HTML part comes to us as text that no longer shows what is quoted.
  const hasLostQuotes = /<blockquote/i.test(html) && !/^[ \t]*>/m.test(text ?? '');
  return !text?.trim() || hasLostQuotes ? htmlAsText(html) : text;
}

function authorOf({ headers }: Email): Author {
  const mailboxes = (...keys: string[]): Author[] =>
    keys
      .flatMap((key) => headers.filter((header) => header.key === key))
      .flatMap(({ value }) => addressParser(value.replace('mailto:', ''), { flatten: true }))
      .map(({ name, address = '' }) => ({ name: oneLine(name), email: plainAddress(address) }));
  const senders = mailboxes('from');
  // An unquoted "Surname, Name <address>" reads as two senders, of which the first has no address.
  const name = senders
    .map((sender) => sender.name)
    .filter(Boolean)
    .join(', ');
  const email = senders.find((sender) => sender.email)?.email ?? '';
  const [, realName, via = ''] = VIA.exec(name.slice(0, 300)) ?? [];
  const lists = mailboxes('list-post', 'to').map((list) => list.email);
  const isList = email.split('@')[0] === via.toLowerCase() || lists.includes(email);
  if (realName === undefined || !isList) {
    return { name, email, isAddressHidden: mailboxes('list-post').some((list) => list.email === email) };
  }

  const others = (...keys: string[]): Author[] =>
    mailboxes(...keys).filter((other) => other.email.includes('@') && other.email !== email);
  const isNamed = (other: Author): boolean => other.name.toLowerCase() === realName.toLowerCase();
  const original = others('x-original-from', 'x-original-sender')[0] ?? others('reply-to', 'cc').find(isNamed);
  const [replyTo, ...more] = others('reply-to');
  const found = original ?? (more.length === 0 && !replyTo?.name ? replyTo : undefined);
  return found ? { name: realName, email: found.email } : { name: realName, email, isAddressHidden: true };
}
