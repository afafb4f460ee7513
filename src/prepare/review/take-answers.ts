import { ownPullRequest } from '../../changelog/listing.js';
import type { Package } from '../../packages/package.js';
import { InputError, mapInputs } from '../../support/errors.js';
import type { Ui } from '../../support/ui.js';
import { count } from '../../support/words.js';
import type { Change, Survey } from '../changes/survey.js';
import type { GivenAnswer } from './given-answers.js';

/** Puts another tool's answers into the surveys. A row for one package outranks a row for the whole commit. */
export function takeAnswers(
  given: readonly GivenAnswer[],
  surveys: readonly Survey[],
  packageNamed: (name: string) => Package,
  ui: Ui,
): void {
  const taken = new Map<Change, GivenAnswer>();
  const strays: GivenAnswer[] = [];
  const wholeCommitsFirst = [...given].sort((a, b) => Number(a.name !== undefined) - Number(b.name !== undefined));
  mapInputs(wholeCommitsFirst, (row) => {
    const id = idOf(row, packageNamed);
    const fitting = surveys
      .flatMap(({ pkg, changes }) => ((id ?? pkg.id) === pkg.id ? changes : []))
      .filter(({ commit }) =>
        row.commit === undefined
          ? ownPullRequest(commit.subject) === row.pullRequest
          : commit.hash.startsWith(row.commit),
      );
    if (fitting.length === 0) strays.push(row);
    for (const change of fitting) {
      const earlier = taken.get(change);
      if (earlier && earlier.type !== row.type && (earlier.name === undefined) === (id === undefined)) {
        throw row.error(`says ${row.type} for "${change.commit.subject}", and another row ${earlier.type}; keep one`);
      }
      taken.set(change, row);
    }
  });
  const [stray] = strays;
  if (stray && taken.size === 0) {
    throw stray.error(
      'fits no unreleased commit, and nor does any other row; check that the file is for these commits',
    );
  }
  if (stray) ui.warn(stray.error(`fits no unreleased commit; ${count(strays.length, 'such row')} passed over`).message);

  // A revert has taken the change back, which the other tool may not know.
  const answers = [...taken].filter(([change]) => change.undoneType === undefined);
  const replaced = answers.filter(([change, { type }]) => change.isReviewed && change.type !== type);
  for (const [{ commit, type }, row] of replaced) {
    ui.warn(`"${commit.subject}" was answered as ${type}, and is now ${row.type}`);
  }
  for (const [change, { type }] of answers) Object.assign(change, { type, isReviewed: true });
  ui.info(`Took ${count(answers.length, 'answer')}.`);
}

function idOf(row: GivenAnswer, packageNamed: (name: string) => Package): string | undefined {
  try {
    return row.name === undefined ? undefined : packageNamed(row.name).id;
  } catch (error) {
    throw error instanceof InputError ? row.error(error.message) : error;
  }
}
