import path from 'node:path';
import { loadPackages } from '../packages/load.js';
import type { Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import { groupOf } from '../packages/units.js';
import { unique } from '../support/collections.js';
import { InputError } from '../support/errors.js';
import type { Ui } from '../support/ui.js';
import { someOf } from '../support/words.js';
import { comingVersions } from './changes/coming-version.js';
import { surveyWave } from './changes/survey.js';
import { CHANGES_FILE } from './places.js';
import { readAnswersIfAny } from './review/answers.js';

/**
 * The coming versions of packages whose version is their tag. No file of theirs states one, so it is that of the entry
 * which `prepare` wrote; or, with no changelog, the one that the changes call for.
 */
export async function versionsForTags(
  project: Project,
  packages: readonly Package[],
  ui: Ui,
): Promise<Map<string, string>> {
  const { config, root, git } = project;
  const answers = readAnswersIfAny(path.join(root, CHANGES_FILE), project, await loadPackages(project));
  const { tags, surveys } = await surveyWave(project, packages, { answers }, ui);
  const edited = await git.uncommittedFiles(unique(packages.map(({ paths }) => paths.changelog)));
  if (edited.length > 0) {
    throw new InputError(
      'uncommitted-changes',
      `${someOf(edited)} gives the coming version, and is not committed; commit it`,
    );
  }

  const coming = comingVersions(surveys, { config, tags });
  for (const { pkg, draft, hasChangelog, release } of surveys) {
    if (hasChangelog && draft.version !== undefined) coming.set(pkg.id, draft.version);
    // With nothing to show that a first release is meant, it is left to the group that has one.
    else if (hasChangelog || (!release && !groupOf(config, pkg) && packages.length > 1)) coming.delete(pkg.id);
  }
  return coming;
}
