import path from 'node:path';
import { filesFrom, gatherAttachments } from '../../build/attachments.js';
import { buildTargets, reportBuildFailures } from '../../build/build.js';
import { buildOfCandidates } from '../../build/candidates.js';
import type { Store } from '../../dist/store.js';
import { pythonFiles } from '../../packages/attachments.js';
import { findPackage } from '../../packages/load.js';
import type { Package } from '../../packages/package.js';
import { isAbout, recordsOf } from '../../packages/tags/records.js';
import { waveTagName } from '../../packages/tags/tags.js';
import type { TaggedWave } from '../../packages/tags/wave.js';
import { indexOf, type IndexView } from '../../pypi/index-view.js';
import { checkAhead } from '../../pypi/upload.js';
import { normalizeName } from '../../python/requirements.js';
import { allEnded } from '../../support/collections.js';
import { InputError } from '../../support/errors.js';
import { known, valueIfThere } from '../../support/reading.js';
import type { Step } from '../../support/steps.js';
import { count } from '../../support/words.js';
import type { CheckName } from '../../verify/check-names.js';
import { sourceOfWave } from '../../verify/find-source.js';
import { runChecks } from '../../verify/run-checks.js';
import type { Subject } from '../../verify/subject.js';
import { Dist, filesOf, openStaged } from '../state/dist.js';
import { finalFolder, finalTargets } from './build.js';
import { planPromotion, type Move } from './promote.js';
import { recordExclusions } from './record.js';
import { dateOf, goingMembers, taggedWaveOf, type Run, type Stage } from './run.js';

const STAGED_CHECKS = ['files', 'checksum', 'signature', 'archive', 'licence', 'reproducible'] as const;

/** The final files of a wave: the staged ones, verified and promoted, or with no dist store a new build. */
export const takeVoted: Stage = async (run) => {
  const { world, wave, going, staying, access } = run;
  const [tagged, staged, dist] = [taggedWaveOf(run), wave?.state?.staged, known(world.dist)];
  if (!tagged) return [];
  access.ui.info(`Verifying ${count(going.length, 'package')} against ${tagged.tag.name}`);
  if (!staged || !dist) return buildFinals(run, tagged);
  const move = { date: tagged.date, staged, released: dist.released, going, staying };
  return verifyAndPromote(run, move, valueIfThere(world.index));
};

/** The first step of a release by itself. It also works on a wave that has no tags yet. */
export const promoteOnly: Stage = async (run) => {
  const { world, wave, going, staying, report, access } = run;
  const { project } = world;
  const [date, tagged] = [dateOf(run), taggedWaveOf(run)];
  const { released } = known(world.dist) ?? (await Dist.open(project, access));
  const staged = wave?.state?.staged ?? (await openStaged(project, date, [], access));
  if (!tagged?.candidates.length) {
    const move = { date, staged, released, ...splitStaged(run, staged) };
    const message = 'does not exist, so the files are not compared with any commit';
    if (!tagged) report.warn('tags', waveTagName(project.config, date), message);
    return verifyAndPromote(run, move);
  }
  const hasMoved = (pkg: Package): boolean =>
    filesOf(project.config, released, [pkg]).length > 0 && filesOf(project.config, staged, [pkg]).length === 0;
  if (going.every(hasMoved)) return [];
  const recording = world.remote.state === 'there' ? await recordExclusions(run) : [];
  return [...recording, ...(await verifyAndPromote(run, { date, staged, released, going, staying }))];
};

/** Plans the move of a wave's files, and verifies the very copies that will go out. */
async function verifyAndPromote(run: Run, move: Move, uploadsTo?: IndexView): Promise<Step[]> {
  const { world, options, report, access } = run;
  const { config } = world.project;
  const { jobs, keys = config.dist.keys, skip = [], dryRun } = options;
  const promotion = planPromotion(world, move, report, access);
  const checkUploads = (folder: string): void => {
    for (const file of promotion.files) checkAhead(uploadsTo, path.join(folder, file));
  };
  promotion.folder.then(checkUploads, () => undefined);
  const { location, folders } = move.staged;
  const subject = { ...originOf(run), ...promotion, config, location, folders, jobs, keys };
  const isRun = (name: CheckName): boolean => !skip.includes(name) && (name !== 'reproducible' || !!taggedWaveOf(run));
  const checking = runChecks(subject, STAGED_CHECKS.filter(isRun), access.ui);
  const [{ findings }] = await allEnded([checking, !dryRun && promotion.prepare?.()]);
  report.addAll(findings);
  setFiles(run, await promotion.folder, promotion.files);
  return promotion.steps;
}

/** With no dist store nothing was staged: the final files are built now, as the tested candidates were. */
async function buildFinals(run: Run, wave: TaggedWave): Promise<Step[]> {
  const { world, tree, going, options, report } = run;
  const { project } = world;
  const { jobs, skip = [], from } = options;
  const [out, targets, { ui }] = [finalFolder(run), finalTargets(going), run.access];
  const earlier = await buildOfCandidates(sourceOfWave(project, wave), await indexOf(project, ui), jobs, ui);
  const { artifacts, failures } = await buildTargets(project, targets, { tree, jobs, earlier, out }, ui);
  reportBuildFailures(failures, report);
  const gathering = { tree, targets, out, given: filesFrom(from), wheelsOnly: true };
  const files = [...artifacts, ...(await gatherAttachments(project, gathering, report, ui))].map(({ file }) => file);
  const subject = {
    ...originOf(run),
    config: project.config,
    location: wave.tag.name,
    folder: out,
    files,
    folders: [],
    jobs,
  };
  const checks = (['archive', 'index'] as const).filter((name) => !skip.includes(name));
  // Whoever gets here with a yanked candidate has named it.
  report.addAll((await runChecks({ ...subject, allowsYanked: true }, checks, ui)).findings);
  setFiles(run, out, files);
  return [];
}

function setFiles(run: Run, folder: string, files: readonly string[]): void {
  const uploads = pythonFiles(run.world.project.config, files).map(({ file }) => path.join(folder, file));
  run.files = { final: files.map((file) => path.join(folder, file)), uploads };
}

/** What a wave is verified against. Once a part of it has moved, a later wave may have pruned its source tarball. */
function originOf(run: Run): Pick<Subject, 'source' | 'expected'> {
  const tagged = taggedWaveOf(run);
  if (!tagged) return { source: { missing: 'no tag' } };
  const hasMoved = run.wave?.state?.standings.some(({ progress }) => progress === 'begun' || progress === 'released');
  const source = { ...sourceOfWave(run.world.project, tagged), ...(hasMoved && { wave: undefined }) };
  return tagged.candidates.length > 0 ? { source, expected: goingMembers(run) } : { source };
}

/** With no tags, the files say who is in the wave. */
function splitStaged(run: Run, staged: Store): Pick<Move, 'going' | 'staying'> {
  const { world, all, options } = run;
  const { project, tags } = world;
  const records = recordsOf(tags, dateOf(run));
  const dropped = [
    ...(options.exclude ?? []).map((name) => findPackage(project, all, name)),
    ...all.filter((pkg) => records.some((record) => isAbout(record, pkg))),
  ].map(({ packageName }) => normalizeName(packageName));
  const releases = pythonFiles(project.config, staged.files).map(({ name, version }) => ({
    packageName: name,
    version,
  }));
  const going = releases.filter(({ packageName }) => !dropped.includes(packageName));
  if (going.length === 0) {
    throw new InputError('no-artifacts', `${staged.location} holds nothing to promote; check --date`);
  }
  return { going, staying: releases.filter((release) => !going.includes(release)) };
}
