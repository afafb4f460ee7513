import type { Tree } from '../../git/tree.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { Tags } from '../../packages/tags/tags.js';
import { tagPatternOf } from '../../packages/units.js';
import type { IndexView } from '../../pypi/index-view.js';
import { compareVersions, isPrerelease, newestVersion, releaseNumbers } from '../../python/versions.js';
import { lazy } from '../../support/collections.js';
import { valueIfThere } from '../../support/reading.js';
import type { Report } from '../../support/report.js';
import { someOf } from '../../support/words.js';

/** An old series may go on beside later releases, and a package may have been renumbered; but neither goes backwards. */
export async function checkOrder(
  project: Project,
  { tags, view, tree }: { tags: Tags; view: IndexView; tree: Tree },
  packages: readonly Package[],
  report: Report,
): Promise<void> {
  const merged = lazy(() => Tags.readMerged(project, tree));
  const series = (version: string): string => releaseNumbers(version).slice(0, 2).join('.');
  const published = await Promise.all(packages.map(({ packageName }) => view.reading(packageName)));
  const older: string[] = [];
  for (const [at, pkg] of packages.entries()) {
    const isNewer = ({ version }: { version: string }): boolean => compareVersions(version, pkg.version) > 0;
    const releases = tags.releases(pkg).toSorted((a, b) => b.date.getTime() - a.date.getTime());
    const history = releases.some(isNewer) && tagPatternOf(project.config, pkg) ? await merged() : undefined;
    const here = releases.filter(({ name }) => !history || history.get(name));
    const own = releases.filter(({ version }) => series(version) === series(pkg.version));
    const ahead = [...(own.length > 0 ? own : releases.slice(0, 1)), ...here.slice(0, 1)].find(isNewer);
    if (ahead) {
      const fix = pkg.versionSource.isTag
        ? `merge ${ahead.name} into this branch`
        : 'run wavecut prepare, or set versions.behindTags';
      report.error('version', pkg.id, `is at ${pkg.version}, below its last release, ${ahead.version}; ${fix}`);
      continue;
    }
    const files = (published[at] && valueIfThere(published[at])) ?? [];
    const newest = newestVersion(
      [...releases, ...files.filter(({ isYanked }) => !isYanked)]
        .filter((one) => isNewer(one) && !isPrerelease(one.version))
        .map(({ version }) => version)
        .filter((version) => !here.some((tag) => tag.version === version)),
    );
    if (newest !== undefined) older.push(`${pkg.id} ${pkg.version} below ${newest}`);
  }
  if (older.length > 0) {
    report.warn('version', 'HEAD', `is older than what is out, so pip will not prefer it: ${someOf(older, 3)}`);
  }
}
