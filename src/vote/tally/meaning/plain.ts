// The forms of a sentence that is known to say nothing against a release. Objections have no end of wordings, so none
// is listed here: what fits no form is in doubt. A form that is missing costs a person a look, and never a vote.
import type { ProviderNames } from './names.js';
import { any, anyOf, either, pattern } from './patterns.js';

const { raw } = String;
const word = (words: string): string => raw`\b${any(words)}\b`;
const oneOf = (words: string): RegExp => pattern(word(words));

const TROUBLES = any(raw`issues? problems? troubles? errors? failures? regressions? bugs? blockers? objections?
  concerns? surprises? differences? complaints?`);
const ABSENT = raw`(?:\b(?:I|we) )?(?:(?:have|had|found|saw|see|noticed|experienced|encountered|with|there (?:are|were)) )?`;
const NOT_FOUND = raw`(?:\b(?:I|we) )?\b(?:did|do|could|have)(?:n't| not) \w+(?: into)? any`;
/** Words that sound bad and are not. They are read as "fine". */
const HARMLESS = pattern(
  either(
    raw`(?:${ABSENT}\b(?:no|0|zero|without(?: any)?)|${NOT_FOUND}) (?:\w+ )?(?:${TROUBLES}|warnings?)\b(?: (?:were )?\w+(?:ed|nd|en)\b| so far)?`,
    raw`\b(?:not|n't|nothing) (?:an? )?(?:release )?(?:block(?:er|ing)?|showstopper)\b(?: (?:the|this) release)?|\bnon-?block\w+`,
    raw`\b(?:the |a )?(?:\w+ )?${TROUBLES} (?:\S+ ){0,3}(?:is|are|was|were) (?:now )?(?:fixed|resolved|gone|solved)\b`,
    raw`\bno (?:worries|rush|unexpected \w+(?: files)?)\b|\bnothing (?:broke|failed|unusual|to report)\b`,
  ),
  'gi',
);
/** Words that sound bad, and only name something. */
const NAMING = pattern(
  either(
    raw`\b(?:testing|status|tracking|github) issue\b|\bissue #?\d+|\bbug ?fix(?:es)?\b|\bif you (?:can|have (?:the )?time)\b`,
    raw`(?<=\bvotes? (?:is |are )?(?:still )?)missing|\bmissing(?= (?:\S+ ){0,3}votes?\b)`,
    raw`\b(?:non?|not)[ -]binding\b|\b(?:only|just)(?= (?:need|one|two|\d))|(?<=\b(?:check\w*|see|verified|tested) )if\b`,
    raw`(?<=\b(?:open|runs?|lasts?|extend\w*|away|office|vacation|holidays?|travell?ing)\b.{0,60})\buntil\b|\bonly (?=(?:checked|verified) (?:the )?(?:sig|checksum|licen))|\bonce (?:again|more)\b|\bas (?:it|they) should\b`,
  ),
  'gi',
);
/** These spoil any form, as in "I tested it and got an error". */
const TROUBLE = anyOf(
  raw`\b${TROUBLES}\b`,
  '👎|❌|⛔|🛑|🚫|⚠|:-1:',
  raw`\b(?:fail|br(?:eak|oke)|crash|block|mis(?:s|match)|cancel|withdr|abort|postpon|corrupt)`,
  raw`\bre-?(?:spin|cut|roll|do|tag|stag|start|vot)|\b(?:new|fresh|next|another) (?:one|vote|thread|round|candidate|rc|build|tag)`,
  word(
    raw`wrong bad invalid incorrect (?:is|are)_empty hangs? differs? different lacks? \w+(?:error|exception) traceback`,
  ),
);
/** The small words, of which English has only so many, that deny, except or set a condition. */
const TURN = anyOf(
  raw`n't\b`,
  word(`no not never nothing none neither nor cannot but however though although yet except unless until if without
    instead only aside apart unfortunately sadly must`),
);
const PROPOSAL = oneOf(raw`let(?:'s|_us) should would rather better please agreed? wait delay hold another next
  (?:my|this|that)_(?:vote|one) takes?_(?:it|that)_back`);
/** What a vote is about. */
const MATTER = anyOf(
  word(raw`releas\w+ ship\w* vot\w+ waves? candidates? rc\d* wheels? sdists? tarballs? artifacts? packages? providers?
    signatures? checksums? licen[cs]es? notice`),
);

const OPENER = pattern(
  raw`^(?:[^\p{L}\p{N}+-]+|[-+] |\d[.)] |${word('and also so then plus now just all both again oh well ps btw fyi')}(?=.*\w))+`,
  'iu',
);
const SUBJECT = raw`(?:(?:I|we)(?:'ve|'m|'re| have| am| are)? |.{1,60} ha(?:s|ve) been )?(?:(?:also|just|\w+ly) )?`;
const CHECKING = any(raw`(?:re-?|double-|smoke-)?(?:check|test)(?:ed|ing) verif(?:ied|ying) validat(?:ed|ing) reviewed
  install(?:ed|ing) reproduced tried confirm(?:ed)? can_confirm ran run(?:ning)? (?:re)?built compared downloaded used
  using deployed look(?:ed|ing) inspected imported executed performed did went_through spun_up set_up triggered exercised upgraded`);
const GOOD = any(raw`good fine ok(?:ay)? great green correct(?:ly)? valid clean(?:ly)? well nice perfect(?:ly)? solid
  success\w* identical reproducible present included in_place in_order verified checked tested done as_(?:expected|intended)`);
const ANYWHERE = raw`(?: (?:as|for|to (?:me|us|go$|release$)|on|in|with|from|against|here|there|too|now|so far|locally)\b.*)?$`;
/** All is well, which with no number may be meant as a vote. */
const PRAISE = anyOf(
  raw`(?:\b(?:works?|worked|working|pass(?:es|ed|ing)?|match(?:es|ed)?|succeed(?:s|ed)?|checks? out|exists?|lgtm)|\b${GOOD})${ANYWHERE}`,
);
/** "It would be good to wait" praises nothing. */
const WISH = oneOf(
  raw`would should could might let's needs? before once when after hardly barely far_from used_to next`,
);
const THANKS = word('thanks? thx ty kudos congrat\\w* appreciated? welcome cheers regards greetings wishes sincerely');
const COURTESY = anyOf(
  THANKS,
  raw`^${any('hi hello hey dear good_(?:morning|evening|day|luck) happy have_a best br awesome cool yay sorry apologies')}\b(?: \S+){0,5}$`,
  raw`^(?:\w+ )?${any('great good nice awesome excellent amazing')} ${any('work job stuff effort')}\b|^well done\b`,
  raw`^(?:sent from|get outlook|looking forward|(?:glad|happy|nice|good|great|excited) to (?:see|hear|help|have)|(?:got it|on it|will do|(?:I )?found it|noted|understood|you too|of course)$)`,
);
const LOOK = any('look take_a_look have_a_look test check verify vote review try run give_it get_to do_(?:it|so|my)');
const CHAT = anyOf(
  // A promise to look, and where the writer is.
  raw`^(?:(?:I|we)(?:'ll| will| can| plan to| hope to|(?:'m| am) going to)|will|let me)(?: also)? ${LOOK}\b`,
  raw`^I(?:'m| am|'ll be| will be| was) ${any('in on at away out_of travell?ing back off(?:line)? busy new')}\b(?! favou?r)`,
  // A call for votes.
  raw`\b(?:need\w*|waiting|requires?|asks? for|have|has|short|got)\b(?: (?!to |we |I )\S+){0,6} (?:votes?\b|\+1|binding\b|one more$)`,
  raw`\breminder\b|^(?:\w+ )?(?:bump|ping|nudge)\w*\b(?! the version)|^(?:adding|cc) \S+(?: to (?:the|this) thread)?$|^(?:please|(?:can|could) .{1,40}) ${LOOK}\b|\bvotes so far$|^(?:still )?(?:one|two|\d) (?:\w+ ){0,2}(?:votes?|needed)\b`,
  raw`\bvot(?:e|ing) (?:\w+ ){0,2}(?:open|closes|ends|close|end|runs|extended|pass(?:es|ed))\b|\b(?:hours?|days?) (?:left|to go)\b`,
  raw`^for (?:this|the) release to pass$|^(?:despite|why) (?:your|the) [+-][01]$`,
  // A pointer.
  raw`^(?:see|use|call|here(?:'s| is| are)|you can (?:find|see|use))\b|\b(?:is|are) (?:available |documented )?(?:here|at LINK|in \S*\d|in the (?:readme|docs|guide|wiki))`,
);
/** A slip that stops nothing, or an offer of help. */
const SLIP = oneOf('typos? nits? nitpick cosmetic let_me_know');
const ENQUIRY = /^(?:where|when|how (?:do|can|long|many|to))\b/i;
const CHECKS = pattern(raw`^${SUBJECT}${CHECKING}\b`);
const CHECKED = oneOf(raw`sigs? signatures? checksums? hashes sha\d* gpg licen[cs]es? rat svn reproducib\w+ builds?
  checks? tests? installation sources? usual same`);
/** What makes a clause of a few words more than the name of a thing. */
const SAYS_MORE = oneOf(raw`i we you it they is are was were has have had be do does did will would should can could
  may might let's needs? please got gets? this next another new later rather better`);
const ADDRESSEE = /^\p{Lu}\S*(?: \p{Lu}\S*){0,2}$|^(?:all|every(?:one|body)|folks|team)$/u;
const CLAUSE_END = /[,;()—–]|:(?!\w)| -+ | and(?= [a-z]| I\b)| so(?= (?!many|much|far)[a-zI])/;

/** Whether every clause fits a form. Under a heading such as "Checked:", the names of things do too. */
export function isPlain(sentence: string, names: ProviderNames, { isInList = false, hasVote = true } = {}): boolean {
  // "ftp and ssh" is one subject, and not two clauses.
  const text = defused(sentence).replace(/ and (?=(\S+))/g, (and, next: string) =>
    names.mentionedIn(next).length > 0 ? ' & ' : and,
  );
  if (TROUBLE.test(text)) return false;
  if (text.endsWith('?') && !TURN.test(text)) {
    if (ENQUIRY.test(text) || !(bearsOnRelease(text, names) || /\bwe\b|^why (?!the)/i.test(text))) return true;
  }
  let isListing = isInList;
  const clauses = clausesOf(text);
  return clauses.every((clause, index) => {
    if (SLIP.test(clause) && !(TURN.test(clause) && bearsOnRelease(clause, names))) return true;
    if (TURN.test(clause)) return false;
    const isNamed = names.mentionedIn(clause).length > 0;
    if (
      isReport(clause) ||
      CHAT.test(clause) ||
      (COURTESY.test(clause) && (!isNamed || /\b(?:fix|feature|work|change)/i.test(clause)))
    ) {
      return (isListing = true);
    }
    // With no vote to say that all went well, a few words behind a report may be what was found.
    const isListed =
      isListing && (hasVote || isNamed || ADDRESSEE.test(clause) || (/\d/.test(clause) && !clauses.some(isReport)));
    // A name may also stand before what is said of it, as in "ftp: tested".
    return isThing(clause, names, isListed || (isNamed && clauses.slice(index).some(isReport)));
  });
}

/** Whether a plain sentence says that all is well. */
export function isPraise(sentence: string): boolean {
  const clauses = /^\d|\?$/.test(sentence) ? [] : clausesOf(defused(sentence));
  return clauses.some((clause) => PRAISE.test(clause) && !COURTESY.test(clause) && !CHAT.test(clause));
}

/** Whether it tells of a check. */
export function reportsCheck(sentence: string): boolean {
  return clausesOf(defused(sentence)).some((clause) => CHECKS.test(clause) || CHECKED.test(clause));
}

/** Whether the lines that follow may name what was checked. */
export function opensList(sentence: string): boolean {
  return clausesOf(sentence).some(
    (clause) => CHECKS.test(clause) || (sentence.endsWith(':') && /check|test/i.test(clause)),
  );
}

/** Whether it names a provider or what is voted on, or tells of trouble. */
export function bearsOnRelease(sentence: string, names: ProviderNames): boolean {
  return MATTER.test(sentence) || tellsOfTrouble(sentence) || names.mentionedIn(sentence).length > 0;
}

export function tellsOfTrouble(sentence: string): boolean {
  return TROUBLE.test(defused(sentence));
}

/** Whether it speaks of what should happen, or of the writer's own vote. */
export function proposes(sentence: string): boolean {
  return PROPOSAL.test(defused(sentence));
}

export function hasTurn(sentence: string): boolean {
  return TURN.test(defused(sentence));
}

function isReport(clause: string): boolean {
  return CHECKS.test(clause) || (PRAISE.test(clause) && !WISH.test(clause));
}

function defused(sentence: string): string {
  return sentence
    .replace(/<?https?:\/\/\S+|\S+@\S+\.\w+>?/g, 'LINK')
    .replace(/\b(?:should|does|need)(?= ?n[o']t block)/gi, '')
    .replace(HARMLESS, 'fine')
    .replace(NAMING, '');
}

function clausesOf(text: string): string[] {
  return text
    .replace(/[:;]-?[)D]/g, '')
    .split(CLAUSE_END)
    .map((clause) => clause.replace(OPENER, '').replace(/[^\p{L}\p{N}]+$/u, ''))
    .filter((clause) => /\p{L}/u.test(clause) && clause !== 'LINK');
}

/** An item in a list of what was checked, or somebody who is thanked. */
function isThing(clause: string, names: ProviderNames, isListing: boolean): boolean {
  const words = clause.split(/ +/);
  if (words.length > 7 || SAYS_MORE.test(clause)) return false;
  const others = words.filter((one) => names.mentionedIn(one).length === 0);
  if (others.length < words.length) {
    return (
      isListing &&
      others.every((one) => /^(?:&|the|both|providers?|packages?|wheels?|sdists?|v?\d.*|rc\d+)$/i.test(one))
    );
  }
  const isCheck = 2 * words.filter((one) => CHECKED.test(one)).length >= words.filter((one) => one.length > 3).length;
  return (isCheck && CHECKED.test(clause)) || (isListing && !/^\w+ing\b|\brc\d/i.test(clause));
}
