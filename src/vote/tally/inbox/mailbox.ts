import { readdirSync } from 'node:fs';
import path from 'node:path';
import { decodeWords } from 'postal-mime';
import { fileError, mapInputs } from '../../../support/errors.js';
import { isFolder } from '../../../support/files.js';
import { decodeText, encodingOf, MIB, readUserFile, withPlainLineEnds } from '../../../support/text.js';
import { oneLine } from '../../wording.js';

/** A mail of which only the headers that make threads have been read. */
export interface RawMail {
  file: string;
  line: number;
  subject: string;
  /** The From header, as written. */
  from: string;
  messageId?: string;
  /** The mails that it answers, the nearest first. */
  answers: string[];
  date?: Date;
  /** The whole mail, with its headers in UTF-8. */
  bytes: () => Buffer;
}

const maxBytes = 256 * MIB;
const HEADER = /^[!-9;-~]+[ \t]*:/;
// Not every archive escapes "From " in a body, so a separator must have a time, or be a mail program's bare dash.
const SEPARATOR = /^From(?: [^\n]{0,400}\d:\d\d[^\n]{0,100}| -?[ \t]*| \S+[ \t]*)\n(?=>?[!-9;-~]+:|>From )/gm;
const ZONES: Record<string, string> = { BST: '+0100', CET: '+0100', CEST: '+0200', EET: '+0200', EEST: '+0300' };

/** Reads mboxes, .eml files and folders of them. The mails come in the order sent, each once. */
export function readMailboxes(places: readonly string[]): RawMail[] {
  const mails = mapInputs(mapInputs(places, filesAt).flat(), readMails).flat();
  const seen = new Set<string>();
  let time = 0;
  return mails
    .filter(({ messageId, from, subject, date }) => {
      const key = [messageId, from, subject, date?.getTime()].join('\n');
      return messageId === undefined || (!seen.has(key) && seen.add(key));
    })
    .map((mail) => ({ mail, time: (time = mail.date?.getTime() ?? time) }))
    .sort((a, b) => a.time - b.time)
    .map(({ mail }) => mail);
}

function filesAt(place: string): string[] {
  if (!isFolder(place)) return [place];
  const names = readdirSync(place).filter((name) => /^[^.].*\.(eml|mbox)$/i.test(name));
  if (names.length === 0) throw fileError('no-mail', place, undefined, 'holds no .eml or .mbox file; check the path');
  return names.sort(new Intl.Collator('en', { numeric: true }).compare).map((name) => path.join(place, name));
}

// Each mail declares its own character set, so the file is cut up as bytes: one Latin-1 character stands for each.
function readMails(file: string): RawMail[] {
  let bytes = readUserFile(file, { maxBytes });
  if (encodingOf(bytes) !== 'utf8') bytes = Buffer.from(decodeText(bytes, file, { lenient: true, maxBytes }));
  const text = withPlainLineEnds(bytes.toString('latin1'));
  const first = text.search(/\S/);
  if (first === -1) throw fileError('no-mail', file, undefined, 'is empty; export the mails again');

  const lineOf = lineCounter(text);
  const separators = /^From /.test(text.slice(first, first + 5)) ? [...text.matchAll(SEPARATOR)] : [];
  if (separators[0]?.index === first) {
    return separators.map((separator, index) => {
      const start = separator.index + separator[0].length;
      return parseHeaders(text.slice(start, separators[index + 1]?.index), file, lineOf(start), true);
    });
  }
  const single = HEADER.test(text.slice(first, first + 200)) && parseHeaders(text.slice(first), file, lineOf(first));
  if (single && single.from) return [single];
  const fix = text.startsWith('\x1f\x8b')
    ? 'it is compressed, so unpack it'
    : 'name an mbox, or a folder of .eml files';
  throw fileError('no-mail', file, lineOf(first), `does not begin as a mail does; ${fix}`);
}

function parseHeaders(source: string, file: string, line: number, isEscaped = false): RawMail {
  const blank = source.search(/\n(?:[ \t]*\n|$)/);
  const end = blank === -1 ? source.length : blank;
  const head = decodeText(Buffer.from(source.slice(0, end).replaceAll('\0', ''), 'latin1'), file, { lenient: true });
  const header = (name: string): string =>
    oneLine(new RegExp(`^${name}[ \\t]*:(.*(?:\\n[ \\t].*)*)`, 'im').exec(head)?.[1] ?? '');
  const ids = (name: string): string[] => header(name).match(/<[^<>]+>/g) ?? [];
  const body = (): string => {
    const text = source.slice(end).replace(/^\n[ \t]*/, '\n');
    return isEscaped ? withoutEscapes(text) : text;
  };
  return {
    file,
    line,
    subject: oneLine(decodeWords(header('subject'))),
    from: header('from'),
    messageId: ids('message-id')[0],
    answers: [...ids('in-reply-to'), ...ids('references').reverse()],
    date: parseDate(header('date')),
    bytes: () => Buffer.concat([Buffer.from(head), Buffer.from(body(), 'latin1')]),
  };
}

/** An mbox writes "From " as ">From ". Next to a quoted line, it may as well be a quote, and is left as one. */
function withoutEscapes(body: string): string {
  const lines = body.split('\n');
  const isQuote = (line = ''): boolean => /^>(?!From )/.test(line);
  const isEscape = (line: string, index: number): boolean =>
    line.startsWith('>From ') && !isQuote(lines[index - 1]) && !isQuote(lines[index + 1]);
  return lines.map((line, index) => (isEscape(line, index) ? line.slice(1) : line)).join('\n');
}

function parseDate(header: string): Date | undefined {
  const text = header.replace(/ ?\(.*\)$/, '').replace(/(?<= )[A-Z]+$/, (zone) => ZONES[zone] ?? zone);
  if (!/\d:\d\d/.test(text)) return undefined;
  // With no zone, the order of the mails must not depend on this machine's.
  const date = new Date(/([+-]\d\d:?\d\d|[A-Z])$/.test(text) ? text : `${text}${/\dT\d/.test(text) ? 'Z' : ' GMT'}`);
  return Number.isNaN(date.getTime()) ? undefined : date;
}

/** The line of each offset, for offsets that rise. */
function lineCounter(text: string): (offset: number) => number {
  let [line, next] = [1, text.indexOf('\n')];
  return (offset) => {
    for (; next !== -1 && next < offset; next = text.indexOf('\n', next + 1)) line++;
    return line;
  };
}
