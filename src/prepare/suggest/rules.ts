import { strongest, type ChangeType } from '../../changelog/change-types.js';
import { sectionTitled } from '../../changelog/sections.js';
import type { Config } from '../../config/schema.js';
import { someOf } from '../../support/words.js';
import type { Facts } from './facts.js';
import { declaresBreak, squashedSubjects } from './squashed.js';
import { conventionalPrefix, WORDS } from './subjects.js';
import { isBorneOut } from './sureness.js';

export interface Suggestion {
  type: ChangeType;
  reason: string;
  /** Whether a person declared it, or several signs agree. */
  isSure: boolean;
}

type Guess = Omit<Suggestion, 'isSure'>;
type Rule = (facts: Facts, config: Config) => Guess | undefined;

const when = (holds: boolean, type: ChangeType, reason: string): Guess | undefined =>
  holds ? { type, reason } : undefined;

const says =
  (pattern: RegExp, type: ChangeType): Rule =>
  ({ subject }) => {
    const word = pattern.exec(subject)?.[0];
    return when(word !== undefined, type, `the subject says "${word ?? ''}"`);
  };

const ownRule: Rule = ({ subject }, { prepare }) => {
  const rule = prepare.rules.find((one) => new RegExp(one.subject, 'i').test(subject));
  return rule && { type: rule.type, reason: `the config has a rule for ${rule.subject}` };
};

// Only an author's own word suggests a major bump.
const declaredBreaking: Rule = ({ subject, body, note, ...facts }) => {
  if (!reachesUsers(facts)) return undefined;
  const isMarked = conventionalPrefix(subject)?.isBreaking ?? false;
  return (
    when(isMarked || declaresBreak(body), 'breaking', 'its message marks it as breaking') ??
    when(
      headingsIn(note).includes('breaking') || announcesBreak(note),
      'breaking',
      'its note in the changelog calls it breaking',
    )
  );
};

const prefixed: Rule = ({ subject }) => {
  const { prefix = '', type } = conventionalPrefix(subject) ?? {};
  return type && { type, reason: `the subject starts with "${prefix}"` };
};

const noted: Rule = ({ note }) => {
  const type = (['feature', 'bugfix'] as const).find((section) => headingsIn(note).includes(section));
  return type && { type, reason: 'its note in the changelog says so' };
};

const withoutCode: Rule = (facts, config) => {
  const { changesCode, changesDocs, requirements, metadata, wiring, roles, isMostlyElsewhere, subject } = facts;
  if (changesCode) return undefined;
  if (requirements.length + wiring.length > 0) {
    const declared =
      prefixed(facts, config) ?? (isMostlyElsewhere ? undefined : says(WORDS.fix, 'bugfix')(facts, config));
    if (declared?.type === 'feature' || declared?.type === 'bugfix') return declared;
    if (requirements.length === 0) return { type: 'misc', reason: `it changes ${someOf(wiring, 2)} in the manifest` };
    return { type: 'misc', reason: `it changes the requirement on ${someOf(requirements, 2)}` };
  }
  return (
    when(metadata.length > 0, 'misc', `it changes ${someOf(metadata, 2)} in pyproject.toml`) ??
    when(WORDS.release.test(subject), 'skip', 'it prepares a release') ??
    when(changesDocs && facts.isSweep, 'skip', 'it is a change to docs all over the repository') ??
    when(roles.has('code') && WORDS.typing.test(subject), 'misc', 'it changes what type checkers see') ??
    when(changesDocs && (!isMostlyElsewhere || WORDS.wording.test(subject)), 'doc', 'it changes only docs') ??
    when(
      roles.has('definition') && !roles.has('test') && !isMostlyElsewhere && WORDS.wording.test(subject),
      'doc',
      'it changes no code, and the subject speaks of docs',
    ) ??
    when(roles.has('test'), 'skip', 'it changes tests or examples, and no code') ?? {
      type: 'skip',
      reason: 'it changes nothing that users run',
    }
  );
};

// A word such as "cleanup" or "failed" may only name what is added.
const borneOut: Rule = (facts, config) =>
  facts.addsParameter || (facts.addsName && !facts.isMostlyElsewhere)
    ? says(WORDS.featureVerb, 'feature')(facts, config)
    : undefined;

// Many fixes only say what happens now, while upkeep tends to name itself. Either way the bump is a patch.
const smallCorrection: Rule = ({ extent, isMostlyElsewhere, changesDocs, requirements }) =>
  when(
    extent === 'few-lines' && !isMostlyElsewhere && !changesDocs && requirements.length === 0,
    'bugfix',
    'it changes a few lines of logic, and adds no name or parameter',
  );

// The first rule that fits wins: what people declared, then what the files show, then the words of the subject.
const CERTAIN: Rule[] = [
  ({ isPreparation }) => when(isPreparation, 'skip', 'it changes only versions, the changelog or the doc-only marker'),
  ownRule,
  declaredBreaking,
  ({ raisedCore }, { packages }) =>
    when(raisedCore !== undefined, 'min-airflow', `it needs ${packages.core} ${raisedCore ?? ''}`),
  ({ setsRemoved }) => when(setsRemoved, 'misc', 'it marks the provider as removed'),
];
const INFERRED: Rule[] = [
  withoutCode,
  noted,
  prefixed,
  (facts, config) =>
    facts.requirements.length > 0 || facts.addsName ? undefined : says(WORDS.tooling, 'skip')(facts, config),
  says(WORDS.typing, 'misc'),
  says(WORDS.revert, 'misc'),
  says(WORDS.fix, 'bugfix'),
  borneOut,
  says(WORDS.upkeep, 'misc'),
  says(WORDS.upkeepVerb, 'misc'),
  says(WORDS.fixVerb, 'bugfix'),
  says(WORDS.symptom, 'bugfix'),
  ({ extent, requirements, metadata }) =>
    when(extent === 'import-order' && requirements.length + metadata.length === 0, 'skip', 'it only sorts imports'),
  says(WORDS.aside, 'misc'),
  ({ isMostlyElsewhere, addsName }) =>
    when(isMostlyElsewhere && !addsName, 'misc', 'it follows a change that is mostly elsewhere'),
  says(WORDS.featureVerb, 'feature'),
  says(WORDS.feature, 'feature'),
  ({ addsName, isMostlyElsewhere }) =>
    when(addsName && !isMostlyElsewhere, 'feature', 'it adds a public class or function'),
  ({ addsParameter, isMostlyElsewhere }) =>
    when(addsParameter && !isMostlyElsewhere, 'feature', 'it adds an optional parameter'),
  smallCorrection,
];

export function suggest(facts: Facts, config: Config): Suggestion {
  const firstOf = (rules: readonly Rule[]): Guess | undefined =>
    rules.reduce<Guess | undefined>((found, rule) => found ?? rule(facts, config), undefined);
  const certain = firstOf(CERTAIN);
  const guess = certain ??
    firstOf(INFERRED) ?? { type: 'misc', reason: 'it changes code, and nothing marks it as a fix or a feature' };
  const isSettled = facts.isPreparation || ownRule(facts, config) !== undefined;
  const squashed = !isSettled && reachesUsers(facts) ? strongerInSquash(facts, guess.type) : undefined;
  // A squashed message may be about another package, or about a slip that was never released.
  if (squashed) return { ...squashed, isSure: false };
  return { ...guess, isSure: (certain !== undefined && !facts.isPreparation) || isBorneOut(guess.type, facts) };
}

function strongerInSquash({ body }: Facts, than: ChangeType): Guess | undefined {
  const guesses = squashedSubjects(body).map((subject): Guess => {
    const { type = 'skip', isBreaking = false } = conventionalPrefix(subject) ?? {};
    return { type: isBreaking ? 'breaking' : type, reason: `it squashes "${subject}"` };
  });
  const type = strongest([than, ...guesses.map((guess) => guess.type)]);
  // A fix among the squashed commits usually mends the pull request's own work, which was never released.
  const isRaised = type !== than && (type === 'breaking' || type === 'feature');
  return isRaised ? guesses.find((guess) => guess.type === type) : undefined;
}

function reachesUsers(facts: Pick<Facts, 'changesCode' | 'requirements' | 'metadata' | 'wiring'>): boolean {
  return facts.changesCode || facts.requirements.length + facts.metadata.length + facts.wiring.length > 0;
}

// List items are left out, since they quote the subjects of other commits.
function announcesBreak(note: readonly string[]): boolean {
  const prose = note.filter((line) => !/^\s*[-*+] /.test(line)).join(' ');
  return prose.split(/[.:] /).some((sentence) => WORDS.breaking.test(sentence) && !WORDS.denial.test(sentence));
}

function headingsIn(note: readonly string[]): (ChangeType | undefined)[] {
  const titles = note.filter((line, index) => line.startsWith('#') || /^([~^=-])\1{2,}$/.test(note[index + 1] ?? ''));
  return titles.map(sectionTitled);
}
