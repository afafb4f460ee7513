import type { ChangeType } from '../../changelog/change-types.js';

const PREFIXES: Record<string, ChangeType> = {
  feat: 'feature',
  feature: 'feature',
  fix: 'bugfix',
  bugfix: 'bugfix',
  hotfix: 'bugfix',
  perf: 'misc',
  refactor: 'misc',
  chore: 'misc',
  build: 'misc',
  deps: 'misc',
  revert: 'misc',
  doc: 'doc',
  docs: 'doc',
  style: 'skip',
  test: 'skip',
  tests: 'skip',
  ci: 'skip',
};

/** The prefix of a conventional commit, such as `feat(api)!:`. */
export function conventionalPrefix(
  subject: string,
): { prefix: string; type?: ChangeType; isBreaking: boolean } | undefined {
  const [prefix, word = '', mark] = /^\(?(\w+)\)?(?: ?\([^()]*\))?(!)?:/.exec(subject) ?? [];
  const key = word.toLowerCase();
  return prefix === undefined
    ? undefined
    : { prefix, type: Object.hasOwn(PREFIXES, key) ? PREFIXES[key] : undefined, isBreaking: mark === '!' };
}

const words = (list: string): RegExp =>
  new RegExp(
    `\\b(?:${list
      .trim()
      .split(/\s*,\s*/)
      .join('|')})\\b`,
    'i',
  );
/** At the start, or after a label such as "hooks:" or "[core]". */
const opening = (list: string): RegExp => new RegExp(`(?<=^|^[^:]{1,40}: |^\\[[^\\]]*\\] )${words(list).source}`, 'i');

export const WORDS = {
  release: /^prepar\w+\b.*\b(release|wave|docs|documentation)\b/i,
  breaking: words('breaking\\s+changes?'),
  denial: words(`no(?! longer), non, not, without, avoid\\w*, \\w+n't, will, future, upcoming`),
  revert: opening('revert'),
  tooling:
    words(`ruff, flake8, pylint, isort, lint\\w*, pre-?commit, prek, static checks?, code formatting, spellcheck\\w*,
    fix(?:ing)? (?:ci|main|(?:the |flaky |failing |broken )?tests?)`),
  wording: words('typos?, spelling, grammar, docstrings?, docs?, documentation, readme'),
  testing: words('tests?, testing, examples?, ci'),
  migration: words('migrat\\w+, replac\\w+, bump\\w*, mov(?:e|ed|ing), compatibility'),
  upkeep: words(`deprecat\\w+, refactor\\w*, clean ?up, tidy, unused`),
  typing: words('mypy, typing, type (?:hints?|annotations?|checking|ignores?|errors?)'),
  aside: words('(?:debug )?logging, log (?:messages?|statements?), warnings?, compatib\\w+'),
  upkeepVerb:
    opening(`mov(?:e|ed|ing), migrat\\w+, replac\\w+, remov\\w+, renam\\w+, bump\\w*, upgrad\\w+, drop\\w*, simplif\\w+,
    switch\\w*, port, consolidat\\w+, rework\\w*`),
  fix: words('(?:bug|hot)?fix(?:e[sd]|ing)?, bugs?, regression, erroneous\\w*'),
  fixFirst: opening('(?:bug|hot)?fix(?:e[sd]|ing)?'),
  fixVerb:
    opening(`resolv\\w+, correct\\w*, repair\\w*, prevent\\w*, avoid\\w*, ensur\\w+, handl(?:e|ing), restor\\w+, respect,
    honou?r, preserve, catch, guard, pass, don't, do not, stop`),
  symptom:
    words(`crash\\w*, leak\\w*, race, deadlock\\w*, hang(?:s|ing)?, incorrect\\w*, wrong\\w*, broken, missing, properly,
    correctly, fail(?:s|ing|ed)?, invalid, error handling, \\w+Error`),
  featureVerb:
    opening(`add(?:s|ed|ing)?, support\\w*, implement\\w*, introduc\\w+, allow\\w*, enabl\\w+, creat(?:e|ed|ing), expos\\w+,
    extend\\w*, new, feat(?:ure)?`),
  feature: words('add(?:s|ed|ing)?, support(?:s|ing)?, new, configurable, option'),
};
