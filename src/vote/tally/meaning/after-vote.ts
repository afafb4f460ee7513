import { editDistance } from '../../../support/words.js';
import type { Scope } from '../ballot.js';
import type { ProviderNames } from './names.js';
import * as phrase from './phrases.js';
import { bearsOnRelease, hasTurn, isPlain, proposes } from './plain.js';

interface Setting {
  names: ProviderNames;
  author: string;
  /** Whether the vote is a ticked choice, which begins with the ballot's own words. */
  isBallot: boolean;
}

/** A slip of one letter in the word behind a vote, as in "+1 (biding)". */
export function respelled(after: string): string {
  const sorted = (word: string): string => word.split('').sort().join('');
  return after.replace(/(?<=^[ ,-]*[([]?)(?:n\w{1,3}[ -]?)?b\w{4,8}\b/i, (typed) => {
    const letters = typed.toLowerCase().replace(/[ -]/g, '');
    const isNear = (word: string): boolean => editDistance(letters, word) <= 1 || sorted(letters) === sorted(word);
    return isNear('nonbinding') ? 'non-binding' : isNear('binding') ? 'binding' : typed;
  });
}

/** Why the rest of its sentence puts a +1 in doubt, if it does. */
export function caveatIn(
  sentence: string,
  scope: Scope,
  setting: Setting,
): { reason: string; worst: 0; voids: boolean } | undefined {
  const { names } = setting;
  const remark = remarkOf(sentence, scope, setting);
  // What follows an exception gives the reason for it.
  const explains = scope.kind === 'except' && names.mentionedIn(sentence).every((id) => scope.ids.includes(id));
  if (explains || isPlain(remark, names, { isInList: scope.kind !== 'all' })) return undefined;
  const voids = bearsOnRelease(remark, names) || proposes(remark) || hasTurn(remark) || /^ ?[([]/.test(sentence);
  return { reason: 'the words after it may limit it, or agree to something else', worst: 0, voids };
}

/** What a sentence goes on to say, once it has said what the vote is for. Another vote has words of its own. */
function remarkOf(sentence: string, scope: Scope, { names, author, isBallot }: Setting): string {
  const ids = 'ids' in scope ? scope.ids : [];
  const [own = ''] = sentence.split(/(?<!your|the) (?=[+-][01]\b)/, 1);
  const choice = isBallot ? (/^[^,;(]*/.exec(own)?.[0] ?? '') : '';
  const text = names.mentionedIn(choice).length === 0 ? own.slice(choice.length) : own;
  const isPart = (word: string): boolean =>
    phrase.VOTE_WORD.test(word) ||
    author.toLowerCase().split(' ').includes(word.toLowerCase()) ||
    ids.some((id) => id === names.find(word) || id.split(/[.-]/).includes(word.toLowerCase()));
  const first = [...text.matchAll(/[\p{L}\p{N}](?:[\p{L}\p{N}'./-]*[\p{L}\p{N}])?/gu)].find(([word]) => !isPart(word));
  if (!first) return '';
  // A clause that the vote's words only begin, as in "all checks passed", is read whole.
  const start = /^.*(?:[,;:(—–]| - )/.exec(text.slice(0, first.index))?.[0].length;
  return text.slice(start ?? first.index).replace(/^ ?but /, '');
}
