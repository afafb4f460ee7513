import { changelogEntries } from '../../changelog/entries.js';
import { CommitTree } from '../../git/tree.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import type { Tags } from '../../packages/tags/tags.js';
import { lastRelease } from '../../prepare/changes/last-release.js';
import { findChanges } from '../../prepare/find-changes.js';
import { compareVersions, isPrerelease } from '../../python/versions.js';
import type { Report } from '../../support/report.js';
import { textOfOldFile } from '../../support/text.js';
import type { Ui } from '../../support/ui.js';
import { unloggedCommits } from '../state/unlogged.js';

/** With no vote, nobody else sees that a preparation was overtaken: by a later commit, or by a release in between. */
export async function checkOvertaken(
  project: Project,
  { tree, tags, packages }: { tree: CommitTree; tags: Tags; packages: readonly Package[] },
  report: Report,
  ui: Ui,
): Promise<void> {
  const stating = packages.filter(({ versionSource }) => !versionSource.isTag);
  const unlogged = await unloggedCommits(project, stating, tags);
  const selection = { names: unlogged.map(({ id }) => id), states: [] };
  const surveyed = unlogged.length > 0 ? (await findChanges(project, { selection }, ui)).document.providers : [];
  for (const { id, next, changes } of surveyed) {
    const version = stating.find((pkg) => pkg.id === id)?.version;
    const late = changes.slice(0, unlogged.find((one) => one.id === id)?.commits ?? 0);
    const cause = late.find(({ type, sure }) => sure && (type === 'breaking' || type === 'feature'));
    if (!cause || !next || version === undefined || compareVersions(next, version) <= 0) continue;
    const fix = `run wavecut prepare, or release the commit that prepared ${version}`;
    report.error(
      'version',
      id,
      `was prepared as ${version}, but "${cause.subject}" came later and needs ${next}; ${fix}`,
    );
  }

  for (const pkg of new Map(packages.map((one) => [one.paths.changelog, one])).values()) {
    const [file, release] = [pkg.paths.changelog, lastRelease(project.config, tags, pkg)];
    if (!release || isPrerelease(release.version)) continue;
    const placesIn = async (at: CommitTree): Promise<number[]> =>
      changelogEntries(textOfOldFile((await at.read([file])).get(file)), file, release.version).map(({ version }) =>
        compareVersions(version, release.version),
      );
    const now = await placesIn(tree);
    // A file that has shed all its old entries has no hole.
    if (now.includes(0) || !now.some((order) => order < 0)) continue;
    if (!(await placesIn(new CommitTree(project.git, release.commit))).includes(0)) continue;
    const fix = `copy it back from ${release.name}, and take its lines out of the newer entry`;
    report.error('changelog', file, `has lost the entry of ${release.version}, which is released; ${fix}`);
  }
}
