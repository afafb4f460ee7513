import { CommitTree } from '../../git/tree.js';
import { loadSelected } from '../../packages/load.js';
import { byPackageName, isChickenEgg, type Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { InputError } from '../../support/errors.js';
import type { Ui } from '../../support/ui.js';
import { someOf } from '../../support/words.js';

/** The chicken-egg providers among some, and among the siblings that they require. */
export function chickenEggsFor(selected: readonly Package[], all: readonly Package[]): Package[] {
  const siblings = byPackageName(all);
  const needed = new Set(selected);
  for (const { requirements } of needed) {
    for (const sibling of requirements.flatMap(({ name }) => siblings.get(name) ?? [])) needed.add(sibling);
  }
  return [...needed].filter(isChickenEgg);
}

/** Builds their wheels as a release would, and gives each one's path by id. */
export async function buildWheels(
  project: Project,
  eggs: readonly Package[],
  out: string,
  ui: Ui,
): Promise<Map<string, string>> {
  if (eggs.length === 0) return new Map();
  const names = eggs.map(({ id }) => id);
  const uncommitted = await project.git.uncommittedFiles(eggs.flatMap(({ paths }) => paths.pyproject ?? []));
  if (uncommitted.length > 0) {
    const cause = `chicken-egg providers are built from HEAD, which lacks the changes to ${someOf(uncommitted)}`;
    throw new InputError('uncommitted-changes', `${cause}; commit them`);
  }
  ui.info(`Building ${someOf(names)}, whose core is not released yet`);
  const { buildError, buildTargets } = await import('../../build/build.js');
  const tree = await CommitTree.at(project.git, 'HEAD');
  const targets = (await loadSelected(project, { names, states: [] }, tree)).map((pkg) => ({ pkg, suffix: '' }));
  const { artifacts, failures } = await buildTargets(project, targets, { tree, out, kinds: ['wheel'] }, ui);
  if (failures.length > 0) throw buildError(failures);
  return new Map(artifacts.map((artifact) => [artifact.provider ?? '', artifact.path]));
}
