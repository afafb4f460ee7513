import path from 'node:path';
import { findPackage, loadPackages, selectPackages, type Selection } from '../packages/load.js';
import type { Project } from '../packages/project.js';
import { withGroupMates } from '../packages/units.js';
import { InputError } from '../support/errors.js';
import type { Ui } from '../support/ui.js';
import { compareText } from '../support/words.js';
import { comingVersions } from './changes/coming-version.js';
import { surveyWave, type Survey } from './changes/survey.js';
import { changesFileIn } from './places.js';
import { readAnswersIfAny } from './review/answers.js';
import { writeChangesFile, type ChangesDocument, type ProviderRecord } from './review/changes-file.js';
import { readGivenAnswers } from './review/given-answers.js';
import { pressedKeys, stopEcho } from './review/keys.js';
import { isSure, type ApiLosses } from './review/question.js';
import { review } from './review/review.js';
import { takeAnswers } from './review/take-answers.js';
import { apiLosses } from './suggest/api.js';

export interface ChangesOptions {
  selection: Selection;
  /** The file to keep answers in. */
  out?: string;
  /** A file of answers that another tool wrote. */
  answers?: string;
  baseBranch?: string;
  /** Compare the Python API with the last release. */
  api?: boolean;
  review?: boolean;
  dryRun?: boolean;
}

/** The unreleased changes of some providers, and the file that they were saved to. */
export async function findChanges(
  project: Project,
  options: ChangesOptions,
  ui: Ui,
): Promise<{ document: ChangesDocument; savedTo?: string; unanswered: number }> {
  if (options.review && !ui.interactive) {
    throw new InputError('terminal-needed', '--review needs a terminal; pass --out FILE, and edit that file');
  }
  const all = await loadPackages(project);
  const packages = withGroupMates(project.config, all, selectPackages(project, all, options.selection));
  const file = path.resolve(options.out ?? path.join(project.root, changesFileIn(project.root)));
  if (options.answers !== undefined && path.resolve(options.answers) === file) {
    throw new InputError('same-file', `${options.answers} would be overwritten; pass another file to --out`);
  }
  const answers = readAnswersIfAny(file, project, all);
  const given = options.answers === undefined ? [] : readGivenAnswers(options.answers);
  const wave = await surveyWave(project, packages, { answers, baseBranch: options.baseBranch }, ui);
  const coming = (): Map<string, string> => comingVersions(wave.surveys, { config: project.config, tags: wave.tags });
  if (given.length > 0) takeAnswers(given, wave.surveys, (name) => findPackage(project, all, name), ui);
  const going = coming();
  const surveys = wave.surveys.filter(({ changes, pkg }) => changes.length > 0 || going.has(pkg.id));
  const api = options.api ? await apiLosses(project, all, surveys, wave.head, ui) : new Map<string, string[]>();

  const records = (versions = coming()): ProviderRecord[] =>
    surveys.map((survey) => recordOf(survey, versions.get(survey.pkg.id), api));
  const savedTo =
    !options.dryRun && (options.out !== undefined || options.review || given.length > 0) ? file : undefined;
  // Answers for providers that were not asked for stay in the file.
  const others = [...answers.values()].filter((record) => !packages.some(({ id }) => id === record.id));
  const save = (): void => {
    const kept = [...records(), ...others].sort((a, b) => compareText(a.id, b.id));
    if (savedTo !== undefined) writeChangesFile(savedTo, { format: 1, providers: kept });
  };
  save();
  const unanswered = options.review
    ? await review({ surveys, api, project, keys: pressedKeys(), onStart: stopEcho, versions: coming, save }, ui)
    : 0;
  return { document: { format: 1, providers: records() }, savedTo, unanswered };
}

export function recordOf(
  { pkg, release, changes }: Survey,
  next: string | undefined,
  losses: ApiLosses,
): ProviderRecord {
  const api = [...(losses.get(pkg.id) ?? [])];
  return {
    id: pkg.id,
    released: release?.version ?? null,
    next: next ?? null,
    ...(api.length > 0 && { api }),
    changes: changes.map((change) => ({
      commit: change.commit.hash,
      subject: change.commit.subject,
      type: change.type,
      suggested: change.suggestion.type,
      reason: change.suggestion.reason,
      sure: isSure([{ pkg, change }], losses),
      ...(change.isReviewed && { reviewed: true }),
      ...(change.record?.chosenVersion && { chosenVersion: change.record.chosenVersion }),
    })),
  };
}
