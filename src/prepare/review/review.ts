import type { ChangeType } from '../../changelog/change-types.js';
import { pullRequestOf } from '../../changelog/entries.js';
import type { Config } from '../../config/schema.js';
import { githubUrl } from '../../packages/links.js';
import type { Package } from '../../packages/package.js';
import { groupBy } from '../../support/collections.js';
import type { Ui } from '../../support/ui.js';
import { count, someOf } from '../../support/words.js';
import type { Change, Survey } from '../changes/survey.js';
import { changesToList } from '../edits/changelog.js';
import { innerModuleOf } from '../places.js';

const ANSWERS = new Map<string, ChangeType>([
  ['x', 'breaking'],
  ['f', 'feature'],
  ['v', 'min-airflow'],
  ['b', 'bugfix'],
  ['m', 'misc'],
  ['d', 'doc'],
  ['s', 'skip'],
]);
const MOST_FILES = 8;
const MOST_API_LINES = 5;

/** One commit, in some of the providers that it touches. */
type Question = { pkg: Package; change: Change }[];

export interface Review {
  surveys: readonly Survey[];
  api: ReadonlyMap<string, readonly string[]>;
  config: Config;
  keys: AsyncIterable<string>;
  /** Called after each answer, which is then in the surveys. */
  save: () => void;
}

/** Asks for the type of each commit, starting at the first that has no answer. Returns how many are left. */
export async function review(options: Review, ui: Ui): Promise<number> {
  const all = options.surveys.flatMap((survey) => changesToList(survey).map((change) => ({ pkg: survey.pkg, change })));
  const questions = [...groupBy(all, ({ change }) => change.commit.hash).values()];
  const isOpen = (question: Question): boolean => question.some(({ change }) => !change.isReviewed);
  const nextOpen = (from: number): number =>
    questions.findIndex((question, index) => index >= from && isOpen(question));
  let at = nextOpen(0);
  if (at === -1) return 0;
  let furthest = at;
  const show = (): void => ui.info(describe(questions[at] ?? [], `${at + 1}/${questions.length}`, options));

  show();
  for await (const key of options.keys) {
    const question = questions[at] ?? [];
    const type = ANSWERS.get(key);
    if (key === 'q') break;
    if (key === 'p' || key === 'left' || key === 'up' || key === 'backspace') at = Math.max(0, at - 1);
    else if (key === 'e' && question.length > 1) {
      questions.splice(at, 1, ...question.map((one) => [one]));
      furthest += question.length - 1;
    } else if (type !== undefined || key === 'return' || key === 'enter') {
      for (const { change } of question) Object.assign(change, { type: type ?? change.type, isReviewed: true });
      options.save();
      ui.info(`  -> ${type ?? 'as shown'}`);
      // After going back, each step forward is shown again.
      at = at < furthest ? at + 1 : nextOpen(at);
      if (at === -1) break;
      furthest = Math.max(furthest, at);
    } else continue;
    show();
  }
  return questions.filter(isOpen).length;
}

function describe(question: Question, position: string, { api, config }: Review): string {
  const [first] = question;
  if (!first) return '';
  const { hash, subject } = first.change.commit;
  const number = pullRequestOf(subject);
  const link = githubUrl(config, number === undefined ? `commit/${hash}` : `pull/${number}`);
  const files = question.flatMap(({ change }) => change.commit.own);
  const listed = files.map(({ path, before, after }) => `${after ? (before ? 'M' : 'A') : 'D'} ${path}`);
  // Of all that a provider's API has lost, what lies in the modules that this commit touches.
  const evidence = question.flatMap(({ pkg, change }) => {
    const modules = change.commit.own.map(({ path }) => innerModuleOf(pkg, path));
    const isHere = (line: string): boolean =>
      modules.some((name) => name === '' || line.startsWith(`${name}.`) || line.startsWith(`the module ${name} `));
    return (api.get(pkg.id) ?? []).filter(isHere).map((line) => `API of ${pkg.id}: ${line}`);
  });
  const standing = groupBy(question, ({ change: { type, suggestion, isReviewed } }) =>
    isReviewed || type !== suggestion.type ? `${type} (your answer)` : `${type} (${suggestion.reason})`,
  );
  const lines = [
    link ?? hash,
    ...atMost(listed, MOST_FILES, 'more file'),
    ...atMost(evidence, MOST_API_LINES, 'more API change'),
    ...[...standing].map(([answer, group]) => `${someOf(group.map(({ pkg }) => pkg.id))}: ${answer}`),
  ];
  const each = question.length > 1 ? ', (e)ach package by itself' : '';
  return [
    `\n[${position}] ${subject}`,
    ...lines.map((line) => `  ${line}`),
    '(f)eature (b)ugfix (m)isc (d)oc (s)kip (x) breaking (v) min-airflow',
    `Enter keeps what is shown; (p)revious${each}, (q)uit`,
  ].join('\n');
}

function atMost(lines: readonly string[], most: number, what: string): readonly string[] {
  return lines.length > most + 1 ? [...lines.slice(0, most), `and ${count(lines.length - most, what)}`] : lines;
}
