import type { ProviderNames } from './names.js';
import * as phrase from './phrases.js';
import { bearsOnRelease, hasTurn, isPlain, isPraise, opensList, proposes, tellsOfTrouble } from './plain.js';
import { sentencesOf, type Doubt, type Reading } from './reading.js';

/** A sentence that fits no plain form. */
interface Loose {
  line: string;
  /** Whether its paragraph has a signed number. */
  isNearVote: boolean;
}

const SIGN_OFF = /^(?:\w+ )?(?:regards|cheers|best|thanks|thank you|br|sincerely|greetings|wishes)[,.!]?$/i;
const NAME = /^[-~/ ]*(?:(?:\p{Lu}[\p{L}'-]*\.?|van|von|de|der|da)(?: |,? ?$)){1,4}$/u;
const SIGNED = /(?<!\w)[+-][01]\b/;
const ECHO = /^\W*(?:(?:the )?same(?: here| for \w+)?|me too|ditto|likewise)\W*$/i;
const POINTER = /^(?:\w+:? ){0,2}<?https?:\S+$/i;
/** The words that lead up to a vote, as in "so here is my". */
const LEAD = /(?:\b(?:so|hence|here|is|my|a|I|vote|withdraw\w*)\b|\W)*$/i;

/** The writer's sentences that are not known to be harmless. Of one with a vote, the words before that vote. */
export function unexplained(lines: readonly string[], names: ProviderNames, author: string, hasVote: boolean): Loose[] {
  const initials = author.toLowerCase().match(/(?<!\p{L})\p{L}/gu) ?? [];
  let [isInList, isSigned, hasBegun] = [false, false, false];
  const paragraphs = lines.join('\n').split(/\n{2,}/);
  return paragraphs.flatMap((paragraph) =>
    sentencesOf(paragraph.split('\n')).flatMap((line) => {
      const isHarmless = !bearsOnRelease(line, names) && !hasTurn(line);
      const words = line.toLowerCase().match(/\p{L}+/gu) ?? [];
      const isOwnName =
        words.length > 0 && words.every((one) => author.toLowerCase().includes(one) || one === initials.join(''));
      const isName = isOwnName || (hasBegun && NAME.test(line) && !/\p{L}{3}\.$/u.test(line));
      const isItem = isInList && (/^(?:[*•+-]|\d+[.)]) /.test(line) || !/[.!?]$/.test(line));
      const isSignature = isSigned && !/^p\.? ?s\b|\w{4}[.!?]$/i.test(line);
      // A figure that is no vote belongs to talk of code.
      const isShopTalk = /-1\b|^- ?\d/.test(line) && !line.includes('+1') && !bearsOnRelease(line, names);
      const isKnown =
        (isHarmless && (isName || isSignature)) || isShopTalk || isPlain(line, names, { isInList: isItem, hasVote });
      isInList = isItem || opensList(line);
      isSigned ||= isOwnName || (hasBegun && SIGN_OFF.test(line));
      hasBegun ||= !/^(?:hi|hello|hey|dear)\b/i.test(line);
      return isKnown ? [] : [{ line, isNearVote: SIGNED.test(paragraph) }];
    }),
  );
}

/** In a mail with no clear vote, all that is not plain may be an objection. */
export function doubtsWithoutVote({ doubts }: Reading, sentences: readonly string[], open: readonly Loose[]): Doubt[] {
  const found = (line: string | undefined, reason: string, worst: Doubt['worst']): Doubt[] =>
    line === undefined ? [] : [{ line, reason, worst }];
  const takenBack = sentences.find((one) => phrase.SECOND_THOUGHTS.test(one));
  if (takenBack !== undefined) return found(takenBack, 'it seems to take a vote back', 0);

  const isApproval = (one: string): boolean =>
    phrase.APPROVAL.test(one) && !tellsOfTrouble(one) && !hasTurn(one.replace(/\bbinding but\b/i, 'binding'));
  const others = open.map(({ line }) => line).filter((line) => !isApproval(line));
  if (doubts.length > 0) {
    // The number's own doubt covers its sentence, and a list that goes on from it.
    const isCovered = (line: string): boolean => SIGNED.test(line) || /^[*•-] /.test(line);
    const isGrave = (line: string): boolean => tellsOfTrouble(line) || (hasTurn(line) && !isCovered(line));
    const line = others.find(isGrave);
    return found(line, 'it may be an objection', isCovered(line ?? '') ? 0 : -1);
  }
  if (others.length > 0) return found(others[0], 'it has no vote, and may be an objection', -1);
  const echo =
    sentences.find((one) => ECHO.test(one)) ?? (sentences.every((one) => POINTER.test(one)) ? sentences[0] : undefined);
  if (echo !== undefined) return found(echo, 'it only points to other words, which may be an objection', -1);
  const approval = sentences.find((one) => isApproval(one) || isPraise(one));
  return found(approval, 'it reads as a vote, but has no +1', 1);
}

/** Beside a vote, what is not plain may limit it, unless it gives the reason for a -1 or an exception. */
export function doubtsBeside({ statements, doubts }: Reading, open: readonly Loose[], names: ProviderNames): Doubt[] {
  const idsOf = (some: Reading['statements']): string[] =>
    some.flatMap(({ scope }) => ('ids' in scope ? scope.ids : []));
  const named = idsOf(statements);
  const opposed = idsOf(statements.filter(({ value, scope }) => (value === 1) === (scope.kind === 'except')));
  const isFor = statements.some(({ value }) => value === 1);
  if ((!isFor && named.length === 0) || doubts.some(({ voids }) => voids !== undefined)) return [];

  const limits = ({ line: whole, isNearVote }: Loose): boolean => {
    // The words behind a vote were read with it.
    const hasVote = statements.some(({ line }) => SIGNED.test(whole) && (line.includes(whole) || whole.includes(line)));
    const line = hasVote ? (whole.split(SIGNED, 1)[0] ?? '').replace(LEAD, '') : whole;
    if (hasVote && isPlain(line, names)) return false;
    const mentioned = names.mentionedIn(line);
    if (mentioned.some((id) => !named.includes(id))) return true;
    if (!isFor || (opposed.length > 0 && mentioned.every((id) => opposed.includes(id)))) return false;
    if (tellsOfTrouble(line)) return true;
    if (mentioned.length > 0) return false;
    if (hasVote) return proposes(line.replace(/\bmy vote\b/i, ''));
    // Further off, a remark that neither denies nor asks for anything leaves the vote as it is.
    return isNearVote ? !line.endsWith(':') : bearsOnRelease(line, names) && (hasTurn(line) || proposes(line));
  };
  const line = open.find(limits)?.line;
  return line === undefined ? [] : [{ line, reason: 'it may limit the vote in the same mail', worst: 0 }];
}
