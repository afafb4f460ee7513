import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';
import { isInside } from '../../git/tree.js';
import type { Project } from '../../packages/project.js';
import { UNREADABLE_FIX } from '../../python/environment.js';
import { groupBy } from '../../support/collections.js';
import type { Ui } from '../../support/ui.js';
import { readCode } from './code.js';
import type { Output } from './output.js';
import type { Plan } from './plan.js';
import { assembleRelease } from './release.js';
import { taggedBatch, type Batch, type Source } from './sources.js';
import { storeRelease } from './store.js';

// Starting Python costs about as much as reading this many files.
const FILES_PER_WORKER = 200;
const MOST_WORKERS = 8;

export interface Extracted {
  provider: string;
  version: string;
  classes: number;
}

/** Reads every version of a plan, and stores each as soon as it is read. */
export async function extractReleases(
  project: Project,
  plan: Plan,
  { output, site }: { output: Output; site: string | undefined },
  ui: Ui,
): Promise<{ extracted: Extracted[]; problems: string[] }> {
  const extracted: Extracted[] = [];
  const problems = new Set<string>();
  const total = plan.working.sources.length + plan.tagged.length;

  const extract = async ({ tree, sources }: Batch): Promise<void> => {
    if (sources.length === 0) return;
    const isCurrent = tree === plan.working.tree;
    const read = await readCode(project, tree, sources, ui);
    const where = isCurrent ? '' : ` at ${sources[0]?.tag?.name ?? ''}`;
    for (const { file, line, cause } of read.problems) {
      problems.add(
        `${file}${line ? `:${line}` : ''}${where}: ${cause}, so its classes are left out; ${UNREADABLE_FIX}`,
      );
    }
    for (const [position, source] of sources.entries()) {
      const code = read.providers[position] ?? { definitions: [], forms: {} };
      const { id, version, paths } = source.pkg;
      const found = new Set(code.definitions.map(({ path }) => path));
      for (const path of isCurrent ? source.listing.named.keys() : []) {
        if (!found.has(path)) problems.add(`${paths.manifest ?? ''}: lists ${path}, which the code does not define`);
      }
      const release = await assembleRelease(project, source, { code, site, tags: plan.tags }, ui);
      storeRelease(output, release);
      extracted.push({ provider: id, version, classes: release.modules.length });
      ui.progress(`Read ${extracted.length} of ${total} versions`);
    }
  };

  const workers = Math.min(availableParallelism(), MOST_WORKERS);
  const limit = pLimit(workers);
  ui.progress('Reading the code');
  await limit.map(await shares(plan.working, workers), extract);
  await limit.map(
    groupBy(plan.tagged, ({ tag }) => tag.commit),
    async ([commit, versions]) =>
      extract(
        await taggedBatch(project, commit, versions, ({ tag }, cause) =>
          problems.add(`${tag.name} is left out: ${cause}`),
        ),
      ),
  );
  return { extracted, problems: [...problems].sort() };
}

/** Divides a batch into parts with about as many files each. */
async function shares({ tree, sources }: Batch, workers: number): Promise<Batch[]> {
  const files = (await tree.list(['.'])).filter((file) => file.endsWith('.py'));
  const sized = sources
    .map((source) => ({ source, size: files.filter((file) => isInside(file, source.pkg.paths.code)).length }))
    .sort((a, b) => b.size - a.size);
  const length = Math.min(workers, 1 + Math.floor(sized.reduce((sum, { size }) => sum + size, 0) / FILES_PER_WORKER));
  const parts = Array.from({ length }, () => ({ tree, sources: [] as Source[], size: 0 }));
  for (const { source, size } of sized) {
    const smallest = parts.reduce((a, b) => (b.size < a.size ? b : a));
    smallest.sources.push(source);
    smallest.size += size;
  }
  return parts;
}
