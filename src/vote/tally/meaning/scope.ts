import type { Scope, Value } from '../ballot.js';
import type { ProviderNames } from './names.js';

const LEAD = String.raw`^[\s,;:.!(—–-]*`;
const UNITS = String.raw`(?:providers?|packages?|distributions?|candidates?|rcs?|ones?)`;
const FOR = String.raw`(?:(?:but )?(?:only|just) )?(?:for|on|to)(?: (?:only|just))?(?: releasing| the release of)?`;
const ALL = String.raw`(?:all|everything|every|the (?:whole )?(?:wave|release))(?: of)?(?: the| these| them)?(?: other| else)?(?: ${UNITS})?`;
const REST = String.raw`(?:(?:all )?(?:the )?(?:rest|others|remainder|(?:other|remaining) ${UNITS})|(?:everything|all) else)(?: of(?: the)? \w+)?`;
const EXCEPT = String.raw`(?:(?:but )?(?:except(?:ing)?|excluding|excl\.|apart from|aside from|other than|with the exception of)|but not|not(?= for))`;
const pattern = (source: string): RegExp => new RegExp(source, 'i');

const ALL_BUT = pattern(
  String.raw`${LEAD}(?:(?:${FOR} )?(?:${ALL}|${REST})[\s,(—–-]+(?:${EXCEPT}|but|besides|save|without|minus)|${EXCEPT})(?: for| on)?[\s:]+`,
);
const THE_REST = pattern(String.raw`${LEAD}(?:${FOR} )?${REST}(?![\w-])`);
const ONLY = pattern(
  String.raw`^[ ,;:(—–-]*(?:${FOR}|(?:but )?only)(?: the following(?: ${UNITS})?| these(?: ${UNITS})?(?=:))?[\s:]+`,
);
const THE_WHOLE = pattern(
  String.raw`^(?:me|us|now|sure|${ALL}|both|them|it|my (?:side|part|end)|(?:this|these)(?=$|[^\w ]| from| as| too)|releas(?:e|ing)(?=$|[^\w ]| (?:it|them|th|all|as|v?\d))|(?:the|this|these|that) (?!next|following)(?:\w+ )?(?:release|wave|vote|${UNITS})|(?:version |v|rc ?)?\d)(?![a-z-])`,
);
const LIMITING =
  /\b(?:except\b|exception of|exclu[ds]|apart from|aside from|other than|only for|all but|but not|as long as|minus\b|w\/o\b)/i;
const ITEM = pattern(
  String.raw`^(?:[*•-] )?(?:the )?[\x60'"*]?([a-z][\w-]*(?:\.[a-z][\w-]*)*)(?: (?!${UNITS}\b)([a-z][\w-]*))?`,
);
const AFTER_ITEM = pattern(
  String.raw`^[\x60'"*]?(?: ${UNITS}\b)?(?:(?:[ :/]+|==)v?\d[\w.]*\w)?(?: ?rc\d+)?(?: ${UNITS}\b)?`,
);
const BULLET = /^[*•-] /;
const VOTE = /(?<![\w.])[+-][01](?!\w)/;
const SEPARATOR = /^(?:,? (?:and|&|or|plus)\s+(?:for )?|\s*[,/]\s*|\n(?=[*•-] ))/i;
const CLAUSE_END =
  /^(?:$|\s*[\n,;:.!)(—–]| - | (?:only|because|which|where|as|since|due|until|from me|that|and|but|with)\b| [+-][01]\b)/i;

/** What the words around a vote limit it to, or `undefined` when a person has to tell. */
export function scopeOf(value: Value | null, after: string, names: ProviderNames): Scope | undefined {
  const sentence = firstSentence(after);
  const allBut = ALL_BUT.exec(after);
  if (allBut) return listScope('except', after.slice(allBut[0].length), names);
  const without = names.areKnown ? /^[ ,(]*(?:without|w\/o|minus) /i.exec(after) : null;
  const lessened = without && listScope('except', after.slice(without[0].length), names);
  if (lessened) return lessened;
  if (THE_REST.test(sentence)) return LIMITING.test(sentence) ? undefined : { kind: 'rest' };

  // A dash that touches a name may be a minus.
  if (/^[ ,(]* -[a-z]/i.test(after) && names.mentionedIn(sentence.replace(' -', ' ')).length > 0) return undefined;

  const only = ONLY.exec(after);
  const object = only ? after.slice(only[0].length) : after.replace(/^[ ,:(—–-]*/, '');
  // With no "for", names may only begin a remark, as in "-1, ftp and ssh both fail".
  const isBareList =
    names.areKnown &&
    /^(?: only)?(?:$|\s*[\n.!)(:—–]| - |,? [+-][01]\b| because\b)/i.test(readList(object, names)?.rest ?? '?');
  const limited = (only ?? isBareList) && listScope('only', object, names);
  if (limited) return limited;
  const mentions = names.mentionedIn(sentence).length > 0;
  if (only && !THE_WHOLE.test(object)) {
    // "-1 for the missing licence" gives a reason; "+1 for moving that" agrees with something else.
    const isReason =
      value === -1 && !mentions && /^(?:the |a |missing )?\w+ \w/.test(object) && !/^\w+ing /.test(object);
    return isReason ? { kind: 'all' } : undefined;
  }
  const isQualified =
    mentions && (only !== null || value === 1) && /\b(?:but|however|though|without)\b/i.test(sentence);
  const isNarrowed =
    only !== null && /^(?:the|all|these) [\w ]{0,30}\b(?:I|we|my|that|which|listed|below|above)\b/.test(object);
  return LIMITING.test(sentence) || isQualified || isNarrowed ? undefined : { kind: 'all' };
}

/** The scope in "amazon: +1" and "For the rest, +1". */
export function scopeBefore(before: string, names: ProviderNames): Scope | undefined {
  const words = before
    .replace(/(?: (?:I am|I'm|I vote|my vote is|it is|it's))?[\s,:—–-]*$/i, '')
    .replace(/^(?:[*•-]|and|but) /i, '');
  if (THE_REST.test(words)) return { kind: 'rest' };
  const allBut = ALL_BUT.exec(words);
  if (allBut) return listScope('except', words.slice(allBut[0].length), names);
  const hasFor = /^(?:for|on) /i.test(words);
  const list = (hasFor || names.areKnown) && readList(words.replace(/^(?:for|on) /i, ''), names);
  return list && list.rest.trim() === '' ? { kind: 'only', ids: list.ids } : undefined;
}

/** Up to the end of the sentence, or to the next vote in it. */
function firstSentence(text: string): string {
  return text.split(/[.!?](?:\s|$)|\n/, 1)[0]?.split(VOTE, 1)[0] ?? '';
}

function listScope(kind: 'only' | 'except', text: string, names: ProviderNames): Scope | undefined {
  const list = readList(text, names);
  if (!list) return undefined;
  const remainder = firstSentence(list.rest);
  const hasMore = kind === 'except' && names.mentionedIn(remainder).some((id) => !list.ids.includes(id));
  const isCutShort = laterItems(list.rest, BULLET.test(text), names).some((id) => !list.ids.includes(id));
  const isLimited = kind === 'only' && LIMITING.test(remainder);
  return hasMore || isCutShort || isLimited ? undefined : { kind, ids: list.ids };
}

/** Names that may go on with a list, behind a remark on one of its items or on lines of their own. */
function laterItems(rest: string, isBulleted: boolean, names: ProviderNames): string[] {
  const [sameLine = '', ...lines] = rest.split('\n');
  const behindRemark = /^ ?\([^()]*\)(?:,? (?:and|&|or) |, )(?:for )?(.*)/i.exec(sameLine)?.slice(1) ?? [];
  const nextVote = lines.findIndex((line) => VOTE.test(line));
  const below = VOTE.test(sameLine) ? [] : lines.slice(0, nextVote === -1 ? undefined : nextVote);
  // With no names to go by, any word would pass for one.
  const places = [...behindRemark, ...below.filter((line) => names.areKnown || (isBulleted && BULLET.test(line)))];
  return places.flatMap((place) => {
    const item = readItem(place, names);
    const hasOwnVote = item !== undefined && /^[ :—–-]*[+-][01]\b/.test(item.rest);
    return item && !hasOwnVote && CLAUSE_END.test(item.rest) ? item.id : [];
  });
}

/** Reads "amazon, google 1.2.0 and the ftp provider". A list with a name that is not known is not read at all. */
function readList(text: string, names: ProviderNames): { ids: string[]; rest: string } | undefined {
  const first = readItem(text, names);
  if (!first) return undefined;
  const separator = SEPARATOR.exec(first.rest)?.[0];
  const following = first.rest.slice(separator?.length);
  const more = separator === undefined ? undefined : readList(following, names);
  if (more) return { ids: [first.id, ...more.ids], rest: more.rest };
  const [word = '', name = ''] = /^(?:[*•-] )?(?:the )?([a-z][\w.-]*)/i.exec(following) ?? [];
  const isStrayName = separator !== undefined && word !== '' && !/^(?:thanks|cheers|please|sorry|I)\b/i.test(name);
  const isLastWord = /^(?:$|[\n,;.!)]| and\b| providers?\b)/.test(following.slice(word.replace(/\.$/, '').length));
  const isCutShort =
    separator !== undefined && names.mentionedIn(name).length > 0 && !/^\S+ ?: ?[+-][01]/.test(following);
  if ((isStrayName && isLastWord) || isCutShort) return undefined;
  return separator !== undefined || CLAUSE_END.test(first.rest) ? { ids: [first.id], rest: first.rest } : undefined;
}

function readItem(text: string, names: ProviderNames): { id: string; rest: string } | undefined {
  const [whole = '', word, second] = ITEM.exec(text) ?? [];
  if (word === undefined) return undefined;
  const ofTwo = second === undefined ? undefined : names.find(`${word} ${second}`);
  const id = ofTwo ?? names.find(word);
  const rest = text.slice(whole.length - (ofTwo === undefined && second !== undefined ? second.length + 1 : 0));
  return id === undefined ? undefined : { id, rest: rest.replace(AFTER_ITEM, '') };
}
