import pLimit from 'p-limit';
import { readDefinitions, type Definitions } from '../../../code/definitions.js';
import { PROCESSES } from '../../../code/runner.js';
import { CommitTree, type Tree } from '../../../git/tree.js';
import { loadSelected } from '../../../packages/load.js';
import { UNREADABLE_FIX } from '../../../python/environment.js';
import { groupBy } from '../../../support/collections.js';
import { InputError } from '../../../support/errors.js';
import type { Ui } from '../../../support/ui.js';
import type { Plan } from '../plan.js';
import { storeRelease } from '../store/api.js';
import type { Output } from '../store/output.js';
import { assembleRelease } from './release.js';
import { asInputError, readSource, type Source } from './sources.js';

export interface Extraction {
  /** The versions that this run wrote. A dry run reads no code, so it counts no classes. */
  versions: { provider: string; version: string; classes?: number }[];
  /** What had to be left out. */
  problems: string[];
}

/** Reads every version of a plan, and stores those of one commit as soon as they are read. */
export async function extractReleases(plan: Plan, output: Output, ui: Ui): Promise<Extraction> {
  const { project, ecosystem, working, tagged } = plan;
  const versions: Extraction['versions'] = [];
  const problems = new Set<string>();

  const extract = async (tree: Tree, sources: readonly Source[]): Promise<void> => {
    if (sources.length === 0) return;
    const isCurrent = tree === project.workTree;
    const where = isCurrent ? '' : ` at ${sources[0]?.tag?.name ?? ''}`;
    const wanted = sources.map(({ pkg, listing }) => ({ ...listing, pkg, named: [...listing.named.keys()] }));
    const read = await readDefinitions(project, tree, wanted, await ecosystem.readingOf(tree), ui);
    for (const [position, source] of sources.entries()) {
      const code = read[position] as Definitions;
      for (const { file, line, message } of code.problems) {
        const place = `${file}${line ? `:${line}` : ''}${where}`;
        problems.add(`${place}: ${message}, so its classes are left out; ${UNREADABLE_FIX}`);
      }
      const { id, version, paths } = source.pkg;
      const found = new Set(code.definitions.map(({ path }) => path));
      for (const path of isCurrent ? source.listing.named.keys() : []) {
        if (!found.has(path)) problems.add(`${paths.manifest ?? ''}: lists ${path}, which the code does not define`);
      }
      const release = await assembleRelease(plan, source, code, ui);
      storeRelease(output, release);
      versions.push({ provider: id, version, classes: release.modules.length });
      ui.progress(`Read ${versions.length} of ${working.length + tagged.length} versions`);
    }
  };

  ui.progress('Reading the code');
  await extract(project.workTree, working);
  const byCommit = groupBy(tagged, ({ tag }) => tag.commit);
  await pLimit(PROCESSES).map(byCommit, async ([commit, some]) => {
    const tree = new CommitTree(project.git, commit);
    const sources: Source[] = [];
    for (const { pkg, tag } of some) {
      const source = await loadSelected(project, { names: [pkg.id], states: [] }, tree)
        .then(([then = pkg]) => readSource(ecosystem, { ...then, version: tag.version }, tree, tag))
        .catch(asInputError);
      if (source instanceof InputError) problems.add(`${tag.name} is left out: ${source.message}`);
      else sources.push(source);
    }
    await extract(tree, sources);
  });
  return { versions, problems: [...problems].sort() };
}
