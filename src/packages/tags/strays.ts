import { compareVersions, isSameVersion } from '../../python/versions.js';
import { textOfOldFile } from '../../support/text.js';
import type { Package } from '../package.js';
import type { Project } from '../project.js';
import type { Tags } from './tags.js';

/**
 * The tags, less those that only look like a release of one of these providers. A repository may keep a tag such as
 * 99.99.0 to try its tools on. A real one names a version that the provider lists, or that the tagged commit has.
 */
export async function withoutStrays(project: Project, tags: Tags, packages: readonly Package[]): Promise<Tags> {
  const unlisted = packages.flatMap((pkg) =>
    tags
      .releases(pkg)
      .filter(({ version }) => !pkg.versions.some((listed) => compareVersions(listed, version) === 0))
      // With no list of its versions, what lies below the current one is believed.
      .filter(({ version }) => pkg.conventions.listsVersions || compareVersions(version, pkg.version) > 0)
      .map((tag) => ({ pkg, tag })),
  );
  const files = await project.git.readBlobs(unlisted.map(({ pkg, tag }) => `${tag.commit}:${pkg.versionSource.file}`));
  const strays = unlisted.filter(({ pkg, tag }, at) => {
    const stated = pkg.versionSource.read(textOfOldFile(files[at]));
    // In a commit that had the provider elsewhere, or its version, only an old release is believed.
    if (stated.length === 0) return compareVersions(tag.version, pkg.version) > 0;
    return !stated.some(({ version }) => isSameVersion(version, tag.version));
  });
  const names = new Set(strays.map(({ tag }) => tag.name));
  return tags.filter(({ name }) => !names.has(name));
}
