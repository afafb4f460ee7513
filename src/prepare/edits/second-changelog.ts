import { findOddChangelogs } from '../../changelog/find.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import type { Tags } from '../../packages/tags/tags.js';
import type { Edits } from '../../support/edits.js';
import { fileError, mapInputs } from '../../support/errors.js';
import type { Survey } from '../changes/survey.js';

/** Stops before it starts a changelog for a package whose past releases are in a file that the config does not name. */
export async function refuseSecondChangelogs(
  project: Project,
  all: readonly Package[],
  due: readonly Survey[],
  tags: Tags,
  edits: Edits,
): Promise<void> {
  const starting = due
    .filter(({ release, hasChangelog, fragments }) => release && hasChangelog && !fragments)
    .map(({ pkg }) => pkg)
    .filter(({ conventions, paths }) => conventions.takesWrittenNotes && !edits.exists(paths.changelog));
  if (starting.length === 0) return;
  mapInputs([...(await findOddChangelogs(project, all, tags))], ([{ lead, members }, file]) => {
    if (!starting.some(({ id }) => id === lead.id)) return;
    const group = `{ members: [${members.map(({ id }) => id).join(', ')}], changelog: ${file} }`;
    const fix = `to go on there, put ${group} under packages.groups in the config, or else create ${lead.paths.changelog}`;
    throw fileError(
      'bad-changelog',
      file,
      undefined,
      `has the past releases of ${lead.id}, but is not its changelog; ${fix}`,
    );
  });
}
