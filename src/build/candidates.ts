import type { CommitTree } from '../git/tree.js';
import type { Project } from '../packages/project.js';
import type { WaveMember } from '../packages/tags/wave.js';
import { withTemporaryFolder } from '../support/files.js';
import type { Ui } from '../support/ui.js';
import { buildTargets, candidateTarget } from './build.js';
import { comparisonWithIndex, EarlierBuild, mayHaveOlderRecipe, type Index } from './earlier-build.js';

/** Finds out how the candidates on the index were built, so that their finals can be built alike. */
export async function buildOfCandidates(
  { project, tree, members }: { project: Project; tree: CommitTree; members: readonly WaveMember[] },
  index: Index | undefined,
  jobs: number | undefined,
  ui: Ui,
): Promise<EarlierBuild> {
  const earlier = new EarlierBuild(comparisonWithIndex(index));
  const wave = members.map(candidateTarget);
  const inDoubt = wave.filter(({ pkg }) => mayHaveOlderRecipe(pkg, project.config));
  if (index && inDoubt.length > 0) {
    await withTemporaryFolder((out) => buildTargets(project, inDoubt, { tree, jobs, wave, earlier, out }, ui));
  }
  return earlier;
}
