import { CommitTree } from '../git/tree.js';
import { isReleaseOf, type ArtifactName } from '../packages/artifacts.js';
import { loadPackages } from '../packages/load.js';
import { byPackageName, type Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import { Tags, waveTagName } from '../packages/tags/tags.js';
import { findWave, membersAt, refuseCancelled, type TaggedWave, type WaveMember } from '../packages/tags/wave.js';
import { takeReading, valueIfThere } from '../support/reading.js';
import type { Source, Subject } from './subject.js';

export interface Clues {
  ref?: string;
  date?: string;
  artifacts: readonly ArtifactName[];
}

/** The commit: --ref, else the wave's tag, else the one that the files' newest candidate tags share. */
export async function findSource(project: Project, { ref, date, artifacts }: Clues): Promise<Subject['source']> {
  const tags = await Tags.read(project);
  refuseCancelled(tags, date);
  const dated = date === undefined ? undefined : await findWave(project, date, tags);
  const named = ref === undefined ? undefined : await project.git.commitOf(ref);
  const commit = named ?? dated?.tag.commit ?? (await sharedCandidateCommit(project, tags, artifacts));
  if (commit === undefined) {
    const cause =
      date === undefined ? 'no wave is tagged for these files' : `there is no tag ${waveTagName(project.config, date)}`;
    return {
      missing: `${cause} in ${project.root}; if that is the wave's repository, run git fetch --tags or pass --ref`,
    };
  }
  if (dated?.tag.commit === commit) return sourceOfWave(project, dated);

  const hasFiles = ({ pkg }: WaveMember): boolean =>
    artifacts.some((artifact) => isReleaseOf(artifact, pkg.packageName, pkg.version));
  for (const tag of date === undefined ? tags.waves().filter((one) => one.commit === commit) : []) {
    const wave = await findWave(project, tag.waveDate, tags);
    if (!wave?.candidates.some(hasFiles)) continue;
    if (ref === undefined) refuseCancelled(tags, wave.date);
    if (!wave.cancellation) return sourceOfWave(project, wave);
  }
  const tree = new CommitTree(project.git, commit);
  const allPackages = await loadPackages(project, tree);
  return { project, tree, allPackages, members: membersAt(commit, allPackages, tags), contradictedBy: dated?.tag };
}

async function sharedCandidateCommit(
  project: Project,
  tags: Tags,
  artifacts: readonly ArtifactName[],
): Promise<string | undefined> {
  const nameOf = await namesForTags(project);
  const commits = artifacts.flatMap(({ name, version }) => tags.candidates(nameOf(name), version)[0]?.commit ?? []);
  return new Set(commits).size === 1 ? commits[0] : undefined;
}

export function sourceOfWave(project: Project, wave: TaggedWave): Source {
  return {
    project,
    tree: wave.tree,
    members: wave.candidates,
    allPackages: wave.allPackages,
    wave,
    elsewhere: wave.elsewhere,
  };
}

/** Makes a look-up from the name in a file to the names in its tags. A provider that is gone is known by the prefix. */
export async function namesForTags(project: Project): Promise<(name: string) => Pick<Package, 'id' | 'packageName'>> {
  const { prefix } = project.config.packages;
  const present = byPackageName(valueIfThere(await takeReading(() => loadPackages(project))) ?? []);
  return (name) =>
    present.get(name) ?? { id: name.startsWith(prefix) ? name.slice(prefix.length) : name, packageName: name };
}
