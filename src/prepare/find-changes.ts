import path from 'node:path';
import { loadPackages, selectPackages, type Selection } from '../packages/load.js';
import type { Project } from '../packages/project.js';
import { withGroupMates } from '../packages/units.js';
import { InputError } from '../support/errors.js';
import type { Ui } from '../support/ui.js';
import { compareText } from '../support/words.js';
import { comingVersions } from './changes/coming-version.js';
import { surveyWave, type Survey } from './changes/survey.js';
import { CHANGES_FILE } from './places.js';
import { readAnswersIfAny } from './review/answers.js';
import { writeChangesFile, type ChangesDocument, type ProviderRecord } from './review/changes-file.js';
import { pressedKeys } from './review/keys.js';
import { review } from './review/review.js';
import { apiLosses } from './suggest/api.js';

export interface ChangesOptions {
  selection: Selection;
  /** The file to keep answers in. */
  out?: string;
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
  const file = path.resolve(options.out ?? path.join(project.root, CHANGES_FILE));
  const answers = readAnswersIfAny(file, project, all);
  const wave = await surveyWave(project, packages, { answers, baseBranch: options.baseBranch }, ui);
  const coming = (): Map<string, string> => comingVersions(wave.surveys, { config: project.config, tags: wave.tags });
  const going = coming();
  const surveys = wave.surveys.filter(({ changes, pkg }) => changes.length > 0 || going.has(pkg.id));
  const api = options.api ? await apiLosses(project, all, surveys, wave.head, ui) : new Map<string, string[]>();

  const records = (versions = coming()): ProviderRecord[] =>
    surveys.map((survey) => recordOf(survey, versions.get(survey.pkg.id), api.get(survey.pkg.id)));
  const savedTo = !options.dryRun && (options.out !== undefined || options.review) ? file : undefined;
  // Answers for providers that were not asked for stay in the file.
  const others = [...answers.values()].filter((record) => !packages.some(({ id }) => id === record.id));
  const save = (): void => {
    const kept = [...records(), ...others].sort((a, b) => compareText(a.id, b.id));
    if (savedTo !== undefined) writeChangesFile(savedTo, { format: 1, providers: kept });
  };
  save();
  const unanswered = options.review
    ? await review({ surveys, api, config: project.config, keys: pressedKeys(), save }, ui)
    : 0;
  return { document: { format: 1, providers: records() }, savedTo, unanswered };
}

function recordOf({ pkg, release, changes }: Survey, next: string | undefined, api: string[] = []): ProviderRecord {
  return {
    id: pkg.id,
    released: release?.version ?? null,
    next: next ?? null,
    ...(api.length > 0 && { api }),
    changes: changes.map(({ commit, type, suggestion, isReviewed }) => ({
      commit: commit.hash,
      subject: commit.subject,
      type,
      suggested: suggestion.type,
      reason: suggestion.reason,
      ...(isReviewed && { reviewed: true }),
    })),
  };
}
