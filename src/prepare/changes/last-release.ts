import type { Config } from '../../config/schema.js';
import { CommitTree } from '../../git/tree.js';
import { loadPackages } from '../../packages/load.js';
import { namesOverTime, type Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import type { Tags, VersionTag } from '../../packages/tags/tags.js';
import { compareVersions, isPrerelease, normalizeVersion, withoutDev } from '../../python/versions.js';
import { groupBy } from '../../support/collections.js';
import { InputError } from '../../support/errors.js';

/** The final tag that the provider's next release follows. Higher tags belong to another branch. */
export function lastRelease(config: Config, tags: Tags, pkg: Package): VersionTag | undefined {
  if (config.versions.behindTags) return tags.releases(pkg)[0];
  const names = namesOverTime(config, pkg).filter((name) => tags.versions(name).length > 0);
  if (names.length === 0) return undefined;
  for (const version of newestFirst(pkg)) {
    const tag = names.map((name) => tags.of(name, version)).find(Boolean);
    if (tag) return { ...tag, version };
  }
  // A package in the middle of its pre-releases follows the last of them.
  const isEarly = isPrerelease(normalizeVersion(withoutDev(pkg.version)));
  return names
    .flatMap((name) => (isEarly ? tags.versions(name) : tags.releases(name)))
    .find(({ version }) => !version.includes('.dev') && compareVersions(version, pkg.version) <= 0);
}

export function newestFirst({ versions }: Package): string[] {
  return versions.toSorted((a, b) => compareVersions(b, a));
}

/** For each provider that was in another folder at its last release, the provider as it was then. */
export async function formerSelves(
  project: Project,
  releases: readonly { pkg: Package; release: VersionTag }[],
): Promise<Map<string, Package>> {
  const definitions = await project.git.readBlobs(
    releases.map(({ pkg, release }) => `${release.commit}:${pkg.paths.manifest ?? pkg.requirementsFile.file}`),
  );
  const moved = releases.filter((_, index) => definitions[index] === undefined);
  const selves = new Map<string, Package>();
  for (const [commit, group] of groupBy(moved, ({ release }) => release.commit)) {
    const then = await loadPackages(project, new CommitTree(project.git, commit)).catch((error: unknown) => {
      // An old tree that today's rules reject still has its usual folders searched.
      if (error instanceof InputError) return [];
      throw error;
    });
    for (const { pkg } of group) {
      const names = namesOverTime(project.config, pkg).map(({ packageName }) => packageName);
      const self = then.find(({ packageName }) => names.includes(packageName));
      if (self) selves.set(pkg.id, self);
    }
  }
  return selves;
}
