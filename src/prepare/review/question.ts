import { pullRequestOf } from '../../changelog/entries.js';
import type { Config } from '../../config/schema.js';
import { githubUrl } from '../../packages/links.js';
import type { Package } from '../../packages/package.js';
import { groupBy } from '../../support/collections.js';
import { count, someOf } from '../../support/words.js';
import type { Change } from '../changes/survey.js';
import { innerModuleOf } from '../places.js';

const MOST_FILES = 8;
const MOST_API_LINES = 5;

/** One commit, in some of the packages that it touches. */
export type Question = { pkg: Package; change: Change }[];

/** What each package's API has lost, by id. */
export type ApiLosses = ReadonlyMap<string, readonly string[]>;

export function isOpen(question: Question): boolean {
  return question.some(({ change }) => !change.isReviewed);
}

/** A loss in the API of a module that it touches calls for a look, whatever the suggestion. */
export function isSure(question: Question, api: ApiLosses): boolean {
  return question.every(({ change }) => change.suggestion.isSure) && lossesIn(question, api).length === 0;
}

export function describe(question: Question, api: ApiLosses, config: Config): string[] {
  const [first] = question;
  if (!first) return [];
  const { hash, subject } = first.change.commit;
  const number = pullRequestOf(subject);
  const files = question.flatMap(({ change }) => change.commit.own);
  const listed = files.map(({ path, before, after }) => `${after ? (before ? 'M' : 'A') : 'D'} ${path}`);
  const standing = groupBy(question, (one) => {
    const { type, suggestion, isReviewed } = one.change;
    if (isReviewed || type !== suggestion.type) return `${type} (your answer)`;
    return `${type} (${isSure([one], api) ? 'sure' : 'unsure'}: ${suggestion.reason})`;
  });
  return [
    githubUrl(config, number === undefined ? `commit/${hash}` : `pull/${number}`) ?? hash,
    ...atMost(listed, MOST_FILES, 'more file'),
    ...atMost(lossesIn(question, api), MOST_API_LINES, 'more API change'),
    ...[...standing].map(([answer, group]) => `${someOf(group.map(({ pkg }) => pkg.id))}: ${answer}`),
  ];
}

/** Of all that a package's API has lost, what lies in the modules that this commit touches. */
function lossesIn(question: Question, api: ApiLosses): string[] {
  return question.flatMap(({ pkg, change }) => {
    const modules = change.commit.own.map(({ path }) => innerModuleOf(pkg, path));
    const isHere = (line: string): boolean =>
      modules.some((name) => name === '' || line.startsWith(`${name}.`) || line.startsWith(`the module ${name} `));
    return (api.get(pkg.id) ?? []).filter(isHere).map((line) => `API of ${pkg.id}: ${line}`);
  });
}

function atMost(lines: readonly string[], most: number, what: string): readonly string[] {
  return lines.length > most + 1 ? [...lines.slice(0, most), `and ${count(lines.length - most, what)}`] : lines;
}
