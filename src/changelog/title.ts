import { isVersion } from '../python/versions.js';
import { DATE } from './dates.js';

/** The words of a heading that names a version, in their order. */
export interface Title {
  /** Such as "Version ", "[" or the start of a tag's name. */
  before: string;
  /** Several, where groups of packages share the file. */
  versions: string[];
  separator: string;
  /** A closing bracket, with its link. */
  closing: string;
  after: string;
  /** Whether it cannot be a section's heading, as "Python 3.9" can. */
  isCertain: boolean;
}

/** What stands in the place of a date that is not known yet. */
export const NO_DATE_YET = new RegExp(
  [
    String.raw`\b(?:unreleased|not (?:yet )?released(?: yet)?|(?:in|under) development|upcoming|TB[AD]|to be released)\b`,
    // These say something else inside a longer title.
    String.raw`(?<=[(\[]|[-–—:] )(?:(?:work )?in progress|WIP|pending|draft|next|dev(?:elopment)?)(?=[)\]]|$)`,
    String.raw`(?<![\w?])[\dXY?_]{4}-[\dXM?_]{2}-[XD?_]{2}(?![\w?])`,
  ].join('|'),
  'i',
);

export const HTML_TAG = /<\/?[a-z]+(?:\s[^<>]*)?>/gi;

const DOTTED = String.raw`(?:\d+!)?\d+\.\d(?:[\w.+-]*\w)?`;
const FIRST_VERSION = new RegExp(String.raw`(?<=(?<![\w.])v?)${DOTTED}|(?<=^\[?(?:version |v)?)\d+(?![\w./-])`, 'i');
const NEXT_VERSION = new RegExp(String.raw`^( ?[/,&] ?v?)(${DOTTED})`);
const USUAL_WORDS = /^(?:(?:version|release) ?)?v?$/;
const LONGEST = 500;

function blanked(text: string): string {
  return ' '.repeat(text.length);
}

export function parseTitle(text: string): Title | undefined {
  if (text.length > LONGEST) return undefined;
  const found = FIRST_VERSION.exec(text.replace(HTML_TAG, blanked).replace(DATE, blanked));
  if (!found || !isVersion(found[0])) return undefined;
  const before = text.slice(0, found.index);
  const versions = [found[0]];
  let rest = text.slice(found.index + found[0].length);
  let separator = '/';
  for (let next; (next = NEXT_VERSION.exec(rest))?.[2] && isVersion(next[2]); rest = rest.slice(next[0].length)) {
    separator = next[1] ?? separator;
    versions.push(next[2]);
  }
  const closing = /^(?:\](?:\([^()\s]*\))?| <[^<>\s]*>`__?|`_(?!_)|<\/[a-z]+>|[*`)]+)/.exec(rest)?.[0] ?? '';
  const after = rest.slice(closing.length);

  const words = wordsBefore({ before });
  const isDated = DATE.test(text) || NO_DATE_YET.test(after);
  const isSentence = /^\s*[\p{L}\d]/u.test(after.replace(DATE, '-').replace(NO_DATE_YET, '-'));
  const isUsual = USUAL_WORDS.test(words);
  if (!isUsual && !isDated && (isSentence || words.split(' ').length > 4)) return undefined;
  return { before, versions, separator, closing, after, isCertain: isDated || (isUsual && !isSentence) };
}

/** Whether it has a version with a dot, perhaps a date, and no other words. */
export function isBare({ before, versions, after }: Title): boolean {
  const rest = after.replace(DATE, '').replace(NO_DATE_YET, '');
  const isOrdinary = USUAL_WORDS.test(wordsBefore({ before })) && versions.every((one) => one.includes('.'));
  return isOrdinary && !/[\p{L}\d|<]/u.test(rest);
}

export function wordsBefore({ before }: Pick<Title, 'before'>): string {
  return (
    before
      .replace(HTML_TAG, '')
      .replace(DATE, '')
      .toLowerCase()
      .match(/[\p{L}\d][^\s[(]*/gu) ?? []
  ).join(' ');
}
