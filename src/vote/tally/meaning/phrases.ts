// The English that the reader of votes knows. "Before" and "after" are the words on either side of a +1, 0 or -1.
import { any, anyOf, either, pattern } from './patterns.js';

const { raw } = String;

const NOT_BINDING = '(?:non?|not|un)[ -]{0,3}(?:a )?binding';
const BINDING = either(NOT_BINDING, 'binding');
const TAG = raw`\(?${BINDING}\)?`;
const ADJECTIVE = any(
  'a an big huge strong late belated clear own definite happy hearty firm solid enthusiastic reluctant',
);
const ADJECTIVES = `(?:${ADJECTIVE} |${TAG} )*`;
const FROM_ME = `from ${any('me us my_side my_end my_part')}`;
const THIS = any('this it that');

const NOT_GLUED_BEFORE = raw`(?<![\p{L}\p{N}+=~^@#$%&\\/-]|\w[._)\]])`;
const NOT_GLUED_AFTER = raw`(?![\p{L}\p{N}%]|[.,:/]\d|\/[+-]\d|[._]\w|-(?!${BINDING})\w)`;
const SIGNED = raw`[+-]\d+(?:\.\d+)?`;
const SPACED = raw`[+-] [01](?= ?(?:$|\(|${BINDING}))`;
const BARE_ZERO = raw`(?<=^|\[x\] |vote(?: is|:)? )0(?= ?(?:$|\(?${BINDING}|from me|no opinion))`;
/** A signed number that stands alone: not in a version, a file name, a date, a time zone or a sum. */
export const NUMBER = pattern(NOT_GLUED_BEFORE + either(SIGNED, SPACED, BARE_ZERO) + NOT_GLUED_AFTER, 'gimu');

export const CLAIM = pattern(raw`(${NOT_BINDING})|\bbinding\b(?! ?\?)|\(PMC(?: member)?\)`);
export const CLAIM_ALONE = pattern(
  raw`^\W*${BINDING}\W*$|^[^+]*\(${BINDING}\)|\bmy vote is ${BINDING}|\bmy ${BINDING} vote`,
);
const BRACKETED_TAG = raw`[(\[](?:[^()\[\]\n]{0,12}[ ,/])?${BINDING}(?:[ ,]+(?:vote|PMC))?[)\]]`;
const ASIDE = either(
  BRACKETED_TAG,
  raw`\(PMC(?: member)?\)`,
  `${BINDING}(?: vote)?`,
  FROM_ME,
  any('here too also as_well again vote'),
);
/** What may stand between a vote and the words that limit it. */
export const ASIDES = pattern(raw`^(?:[*_\]!]+|[ ,:—–-]*${ASIDE}(?![\w-]))*`);

/** After: the words with which a vote says what it is for. Names and versions are among them. */
export const VOTE_WORD = pattern(
  `^${any(raw`for on to of from in the this these that them it all every everything both whole else other others rest
    remainder remaining following and or plus but not only just except excepting excluding excl apart aside than with
    exception besides save without w/o minus providers? packages? distributions? candidates? ones? wave release
    releasing vote version me us my side part end now still stands sure course too also as well here again approved?
    ship go ahead proceed let's do lgtm non binding non-binding pmc v?\d.* rc\d*`)}$`,
);

export const EMPTY_BOX = /(?:\[[ _]*\]|\( \)|☐)[ *]*$/;
export const TICKED_BOX = /(?:[[(] ?[xX*✓✔√] ?[\])]|[☑☒✅])[ *]*$/u;

/** Before: nothing, or only what decorates a line. */
export const BARE_START = pattern(raw`^[^\p{L}\p{N}"'“\x60]*${ADJECTIVES}[*_(\[ ]*$`, 'iu');
const TAKE = any('consider count take');
const OFFER = either(
  "here(?:'s| is| goes)",
  'this is',
  `${TAKE} ${THIS}(?: e?mail| message)?(?: as)?`,
  `${any('add adding cast casting give giving start starting')}(?: off)?(?: with)?`,
  'you have',
  '(?:this|it)(?: e?mail)? (?:counts as|includes)',
  '^(?:and |of course,? )?',
);
const ADVERB = any('also now still hereby therefore happily have_to must');
const CHANGE = raw`${any('chang switch updat revis mov convert')}\w*`;
const OWNING = either(
  `my(?: ${BINDING}| own| final| new)? vote(?: is| remains| stays)?(?: now| still)?`,
  raw`${OFFER}\s?my`,
  `${TAKE} (?:${THIS}|me)(?: as)?`,
  `I(?:'m| am)?(?: ${ADVERB})*(?: vote| voting| give(?: it| this)?| say)?`,
  raw`${CHANGE} (?:my|it|that)(?: \w+)?(?: from)?(?: [+-][01])?(?: ${TAG})? (?:to|into)`,
  raw`\bmake (?:that|it)`,
  `^${any('changing_to switching_to correction vote voting')}`,
);
/** Before: the writer says that the vote is theirs. */
export const OWN = pattern(raw`(?:^|[^\w'])${OWNING}[:,]? ${ADJECTIVES}[*_(]*$`);
const CLAUSE_END = '[,;—–]| -|->|=>|:-?[)D]';
const LEAD_IN = any(`so hence therefore thus lgtm overall otherwise definitely obviously of_course anyway still also
  and but now then good fine well ok green to_me for_me`);
const SO_IT_IS = raw`\b(?:so|otherwise) (?:(?:it|that)(?:'s| is)|my)`;
/** Before: the end of a clause, or a word that leads to a conclusion. */
export const CONCLUSION = pattern(raw`(?:${CLAUSE_END}|\b${LEAD_IN}[,:]?|${SO_IT_IS}) ${ADJECTIVES}[*_(]*$`);
const LIMITER = any('for on except excluding apart_from other_than regarding as_for');
/** Before: words that limit the vote. */
export const LIMIT_BEFORE = pattern(raw`^\W*${LIMITER}\b(?! ${any('me my_part what_it that this the_whole')})`);
export const REFERS_BACK = /^(?: \([\w -]+\))? (?:for|on|to) (?:it|them|this one|these|those|both)\b/i;
const WITHDRAW = `${any('withdraw retract revok rescind tak')}(?:e|ing)?(?: back)?`;
export const WITHDRAWAL = pattern(
  raw`(?:^|\bI(?:'m| am| hereby| have to| must)? )${WITHDRAW} my (?:earlier |previous )?${ADJECTIVES}$`,
);
/** After: the writer says that the vote is theirs. */
export const OWN_AFTER = pattern(raw`^[*_]?(?: ${TAG},?)? ${FROM_ME}\b`);
export const TAGGED = pattern(raw`^[*_]? ?[(\[]?${BINDING}(?! votes)`);
/** After: the old vote in "from -1 to +1". */
export const REPLACED = pattern(raw`^(?: ${TAG})?(?: vote)? (?:to|into|->|=>) ${ADJECTIVES}[+-]?[01]\b`);

const AMOUNT = any('one two three four five six more enough another many any no third last least');
/** A count of votes, as in the rules or a summary. */
export const COUNTED_BEFORE = pattern(raw`(?:(?<![\w.-])\d{1,2}x?|\b${AMOUNT}) (?:${TAG} |PMC |more )*["“]?$`);
export const COUNTED_AFTER = pattern(raw`^["”]?(?:'s\b| (?:${TAG} )?votes\b)`);
export const ANOTHERS = pattern(
  raw`(?:\b${any('your his her their the')}|(?<!\b(?:here|it|that|there))'s) (?:earlier |previous )?${ADJECTIVES}$`,
);

const PROGRAM = any(
  'ls head tail git log show grep sort cut kill comm gzip xz nice curl ping wc svn mvn pip python3? pytest',
);
const ANSWER = any(raw`returns? returned returning exit\w* code status pass(?:es|ed|ing)? gives prints`);
const SETTING = any('values? index offset set sets setting defaults? timeout limit retries size length port pid');
const ZONE_OR_PHONE = any('gmt utc tel phone mobile cell fax');
/** Before: a command, a setting or a program's answer, in the last few words. */
export const TECHNICAL = pattern(
  raw`(?:\b${either(PROGRAM, ANSWER, SETTING, ZONE_OR_PHONE)}\b[^\s,]*(?: [^\s,]+){0,3} |[=<>] ?|\w[(\[])$`,
);
export const PHONE_NUMBER = /^[ .-]\(?\d{3}\b/;

const DENIED = any('not cannot never no');
const NOT_YET = any(raw`would will could might may should shall almost nearly tempted inclined leaning tentative\w*
  assume guess want wanted need needs please`);
const REPORTED = any('was were had voted gave said says told wrote behalf he she');
/** In the clause before: it is not, or not yet, the writer's vote. */
export const HEDGE = pattern(raw`(?:n't|'d|'ll|\b${either(DENIED, NOT_YET, REPORTED)})\b`);
const PROVISO = any(`unless provided providing assuming pending conditional(?:ly)? contingent as_soon_as as_long_as
  so_long_as subject_to on_condition modulo`);
export const CONDITION = anyOf(
  raw`\b${PROVISO}\b`,
  raw`\b(?<!${any('check checked see verified tested even')} )if\b`,
  raw`\bonce\b(?! again| more)`,
);
export const CONDITION_AFTER = anyOf(
  raw`^[ ,;(—–-]*(?:but |and )?(?:only )?(?:${CONDITION.source}|when\b|after ${any('you we the it that this')}\b)`,
  raw`^[^,;(—–]*(?:${CONDITION.source})`,
  raw`\b${any('only_if only_when only_once only_after provided as_long_as')}\b`,
);

const CHECKING = any(
  'check test verifi validat review install reproduc tri us approv confirm look runn carry compar download',
);
const CHECKED_THING = any('sigs? signatures? checksums? licen[cs]es? tests? builds?');
const OPINION = any('looks? lgtm works? good great nice well ok approve disapprove release do no ship go ran built');
const SMALL_WORD = any(`now still stands for on to because as since due thanks thank thx all everything except only but
  and with after i my the it this we sorry though until of_course apart other`);
/** After: a small word with which the reason for a vote, or its scope, goes on. */
export const GOES_ON = pattern(raw`^ ${either(`${CHECKING}(?:ed|ing)`, CHECKED_THING, OPINION, SMALL_WORD)}\b`, '');
export const NAME_AFTER =
  /^[ :–-]+(?:from )?(\p{Lu}\p{Ll}[\p{L}'-]*(?: \p{Lu}\p{Ll}[\p{L}'.-]*){1,2})(?:,| ?\(|$)|^ (?:from|by) /u;

/** Words that show a vote in a mail that has no number. */
export const APPROVAL = anyOf(
  raw`^\W*${NOT_BINDING}|\(${BINDING}\)|^\W*binding\b`,
  raw`\b${any('plus[_-](?:one|1) ship_it I_approve I_vote_(?:yes|for|in_favou?r)')}\b|^(?:approved?|yes)\W*$|👍`,
);
/** After: the vote is spoken of as past. */
export const BYGONE = /^ (?:was|is no longer|no longer|(?:is |has been )?(?:retracted|withdrawn|revoked|void))\b/i;
const TAKE_BACK = any(
  raw`withdr[ae]w\w* retract\w* revok\w+ rescind\w* ignore disregard scratch take_back taking_back`,
);
export const SECOND_THOUGHTS = anyOf(
  raw`\b${TAKE_BACK} my (?:\w+ )?(?:vote|e?mail|message|[+-][01])`,
  raw`\btake (?:that|it) back\b`,
  raw`\bwrong (?:vote|thread)\b`,
);
const I_OR_WE = either(raw`\bI(?:'m| am|'ll| will| hereby| have|'ve)?`, raw`\bwe(?:'re| are|'ll| will)?`, "let's", '^');
const INTEND = any('going_to have_to need_to must now');
const CALL_OFF = raw`${any('cancel withdraw abort call')}\w* (?:off )?`;
export const CANCELLATION = anyOf(
  raw`${I_OR_WE}(?: ${INTEND})* ?${CALL_OFF}(?:the|this) (?:vote|release|wave|rc)\b(?<!call\w* th\w+ \w+)`,
  raw`\b(?:vote|release|wave) (?:is|has been|was)(?: now| hereby)? (?:cancell?ed|withdrawn|aborted)`,
  '^vote cancell?ed',
);
const CI_RUN = raw`(?:the|that|this|one|a) (?:(?:cancell?ed|aborted) )?(?:CI|GitHub Actions) (?:job|run|build|workflow|check)s?`;
/** Whole sentences only, since any further word could turn their meaning. */
export const REASSURANCE = anyOf(
  raw`^(?:so,? )?(?:the|this) vote (?:goes on|continues|(?:is still|remains|stays) open)(?: as planned)?[.!]?$`,
  raw`^${CI_RUN} (?:is|was|are|were) (?:unrelated|harmless|(?:cancell?ed|aborted) by (?:mistake|accident))[.!]?$`,
);
export const SUMMARY = anyOf(
  raw`\bvote (?:has )?(?:passed|passes)\b`,
  raw`\b(?:votes|tally|count|results?) so far\b`,
  raw`\bso far,? we have\b`,
  raw`\b(?:current|interim) (?:tally|count|votes|results?)\b`,
);
export const EXCLUSION = anyOf(
  raw`\bexclud`,
  raw`\ble(?:ave|aving|ft) (?:\S+ ){0,3}out\b`,
  raw`\bh[oe]ld\w* (?:\S+ ){0,3}back\b`,
  raw`\b(?:drop|remov|pull|withdraw)\w* .{0,80}\bfrom (?:the|this) (?:wave|release|vote)`,
  raw`\b(?:will not|won't) (?:be )?releas`,
);
