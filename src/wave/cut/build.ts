import path from 'node:path';
import { filesFrom, gatherAttachments, warnOfUnused } from '../../build/attachments.js';
import {
  candidateTarget,
  reportBuildFailures,
  type Artifact,
  type BuildOutcome,
  type Target,
} from '../../build/build.js';
import { comparisonWithIndex, EarlierBuild, type Comparison } from '../../build/earlier-build.js';
import { runBuild } from '../../build/request.js';
import { Workers } from '../../build/workers.js';
import type { Access } from '../../dist/open.js';
import type { CommitTree } from '../../git/tree.js';
import { inspectBuilt } from '../../inspect/built.js';
import { sourceTarballNames } from '../../packages/attachments.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { Tags } from '../../packages/tags/tags.js';
import type { TaggedWave, WaveMember } from '../../packages/tags/wave.js';
import type { IndexView } from '../../pypi/index-view.js';
import { checkAhead } from '../../pypi/upload.js';
import type { EagerSigner } from '../../signing/sign-ahead.js';
import { allEnded, lazy } from '../../support/collections.js';
import { hashFile } from '../../support/files.js';
import { Report } from '../../support/report.js';
import { count } from '../../support/words.js';
import { Inspector } from '../../verify/inspect.js';
import { runChecks } from '../../verify/run-checks.js';
import { openStaged, type Dist } from '../state/dist.js';
import { buildCandidates, type BuiltCandidates, type Numbered } from './numbering.js';

interface Order {
  date: string;
  tree: CommitTree;
  allPackages: readonly Package[];
  numbered: Numbered[];
  /** Of a wave that is tagged already: all its candidates, whose pins on each other stay. */
  wave?: readonly Target[];
  tagged?: TaggedWave;
  from?: string;
  view: IndexView | undefined;
  dist: Dist | undefined;
  signer: EagerSigner | undefined;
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
  elsewhere: TaggedWave['elsewhere'];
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
  const given = filesFrom(order.from);
  const packages = numbered.map(({ pkg }) => pkg);
  const sourceTarballs = isStaged ? sourceTarballNames(config, date, packages) : [];
  const earlier = new EarlierBuild(comparisonWithEarlierRun(order));
  const options = { tree, earlier, wave: order.wave, out: path.join(scratch, 'candidates') };
  const buildAll = (inspector: Inspector): Promise<[BuildOutcome, BuiltCandidates | undefined]> =>
    Workers.lend(jobs, (workers) => {
      const onFinal = (file: string): void => {
        inspector.startOn(file);
        order.signer?.startOn(file);
      };
      const onBuilt = (file: string): void => checkAhead(view, file);
      return allEnded([
        runBuild(project, { tree, targets, sourceTarballs }, { out: built, workers, earlier, onBuilt: onFinal }, ui),
        view && buildCandidates(project, numbered, view, { ...options, workers, onBuilt }, ui),
      ]);
    });
  let inspector = new Inspector();
  let [finals, candidates] = await buildAll(inspector);
  // What one file showed of a package's recipe holds for those that were built before it.
  if (earlier.older.size > 0) [finals, candidates] = await buildAll((inspector = new Inspector()));
  reportBuildFailures([...finals.failures, ...(candidates?.failures ?? [])], report);
  const members = candidates?.members ?? numbered;

  const offered = await settledFiles(project, order, given, access);
  const gather = (wanted: readonly Target[], out: string): Promise<Artifact[]> =>
    gatherAttachments(project, { tree, targets: wanted, out, given: offered }, report, ui);
  const attached = isStaged ? await gather(targets, built) : [];
  const attachedCandidates = view ? await gather(members.map(candidateTarget), options.out) : [];
  const gathered = [...attached, ...attachedCandidates];
  warnOfUnused(given, gathered, report);
  for (const { file, sha256 } of order.tagged ? gathered : []) {
    if (order.tagged?.elsewhere.get(file) === sha256) continue;
    report.error('attachments', file, "is not among the files that the wave's tag lists; give --from as it was then");
  }
  const archives = [...finals.artifacts, ...attached].map(({ file }) => file);

  // What voters or the release would refuse is better found now.
  const source = { project, tree, allPackages, members };
  const checks = (['archive', 'licence'] as const).filter(
    (name) => !order.skip.includes(name) && (isStaged || name === 'archive'),
  );
  const { findings } = await runChecks(
    { config, source, location: built, folder: built, files: archives, folders: [], inspector },
    checks,
    ui,
  );
  report.addAll(findings.filter(({ severity }) => severity === 'error'));
  if (report.ok) {
    const files = archives.map((file) => path.join(built, file));
    const tags = await Tags.read(project);
    report.addAll(
      await inspectBuilt({ project, tree, tags, view, files, packages: allPackages, installs: false, jobs }, access),
    );
  }
  return {
    members,
    built,
    archives,
    candidates: [...(candidates?.artifacts ?? []), ...attachedCandidates].map((artifact) => artifact.path),
    elsewhere: new Map(gathered.map(({ file, sha256 }) => [file, sha256])),
  };
}

/** A command may never make the same bytes twice, so a rerun takes the staged files that the wave's tag vouches for. */
async function settledFiles(
  project: Project,
  { date, tagged }: Order,
  given: string[],
  access: Access,
): Promise<string[]> {
  if (!tagged?.elsewhere.size || project.config.dist.dev === undefined) return given;
  const store = await openStaged(project, date, tagged.candidates, access);
  const folder = await store.localCopy();
  return [...given, ...store.files.filter((file) => tagged.elsewhere.has(file)).map((file) => path.join(folder, file))];
}

function comparisonWithEarlierRun({ date, view, dist, numbered }: Order): Comparison {
  // A store that cannot be read is reported where the files are staged.
  const open = lazy(() => new Report().attempt('dist', 'dist.dev', () => dist?.staged(date, numbered)));
  const localCopy = lazy(async () => (await open())?.localCopy());
  return async (built) => {
    const folder = (await open())?.files.includes(built.file) ? await localCopy() : undefined;
    if (folder === undefined) return comparisonWithIndex(view)(built);
    return (await hashFile(path.join(folder, built.file))) === built.sha256;
  };
}
