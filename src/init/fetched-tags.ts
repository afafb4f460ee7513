import type { Project } from '../packages/project.js';
import { Remote } from '../packages/tags/remote.js';
import { Tags } from '../packages/tags/tags.js';
import { InputError } from '../support/errors.js';
import { takeReading } from '../support/reading.js';
import type { Ui } from '../support/ui.js';
import { count, someOf } from '../support/words.js';

/** The tag pattern is inferred from this clone's tags, so without those of the remote it would be wrong. */
export async function requireFetchedTags(project: Project, ui: Ui): Promise<void> {
  const { git, config } = project;
  const names = await git.records(['remote']);
  // The survey has its own advice for a shallow clone.
  if (names.length === 0 || (await git.isShallow())) return;
  const name = names.find((one) => one === config.git.remote) ?? names[0];
  const remote = await takeReading(() => Remote.open(project, name, ui));
  if (remote.state === 'unknown') {
    ui.warn(`The config is inferred from this clone's tags, which may not be all. ${remote.cause.message}`);
  }
  if (remote.state !== 'there') return;
  const local = await Tags.read(project);
  const missing = remote.value.tagNames.filter((tag) => /\d\.\d|(^|[/@v])\d+$/.test(tag) && !local.get(tag));
  if (missing.length === 0) return;
  throw new InputError(
    'unfetched-tags',
    `${remote.value.name} has ${count(missing.length, 'version tag')} that this clone lacks (${someOf(missing, 3)}), ` +
      `and the config is inferred from the tags. Run \`git fetch --tags ${remote.value.name}\`, then \`wavecut init\` again.`,
  );
}
