import type { ChangeType } from '../../changelog/change-types.js';
import type { Project } from '../../packages/project.js';
import { groupBy } from '../../support/collections.js';
import type { Ui } from '../../support/ui.js';
import { count, someOf } from '../../support/words.js';
import type { Survey } from '../changes/survey.js';
import { changesToList } from '../edits/changelog.js';
import { diffPages } from './diff.js';
import { describe, isOpen, isSure, type ApiLosses, type Question } from './question.js';

const ANSWERS = new Map<string, ChangeType>([
  ['x', 'breaking'],
  ['f', 'feature'],
  ['v', 'min-airflow'],
  ['b', 'bugfix'],
  ['m', 'misc'],
  ['d', 'doc'],
  ['s', 'skip'],
]);
const BACK = ['p', 'left', 'up', 'backspace'];
const KEEP = ['return', 'enter'];

export interface Review {
  surveys: readonly Survey[];
  api: ApiLosses;
  project: Pick<Project, 'git' | 'config'>;
  keys: AsyncIterable<string>;
  /** Called before the first question is shown. */
  onStart?: () => void;
  /** By id, as the answers in the surveys now have them. */
  versions: () => ReadonlyMap<string, string>;
  /** Called after each answer, which is then in the surveys. */
  save: () => void;
}

/** Asks for the type of each commit that has no answer, the unsure ones first. Returns how many are left. */
export async function review(options: Review, ui: Ui): Promise<number> {
  const { surveys, api, project } = options;
  const all = surveys.flatMap((survey) => changesToList(survey).map((change) => ({ pkg: survey.pkg, change })));
  const questions = [...groupBy(all, ({ change }) => change.commit.hash).values()].sort(
    (a, b) => Number(isSure(a, api)) - Number(isSure(b, api)),
  );
  const nextOpen = (from: number): number =>
    [from, 0]
      .map((start) => questions.findIndex((one, index) => index >= start && isOpen(one)))
      .find((index) => index !== -1) ?? -1;
  const sureOnes = (): Question[] => questions.filter((one) => isOpen(one) && isSure(one, api));
  let at = nextOpen(0);
  if (at === -1) return 0;
  let furthest = at;
  let pages: string[] = [];
  const show = (): void => {
    pages = [];
    ui.info(promptOf(questions[at] ?? [], `${at + 1}/${questions.length}`, sureOnes().length, options));
  };

  options.onStart?.();
  show();
  for await (const key of options.keys) {
    const question = questions[at] ?? [];
    const type = ANSWERS.get(key);
    if (key === 'q') break;
    if (key === 'space') {
      if (pages.length === 0) pages = await diffPages(project.git, question);
      ui.info(`\n${pages.shift() ?? ''}`);
      if (pages.length > 0) continue;
    } else if (key === '?' || key === 'h') ui.info(helpOf(project.config.packages.core));
    else if (BACK.includes(key)) at = Math.max(0, at - 1);
    else if (key === 'e' && question.length > 1) {
      questions.splice(at, 1, ...question.map((one) => [one]));
      furthest += question.length - 1;
    } else if (key === 'a' && sureOnes().length > 0) {
      const sure = sureOnes();
      answer(sure.flat(), undefined, `took ${count(sure.length, 'sure suggestion')}`, options, ui);
      at = nextOpen(at);
    } else if (type !== undefined || KEEP.includes(key)) {
      answer(question, type, type ?? 'as shown', options, ui);
      // After going back, each step forward is shown again.
      at = at < furthest ? at + 1 : nextOpen(at);
    } else continue;
    if (at === -1) break;
    furthest = Math.max(furthest, at);
    show();
  }
  return questions.filter(isOpen).length;
}

function answer(question: Question, type: ChangeType | undefined, said: string, options: Review, ui: Ui): void {
  const before = options.versions();
  for (const { change } of question) Object.assign(change, { type: type ?? change.type, isReviewed: true });
  options.save();
  const after = options.versions();
  const moved = options.surveys
    .filter(({ pkg }) => before.get(pkg.id) !== after.get(pkg.id))
    .map(({ pkg }) => `${pkg.id} ${after.get(pkg.id) ?? 'has no release'}`);
  ui.info(`  -> ${said}${moved.length > 0 ? `; now ${someOf(moved)}` : ''}`);
}

function promptOf(question: Question, position: string, sure: number, options: Review): string {
  const { config } = options.project;
  const versions = options.versions();
  const coming = options.surveys
    .filter((survey) => question.some(({ pkg }) => pkg === survey.pkg))
    .map(({ pkg, release }) => `${pkg.id} ${release?.version ?? ''} -> ${versions.get(pkg.id) ?? 'no release'}`);
  const keys = [
    'Enter keeps',
    'Space diff',
    ...(sure > 0 ? [`(a)ccept ${sure} sure`] : []),
    ...(question.length > 1 ? ['(e)ach package'] : []),
    '(p)revious, (q)uit, ? help',
  ];
  return [
    `\n[${position}] ${question[0]?.change.commit.subject ?? ''}`,
    ...[...describe(question, options.api, config), `Coming: ${someOf(coming, 3)}`].map((line) => `  ${line}`),
    `(f)eature (b)ugfix (m)isc (d)oc (s)kip (x) breaking${config.packages.core ? ' (v) min-airflow' : ''}`,
    keys.join(', '),
  ].join('\n');
}

function helpOf(core: string): string {
  return [
    '',
    'x      breaking: users must change something; a major version',
    'f      feature: users can do something new; a minor version',
    ...(core ? [`v      it needs a newer ${core}; a minor version`] : []),
    'b      bugfix: something now works as it should; a patch',
    'm      misc: any other change to what runs; a patch',
    'd      doc: listed with the next release, but no reason for one',
    's      skip: nothing that users would notice',
    'Enter  keep the type that is shown',
    "Space  show the commit's message and diff, a page at a time",
    'a      take every sure suggestion that has no answer yet',
    'e      answer for each package of this commit by itself',
    'p      go back one question',
    'q      stop; the answers are saved, and the next run goes on from here',
  ].join('\n');
}
