import path from 'node:path';
import { reportBuildFailures, type BuildOutcome, type Target } from '../../build/build.js';
import { comparisonWithIndex, EarlierBuild, type Comparison } from '../../build/earlier-build.js';
import { runBuild } from '../../build/request.js';
import type { Config } from '../../config/schema.js';
import type { Access } from '../../dist/open.js';
import type { CommitTree } from '../../git/tree.js';
import { sourceTarballName } from '../../packages/artifacts.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import type { WaveMember } from '../../packages/tags/wave.js';
import type { IndexView } from '../../pypi/index-view.js';
import { lazy } from '../../support/collections.js';
import { hashFile } from '../../support/files.js';
import { Report } from '../../support/report.js';
import { count } from '../../support/words.js';
import { runChecks } from '../../verify/run-checks.js';
import { openStaged } from '../state/dist.js';
import { buildCandidates, type Numbered } from './numbering.js';

interface Order {
  date: string;
  tree: CommitTree;
  allPackages: readonly Package[];
  numbered: Numbered[];
  /** Of a wave that is tagged already: all its candidates, whose pins on each other stay. */
  wave?: readonly Target[];
  view: IndexView | undefined;
  jobs?: number;
  skip: readonly string[];
}

export interface BuiltWave {
  /** With their rcN settled. */
  members: WaveMember[];
  /** The folder of the final files, and their names. */
  built: string;
  archives: string[];
  /** The paths of the files for the index. */
  candidates: string[];
}

/** Builds the final files and the candidates into the scratch folder. */
export async function buildWave(project: Project, order: Order, report: Report, access: Access): Promise<BuiltWave> {
  const { scratch, ui } = access;
  const { config } = project;
  const { date, tree, allPackages, numbered, view, jobs } = order;
  const isStaged = config.dist.dev !== undefined;
  ui.info(`Building ${count(numbered.length, 'package')} from commit ${tree.commit.slice(0, 10)}`);

  const built = path.join(scratch, 'final');
  const targets = numbered.map(({ pkg }) => ({ pkg, suffix: '' }));
  const sourceTarball = isStaged ? sourceTarballName(config, date) : undefined;
  const earlier = new EarlierBuild(comparisonWithEarlierRun(config, order, access));
  const buildFinals = (): Promise<BuildOutcome> =>
    runBuild(project, { tree, targets, sourceTarball }, { out: built, jobs, earlier }, ui);
  let finals = await buildFinals();
  const knownFromFinals = earlier.older.size;
  const options = { tree, jobs, earlier, wave: order.wave, out: path.join(scratch, 'candidates') };
  const candidates = view && (await buildCandidates(project, numbered, view, options, ui));
  if (earlier.older.size > knownFromFinals) finals = await buildFinals();
  reportBuildFailures([...finals.failures, ...(candidates?.failures ?? [])], report);
  const members = candidates?.members ?? numbered;
  const archives = finals.artifacts.map(({ file }) => file);

  // What voters or the release would refuse is better found now.
  const source = { project, tree, allPackages, members };
  const checks = (['archive', 'licence'] as const).filter(
    (name) => !order.skip.includes(name) && (isStaged || name === 'archive'),
  );
  const { findings } = await runChecks(
    { config, source, location: built, folder: built, files: archives, folders: [] },
    checks,
    ui,
  );
  report.addAll(findings.filter(({ severity }) => severity === 'error'));
  return { members, built, archives, candidates: candidates?.artifacts.map((artifact) => artifact.path) ?? [] };
}

function comparisonWithEarlierRun(config: Config, { date, view }: Order, access: Access): Comparison {
  // A store that cannot be read is reported where the files are staged.
  const open = lazy(() => new Report().attempt('dist', 'dist.dev', () => openStaged(config, date, access)));
  const localCopy = lazy(async () => (await open())?.localCopy());
  return async (built) => {
    const folder = (await open())?.files.includes(built.file) ? await localCopy() : undefined;
    if (folder === undefined) return comparisonWithIndex(view)(built);
    return (await hashFile(path.join(folder, built.file))) === built.sha256;
  };
}
