import { CommitTree } from '../git/tree.js';
import { isReleaseOf, sourceTarballDate } from '../packages/artifacts.js';
import { pythonFiles, releaseOfFile } from '../packages/attachments.js';
import { loadPackages } from '../packages/load.js';
import type { Project } from '../packages/project.js';
import { Tags, waveTagName } from '../packages/tags/tags.js';
import { candidateTagsOf, findWave, isReleasedBy, type WaveMember } from '../packages/tags/wave.js';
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
    const artifact = releaseOfFile(config, archive);
    const named = artifact && nameOf(artifact.name);
    const tag =
      artifact && named
        ? // A release that was interrupted has promoted files with no final tag yet.
          (tags.of(named, artifact.version) ?? (isConfigured ? tags.candidates(named, artifact.version)[0] : undefined))
        : tags.get(waveTagName(config, sourceTarballDate(config, archive) ?? ''));
    if (tag) commits.set(archive, tag.commit);
    else if (!isConfigured) return undefined;
  }
  const artifacts = pythonFiles(config, archives);
  if (artifacts.length === 0 && !isConfigured) return undefined;

  const sources = new Map<string, Source>();
  const groups = groupBy(commits.keys(), (archive) => commits.get(archive) ?? '');
  // Older source tarballs stay for single releases, so only the newest wave must be there whole.
  const dates = archives.map((archive) => sourceTarballDate(config, archive));
  const newest = tags.waves().find(({ waveDate }) => dates.includes(waveDate))?.waveDate;
  for (const [commit, group] of groups) {
    const date = group.some((archive) => sourceTarballDate(config, archive) === newest) ? newest : undefined;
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
    const lists = await candidateTagsOf(
      project,
      tags.waves().filter((tag) => tag.commit === commit),
      tags,
    );
    // Newest last, since a later wave on one commit takes an earlier one's place.
    const elsewhere = new Map([...lists.values()].reverse().flatMap((list) => [...list.elsewhere]));
    const source = { project, tree, allPackages, members, elsewhere };
    for (const archive of group) sources.set(archive, source);
  }
  return sources;
}
