import { dashedId, type Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import type { Tags } from '../../packages/tags/tags.js';
import { compareVersions } from '../../python/versions.js';
import { unique } from '../../support/collections.js';
import { isoDate } from '../../support/dates.js';
import type { Entry, Index } from './output.js';
import { latestOf } from './store.js';

/** A provider's entry with some more versions. Dates stay when their tags are not at hand, as in a shallow clone. */
export function updatedEntry(before: Entry | undefined, pkg: Package, added: readonly string[], tags: Tags): Entry {
  const known = before?.versions ?? [];
  const versions = unique([...known.map(({ version }) => version), ...added])
    .sort((a, b) => compareVersions(b, a))
    .map((version) => {
      const tag = tags.of(pkg, version);
      return { version, date: tag ? isoDate(tag.date) : known.find((one) => one.version === version)?.date };
    });
  const oldestTag = tags.releases(pkg).at(-1);
  const isFirst = oldestTag && pkg.versions.every((version) => compareVersions(oldestTag.version, version) <= 0);
  // A branch for an old major does not speak for the provider as it is today.
  const isBehind = before && compareVersions(pkg.version, latestOf(before)) < 0;
  return {
    provider: pkg.id,
    state: isBehind ? before.state : pkg.state,
    folder: pkg.dir,
    logo: before?.logo,
    firstReleased: isFirst ? isoDate(oldestTag.date) : before?.firstReleased,
    versions,
  };
}

/** The registry's providers that were deleted from the repository, and do not say so yet. */
export async function deletedProviders({ git }: Project, index: Index, present: readonly Package[]): Promise<string[]> {
  const ids = new Set(present.map(({ id }) => dashedId(id)));
  const deleted: string[] = [];
  for (const [id, { state, folder }] of Object.entries(index.providers)) {
    if (ids.has(id) || state === 'removed') continue;
    // One that this branch never had is not deleted.
    const deletion = await git.attempt([
      '--literal-pathspecs',
      'log',
      '-1',
      '--format=%h',
      '--diff-filter=D',
      '--',
      folder,
    ]);
    if (deletion.stdout.length > 0) deleted.push(id);
  }
  return deleted;
}
