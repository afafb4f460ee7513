import { availableParallelism } from 'node:os';
import { GIT_ENVIRONMENT } from '../../git/git.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { cachedEnvironment } from '../../python/environment.js';
import { runScript } from '../../python/script.js';
import { TOOLS } from '../../python/tools.js';
import { groupBy } from '../../support/collections.js';
import { StepError } from '../../support/errors.js';
import type { Ui } from '../../support/ui.js';
import type { Survey } from '../changes/survey.js';

const MOST_PROCESSES = 8;

/** What each provider's public Python API has lost since its last release, by id. It is evidence, and bumps nothing. */
export async function apiLosses(
  project: Project,
  all: readonly Package[],
  surveys: readonly Survey[],
  head: string,
  ui: Ui,
): Promise<Map<string, string[]>> {
  const losses = new Map<string, string[]>();
  const compared = surveys.flatMap(({ pkg, formerSelf = pkg, release, changes }) => {
    const editsModule = changes.some(
      ({ commit, facts }) => facts.changesCode && commit.own.some((file) => file.before && file.path.endsWith('.py')),
    );
    if (release && formerSelf.module !== pkg.module) {
      losses.set(pkg.id, [`the package ${formerSelf.module} is now ${pkg.module}`]);
    } else if (release && editsModule) return [{ pkg, tree: `${release.commit}:${formerSelf.paths.code}` }];
    return [];
  });
  if (compared.length === 0) return losses;

  // A base class may be a sibling's.
  const after = Object.fromEntries(all.map(({ module, paths }) => [module, `${head}:${paths.code}`]));
  const processes = Math.min(availableParallelism(), MOST_PROCESSES);
  try {
    const environment = await cachedEnvironment([TOOLS.griffe], ui);
    ui.progress('Comparing the Python API with the last release');
    const compare = async (share: typeof compared): Promise<void> => {
      const before = Object.fromEntries(share.map(({ pkg, tree }) => [pkg.module, tree]));
      const options = { cwd: project.root, env: GIT_ENVIRONMENT };
      const found = await runScript<Record<string, string[]>>(
        environment,
        'api_changes.py',
        { before, after },
        options,
      );
      for (const { pkg } of share) losses.set(pkg.id, found[pkg.module] ?? []);
    };
    await Promise.all([...groupBy(compared, (one) => compared.indexOf(one) % processes).values()].map(compare));
  } catch (error) {
    if (!(error instanceof StepError)) throw error;
    ui.warn(`the Python API was not compared (--no-api leaves it out): ${error.message}`);
  }
  return losses;
}
