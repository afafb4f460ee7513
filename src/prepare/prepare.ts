import path from 'node:path';
import { loadPackages, type Selection } from '../packages/load.js';
import type { Project } from '../packages/project.js';
import { unitsOf, withGroupMates } from '../packages/units.js';
import { refusePublished } from '../pypi/interrupted.js';
import { isoDate } from '../support/dates.js';
import { Edits } from '../support/edits.js';
import { InputError, mapInputs } from '../support/errors.js';
import type { Ui } from '../support/ui.js';
import { count, someOf } from '../support/words.js';
import { versionsTakenBack } from './changes/coming-version.js';
import type { Stage } from './changes/next-version.js';
import { pinningPackages } from './changes/pins.js';
import { surveyWave, type Change, type Survey } from './changes/survey.js';
import { recordChoices, type Choice } from './choice.js';
import { changesToList, removeEntries, writeChangelogs } from './edits/changelog.js';
import { asEdited, generatedFilesOf } from './edits/generated.js';
import { leftOutWarnings } from './edits/left-out.js';
import { finish, spareReadmes, type Outcome, type WriteOptions } from './edits/outcome.js';
import { readBack } from './edits/read-back.js';
import { refuseSecondChangelogs } from './edits/second-changelog.js';
import { staleBoundWarnings } from './edits/shared-names.js';
import { resolveNextVersions, type RaisedBound } from './edits/sibling-bounds.js';
import {
  boundBareSiblings,
  followVersionsBack,
  movePins,
  stalePoetryLocks,
  updateListedFiles,
  updateLocks,
} from './edits/version-copies.js';
import { updateVersionLines } from './edits/version-lines.js';
import { takeVersionBack, versionToRelease, writeMarker, writeVersion } from './edits/version.js';
import { entryWarnings, outgrownBounds, staleLockWarnings } from './edits/warnings.js';
import { withHooks } from './hooks.js';
import { changesFileIn } from './places.js';
import { scopeOf } from './review/scope.js';
import { warnOfApiLosses } from './suggest/api.js';
import { checkVersions, decideVersions } from './versions.js';

export interface PrepareOptions extends WriteOptions, Choice {
  selection: Selection;
  /** The changes file. */
  changes?: string;
  /** The wave's date; by default, today. */
  date?: string;
  baseBranch?: string;
  /** The name of that branch, where `baseBranch` is only its commit. */
  baseName?: string;
  skipChangelog?: boolean;
  stage?: Stage;
  /** Compare the Python API with the last release. */
  api?: boolean;
  /** For a caller that knows more of the changes than the files tell. */
  adjust?: (surveys: Survey[]) => Survey[];
}

interface PreparedProvider {
  id: string;
  released: string | null;
  /** None when there are only doc and skip changes. */
  next: string | null;
}

export interface Prepared extends Outcome {
  providers: PreparedProvider[];
  bounds: RaisedBound[];
}

/** Writes versions, changelogs and generated text. Asks before it takes a suggestion that no file confirms. */
export async function prepareWave(project: Project, options: PrepareOptions, ui: Ui): Promise<Prepared> {
  const all = await loadPackages(project);
  const { answers, ...scope } = await scopeOf(project, all, options, ui);
  const asked = withGroupMates(project.config, all, scope.selected);
  const { config, git } = project;
  const surveyed = withGroupMates(config, all, [...scope.selected, ...pinningPackages(all, asked)]);
  const { head, tags, ...wave } = await surveyWave(project, surveyed, { answers, baseBranch: options.baseBranch }, ui);
  const edits = new Edits(project.root);
  const generated = await generatedFilesOf(project);
  const day = options.date?.slice(0, 10) ?? isoDate(new Date());

  const isNamed = options.selection.names.length > 0;
  const request = { ...options, tags, selected: asked, isNamed, day: new Date(day) };
  const decided = decideVersions(project, options.adjust?.(wave.surveys) ?? wave.surveys, request);
  const { surveys, coming, overruled } = decided;
  const selected = surveys.map(({ pkg }) => pkg);
  await checkVersions(project, decided, options.baseName ?? options.baseBranch, ui);
  if (options.api) await warnOfApiLosses(project, { all, surveys, head, coming }, ui);
  mapInputs(surveys, (survey) => {
    const { id, paths, state } = survey.pkg;
    const readme = state === 'removed' ? edits.read(paths.readme) : undefined;
    const version = versionToRelease(
      survey,
      coming.get(id),
      tags,
      readme !== undefined && !!generated.noticeMissingFrom(readme, survey.pkg),
    );
    for (const warning of entryWarnings(survey, version, tags, config)) ui.warn(warning);
    if (version === undefined) return;
    coming.set(id, version);
    writeVersion(survey, version, edits, config);
    if (options.stage && survey.pkg.versionSource.isTag && !survey.hasChangelog) {
      throw new InputError(
        'usage',
        `${id} takes its version from its tag and has no changelog, so no file can hold ${version}; push that tag, then run wavecut release ${id}`,
      );
    }
  });
  const due = surveys.filter(({ pkg }) => coming.has(pkg.id));
  await refusePublished(project, { packages: due.map(({ pkg }) => pkg), coming, tags, head }, ui);
  const usualChangesFile = path.join(project.root, changesFileIn(project.root));
  const isReviewedElsewhere = path.resolve(options.changes ?? usualChangesFile) !== usualChangesFile;
  const choices = due
    .filter(({ pkg }) => overruled.has(pkg.id) || isReviewedElsewhere)
    .map((survey) => {
      const { id } = survey.pkg;
      return {
        survey,
        version: coming.get(id) ?? '',
        overruled: overruled.has(id) ? { suggested: overruled.get(id) } : undefined,
      };
    });
  recordChoices(project, all, choices, edits, ui);
  const leads = unitsOf(config, selected).map(({ lead }) => lead);
  const back = versionsTakenBack(surveys, coming, config);
  const takenBack = surveys.filter(({ pkg }) => back.has(pkg.id));
  for (const survey of takenBack) takeVersionBack(survey, edits, config, ui);
  const versions = new Map([...coming, ...back]);
  const writing = { config, tags, generated, all, coming, versions, leads, date: day };
  if (!options.skipChangelog) await refuseSecondChangelogs(project, all, due, tags, edits);
  const entries = options.skipChangelog
    ? []
    : [...(await writeChangelogs(due, writing, edits, ui)), ...removeEntries(takenBack, edits)];
  for (const survey of config.prepare.markers ? surveys : []) {
    if (!due.includes(survey)) await writeMarker(survey, head, edits, git);
  }

  const bounds = await resolveNextVersions({ project, all, selected, tags, coming }, edits, ui);
  if (config.prepare.boundSiblings) bounds.push(...boundBareSiblings(all, coming, edits));
  const hasNewBounds = bounds.length > 0;
  bounds.push(...movePins(config, all, versions, edits), ...followVersionsBack(all, versions, edits));
  const released = new Map(
    surveys.flatMap(({ pkg, release }) => (release ? [[pkg.id, release.version] as const] : [])),
  );
  const lostLines = updateVersionLines(config, all, { coming: versions, released }, edits);
  updateListedFiles(config, all, versions, edits);
  const stated = all.filter(({ versionSource, conventions }) => !versionSource.isTag && !conventions.isGenerated);
  if (stated.length > 0) updateLocks(await project.workTree.list(['.']), stated, versions, edits);
  const edited = mapInputs(all, (pkg) => {
    if (!versions.has(pkg.id) && !bounds.some((bound) => bound.provider === pkg.id)) return pkg;
    const current = asEdited(pkg, edits);
    generated.followRequirements(current, edits);
    return current;
  });
  const going = edited.filter(({ id }) => coming.has(id));
  await generated.followRelease(going, edited, edits, ui);
  spareReadmes(edits, all, project, options);
  // Only what this run changes is stamped, so that a second run changes nothing.
  const { files } = edits;
  const changed = going.filter(({ folders }) =>
    files.some((file) => folders.some((folder) => file.startsWith(`${folder}/`))),
  );
  generated.stamp(going, changed, options.date, edits);
  readBack(project, edits, { packages: all, versions, released }, entries);

  // The preset may have changed requirements again.
  const final = edited.map((pkg) => (files.includes(pkg.requirementsFile.file) ? asEdited(pkg, edits) : pkg));
  const stale = await staleBoundWarnings(project.git, due, final);
  for (const warning of [
    ...stale,
    ...lostLines,
    ...new Set(surveys.flatMap((survey) => leftOutWarnings(survey, coming.get(survey.pkg.id), edits))),
    ...outgrownBounds(final, coming),
    ...stalePoetryLocks(all, bounds, edits),
    ...(hasNewBounds || stated.length === 0 ? staleLockWarnings(project, edits) : []),
  ]) {
    ui.warn(warning);
  }
  const unwritten = due.filter(({ pkg, hasChangelog }) => pkg.versionSource.isTag && !hasChangelog);
  if (unwritten.length > 0) {
    ui.info(
      `No file states the version of ${someOf(unwritten.map(({ pkg }) => pkg.id))}; wavecut release makes the tag that does.`,
    );
  }
  if (!options.dryRun && edits.files.length > 0) {
    await confirmSuggestions(
      surveys.filter(({ pkg }) => !overruled.has(pkg.id)),
      coming,
      ui,
    );
  }
  const providers = surveys
    .filter((survey) => due.includes(survey) || survey.changes.length > 0)
    .map(({ pkg: { id }, release }) => ({ id, released: release?.version ?? null, next: coming.get(id) ?? null }));
  return { providers, bounds, ...(await withHooks(project, all, providers, finish(edits, options), ui)) };
}

async function confirmSuggestions(
  surveys: readonly Survey[],
  coming: ReadonlyMap<string, string>,
  ui: Ui,
): Promise<void> {
  const open = (survey: Survey): Change[] =>
    changesToList(survey).filter(
      ({ record, commit, facts }) => !record && !facts.isPreparation && !survey.covered.has(commit.hash),
    );
  const asked = surveys.filter((survey) => open(survey).length > 0);
  if (asked.length === 0) return;
  const changes = count(asked.flatMap(open).length, 'change');
  const results = someOf(asked.map(({ pkg: { id } }) => `${id} ${coming.get(id) ?? 'no release'}`));
  await ui.confirm(`Take the suggested types for ${changes} (${results}), without wavecut changes --review?`);
}
