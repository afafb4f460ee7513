import { readApiLosses } from '../../code/definitions.js';
import { announcesBreak, describeApiLosses } from '../../inspect/rules/api.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { StepError } from '../../support/errors.js';
import type { Ui } from '../../support/ui.js';
import type { Survey } from '../changes/survey.js';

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
    } else if (release && editsModule) return [{ id: pkg.id, pkg: formerSelf, commit: release.commit }];
    return [];
  });
  if (compared.length === 0) return losses;

  try {
    const found = await readApiLosses(project, compared, { all, head }, ui);
    compared.forEach(({ id }, index) => losses.set(id, found[index] ?? []));
  } catch (error) {
    if (!(error instanceof StepError)) throw error;
    ui.warn(`the Python API was not compared (--no-api leaves it out): ${error.message}`);
  }
  return losses;
}

/** Shows the public names that a coming version removes without announcing it, while the bump can still be changed. */
export async function warnOfApiLosses(
  project: Project,
  wave: { all: readonly Package[]; surveys: readonly Survey[]; head: string; coming: ReadonlyMap<string, string> },
  ui: Ui,
): Promise<void> {
  const unannounced = wave.surveys.filter(({ pkg, release }) => {
    const version = wave.coming.get(pkg.id);
    return release && version !== undefined && !announcesBreak(release.version, version);
  });
  const losses = await apiLosses(project, wave.all, unannounced, wave.head, ui);
  for (const { pkg, release } of unannounced) {
    for (const { evidence, advice = '' } of describeApiLosses(losses.get(pkg.id) ?? [], release?.version ?? '')) {
      ui.warn(`${pkg.id} ${wave.coming.get(pkg.id) ?? ''} ${evidence}\n${advice}`);
    }
  }
}
