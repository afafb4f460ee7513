import { CommitTree } from '../git/tree.js';
import { isReleaseOf, parseArtifactName, parseArtifactNames, sourceTarballDate } from '../packages/artifacts.js';
import { loadPackages } from '../packages/load.js';
import type { Project } from '../packages/project.js';
import { Tags, waveTagName } from '../packages/tags/tags.js';
import { findWave, isReleasedBy, type WaveMember } from '../packages/tags/wave.js';
import { groupBy } from '../support/collections.js';
import { splitCredentials } from '../support/urls.js';
import { namesForTags } from './find-source.js';
import type { Source } from './subject.js';

/**
 * The commit of each archive in a folder of releases, which mixes waves: by its own final tag, or its wave's.
 * A folder that holds one whole wave, or anything that is not released, is no such folder, unless the config names it.
 */
export async function sourcesOfReleases(
  project: Project,
  location: string,
  archives: readonly string[],
): Promise<Map<string, Source> | undefined> {
  const { config } = project;
  const plain = (place = ''): string =>
    splitCredentials(place)
      .url.replace(/^file:\/\//, '')
      .replace(/\/+$/, '');
  const isConfigured = plain(location) === plain(config.dist.release);
  const tags = await Tags.read(project);
  const nameOf = await namesForTags(project);

  const commits = new Map<string, string>();
  for (const archive of archives) {
    const artifact = parseArtifactName(archive);
    const named = artifact && nameOf(artifact.name);
    const tag =
      artifact && named
        ? // A release that was interrupted has promoted files with no final tag yet.
          (tags.of(named, artifact.version) ?? (isConfigured ? tags.candidates(named, artifact.version)[0] : undefined))
        : tags.get(waveTagName(config, sourceTarballDate(config, archive) ?? ''));
    if (tag) commits.set(archive, tag.commit);
    else if (!isConfigured) return undefined;
  }
  const artifacts = parseArtifactNames(archives);
  if (artifacts.length === 0 && !isConfigured) return undefined;

  const sources = new Map<string, Source>();
  const groups = groupBy(commits.keys(), (archive) => commits.get(archive) ?? '');
  for (const [commit, group] of groups) {
    const date = group.map((archive) => sourceTarballDate(config, archive)).find(Boolean);
    const wave = date === undefined ? undefined : await findWave(project, date, tags);
    const isThere = ({ pkg }: WaveMember): boolean =>
      artifacts.some((artifact) => isReleaseOf(artifact, pkg.packageName, pkg.version));
    if (
      wave?.members.every(isThere) &&
      archives.length === group.length &&
      artifacts.length === 2 * wave.members.length
    ) {
      return undefined;
    }
    const tree = new CommitTree(project.git, commit);
    const allPackages = wave?.allPackages ?? (await loadPackages(project, tree));
    const members = wave?.members.filter((member) => isReleasedBy(wave, member, tags)) ?? [];
    const source = { project, tree, allPackages, members };
    for (const archive of group) sources.set(archive, source);
  }
  return sources;
}
