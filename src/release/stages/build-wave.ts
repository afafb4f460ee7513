import path from 'node:path';
import { filesFrom, gatherAttachments, warnOfUnused } from '../../build/attachments.js';
import {
  candidateTarget,
  reportBuildFailures,
  siblingsOf,
  type Artifact,
  type BuildOutcome,
  type Target,
} from '../../build/build.js';
import { comparisonWithIndex, EarlierBuild, type Comparison } from '../../build/earlier-build.js';
import { runBuild } from '../../build/request.js';
import { requirementWithSuffix } from '../../build/suffix.js';
import { Workers } from '../../build/workers.js';
import { sourceTarballNames } from '../../packages/attachments.js';
import type { TaggedWave } from '../../packages/tags/wave.js';
import { checkAhead } from '../../pypi/upload.js';
import { parseRequirement, specifierOf } from '../../python/requirements.js';
import { satisfies } from '../../python/versions.js';
import { allEnded, lazy } from '../../support/collections.js';
import { hashFile } from '../../support/files.js';
import { valueIfThere } from '../../support/reading.js';
import { Report } from '../../support/report.js';
import { count } from '../../support/words.js';
import { Inspector } from '../../verify/inspect.js';
import { runChecks } from '../../verify/run-checks.js';
import { isMet } from '../rules/requirements.js';
import { openStaged } from '../state/dist.js';
import { finalFolder, finalTargets } from './build.js';
import { buildCandidates, numberCandidates, type BuiltCandidates, type Numbered } from './numbering.js';
import { dateOf, taggedWaveOf, type Run, type Stage } from './run.js';

/** Builds the final files and the candidates of a wave into the scratch folder. */
export const buildWave: Stage = async (run) => {
  const { world, tree, all, going, report, access } = run;
  const { project } = world;
  const { config } = project;
  const { jobs, from, skip = [] } = run.options;
  const { scratch, ui } = access;
  const [view, tagged, isStaged] = [valueIfThere(world.index), taggedWaveOf(run), config.dist.dev !== undefined];
  const numbered = numberCandidates(run);
  ui.info(`Building ${count(going.length, 'package')} from commit ${tree.commit.slice(0, 10)}`);

  const [built, targets, given] = [finalFolder(run), finalTargets(going), filesFrom(from)];
  const sourceTarballs = isStaged ? sourceTarballNames(config, dateOf(run), going) : [];
  const earlier = new EarlierBuild(comparisonWithEarlierRun(run, numbered));
  // The candidates' pins on each other stay, whoever was withdrawn since.
  const wave = tagged?.withdrawn.size ? tagged.candidates.map(candidateTarget) : undefined;
  const options = { tree, earlier, wave, out: path.join(scratch, 'candidates') };
  const buildAll = (inspector: Inspector): Promise<[BuildOutcome, BuiltCandidates | undefined]> =>
    Workers.lend(jobs, (workers) => {
      const onFinal = (file: string): void => {
        inspector.startOn(file);
        run.cut.signer?.startOn(file);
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

  const offered = [...given, ...(await settledFiles(run, tagged))];
  const gather = (wanted: readonly Target[], out: string): Promise<Artifact[]> =>
    gatherAttachments(project, { tree, targets: wanted, out, given: offered }, report, ui);
  const attached = isStaged ? await gather(targets, built) : [];
  const attachedCandidates = view ? await gather(members.map(candidateTarget), options.out) : [];
  const gathered = [...attached, ...attachedCandidates];
  warnOfUnused(given, gathered, report);
  for (const { file, sha256 } of tagged ? gathered : []) {
    if (tagged?.elsewhere.get(file) === sha256) continue;
    report.error('attachments', file, "is not among the files that the wave's tag lists; give --from as it was then");
  }
  const archives = [...finals.artifacts, ...attached].map(({ file }) => file);

  // What voters or the release would refuse is better found now.
  const source = { project, tree, allPackages: all, members };
  const checks = (['archive', 'licence'] as const).filter(
    (name) => !skip.includes(name) && (isStaged || name === 'archive'),
  );
  const subject = { config, source, location: built, folder: built, files: archives, folders: [], inspector };
  report.addAll((await runChecks(subject, checks, ui)).findings.filter(({ severity }) => severity === 'error'));
  run.files = {
    final: archives.map((file) => path.join(built, file)),
    uploads: [...(candidates?.artifacts ?? []), ...attachedCandidates].map((artifact) => artifact.path),
  };
  run.cut = { ...run.cut, members, elsewhere: new Map(gathered.map(({ file, sha256 }) => [file, sha256])) };
  warnOfUninstallable(run);
  return [];
};

/** A candidate's bounds on its siblings get their rcN, which some orders of clauses do not allow. */
function warnOfUninstallable({ world, all, facts, cut, report }: Run): void {
  const targets = cut.members.map(candidateTarget);
  const siblings = siblingsOf(targets, all);
  for (const { pkg, suffix } of targets) {
    const { requirements = [], pyproject = '' } = facts.packages.find(({ id }) => id === pkg.id)?.coming ?? {};
    for (const requirement of requirements) {
      const sibling = targets.find((one) => one.pkg.id === requirement.sibling);
      const own = parseRequirement(requirementWithSuffix(requirement.text, suffix, siblings, world.project.config));
      if (!sibling || !own || !satisfies(sibling.pkg.version, requirement.specifier) || isMet(requirement)) continue;
      if (satisfies(sibling.pkg.version + sibling.suffix, specifierOf(own))) continue;
      const cause = `the candidate of ${pkg.id} will not install, since "${own.text}" refuses that of ${sibling.pkg.id}`;
      report.warn('requirements', pyproject, `${cause}; put the >= clause last`, requirement.line);
    }
  }
}

/** A command may never make the same bytes twice, so a rerun takes the staged files that the wave's tag vouches for. */
async function settledFiles({ world: { project }, access }: Run, tagged: TaggedWave | undefined): Promise<string[]> {
  if (!tagged?.elsewhere.size || project.config.dist.dev === undefined) return [];
  const store = await openStaged(project, tagged.date, tagged.candidates, access);
  const folder = await store.localCopy();
  return store.files.filter((file) => tagged.elsewhere.has(file)).map((file) => path.join(folder, file));
}

function comparisonWithEarlierRun(run: Run, numbered: readonly Numbered[]): Comparison {
  const { dist, index } = run.world;
  // A store that cannot be read is reported where the files are staged.
  const open = lazy(() =>
    new Report().attempt('dist', 'dist.dev', () => valueIfThere(dist)?.staged(dateOf(run), numbered)),
  );
  const localCopy = lazy(async () => (await open())?.localCopy());
  return async (built) => {
    const folder = (await open())?.files.includes(built.file) ? await localCopy() : undefined;
    if (folder === undefined) return comparisonWithIndex(valueIfThere(index))(built);
    return (await hashFile(path.join(folder, built.file))) === built.sha256;
  };
}
