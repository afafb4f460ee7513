import { loadPackages } from '../../packages/load.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { Tags } from '../../packages/tags/tags.js';
import { unique } from '../../support/collections.js';
import { takeReading } from '../../support/reading.js';
import { textOfOldFile } from '../../support/text.js';
import type { Ui } from '../../support/ui.js';
import { lessonsOf, type Lessons } from './lessons.js';
import { findReleaseCommits } from './releases.js';
import { replayReleases } from './replay.js';

/** Checks a config against the last releases, and says what it lacks. */
export async function learnFromReleases(project: Project, ui: Ui): Promise<Lessons> {
  const { git, workTree } = project;
  const nothing = (...notes: string[]): Lessons => ({ lines: [], byHand: [], notes });
  if ((await git.findCommit('HEAD')) === undefined || (await git.isShallow())) return nothing();
  const [all, tags] = await Promise.all([loadPackages(project), Tags.read(project)]);
  const releases = await findReleaseCommits(
    project,
    all.filter(({ state }) => state === 'ready'),
    tags,
  );
  if (releases.length === 0) return nothing();
  const replays = await takeReading(() => replayReleases(project, releases, ui));
  if (replays.state === 'unknown') return nothing(`The last releases could not be replayed: ${replays.cause.message}`);
  if (replays.state === 'absent') return nothing();

  const files = unique(replays.value.flatMap(({ differences }) => differences.map(({ file }) => file)));
  const texts = new Map([...(await workTree.read(files))].map(([file, bytes]) => [file, textOfOldFile(bytes)]));
  const versionsOf = (pkg: Package): string[] => [pkg.version, tags.releases(pkg)[0]?.version ?? pkg.version];
  return lessonsOf(replays.value, { changelogs: all.map(({ paths }) => paths.changelog), texts, versionsOf });
}
