import type { Access } from '../../dist/open.js';
import type { Store } from '../../dist/store.js';
import { pythonFiles } from '../../packages/attachments.js';
import { findPackage, loadPackages } from '../../packages/load.js';
import type { Package } from '../../packages/package.js';
import { isAbout, recordsOf } from '../../packages/tags/records.js';
import { waveTagName } from '../../packages/tags/tags.js';
import { refuseCancelled } from '../../packages/tags/wave.js';
import { normalizeName } from '../../python/requirements.js';
import { InputError } from '../../support/errors.js';
import { known, valueIfThere } from '../../support/reading.js';
import { Report } from '../../support/report.js';
import type { Step } from '../../support/steps.js';
import { sourceOfWave } from '../../verify/find-source.js';
import { checkRequirements } from '../preflight/requirements.js';
import { Dist, filesOf, openStaged } from '../state/dist.js';
import { openAtWave } from '../state/open-at-wave.js';
import { certain, readWaveState } from '../state/wave-state.js';
import type { World } from '../state/world.js';
import type { Move } from '../steps/promote.js';
import { planRecords } from '../steps/record.js';
import { splitMembers } from './members.js';
import type { ReleaseRequest } from './release.js';
import { planVerifiedPromotion, promotedSource } from './staged-files.js';

/** The plan of `wavecut promote`: the first step of a release, which also works on a wave that has no tags yet. */
export async function planPromote(request: ReleaseRequest, access: Access): Promise<Step[]> {
  const { ui } = access;
  const { date } = request;
  const world = await openAtWave(request, access);
  const { project, tags } = world;
  refuseCancelled(tags, date);
  const { released } = known(world.dist) ?? (await Dist.open(project, access));
  const state = certain(await readWaveState(world, date, []));
  const { tagged: wave, staged = await openStaged(project, date, [], access) } = state;
  const report = new Report();
  const steps: Step[] = [];

  if (wave?.candidates.length) {
    const split = splitMembers(world, wave, state, request, report, ui);
    const [going, staying] = [split.going.map(({ pkg }) => pkg), split.staying.map(({ pkg }) => pkg)];
    const hasMoved = (one: Package): boolean =>
      filesOf(project.config, released, [one]).length > 0 && filesOf(project.config, staged, [one]).length === 0;
    if (going.every(hasMoved)) {
      report.settle(ui);
      return [];
    }
    if (staying.length > 0) {
      const targets = going.map((pkg) => ({ pkg, suffix: '' }));
      const view = valueIfThere(world.index);
      await checkRequirements(project, { ...wave, wave: targets, tags, view, excluded: staying }, report);
    }
    if (world.remote.state === 'there') steps.push(...(await planRecords(world, split.decisions, report, ui)));
    const origin = { source: promotedSource(project, wave, state), expected: split.going };
    const move = { date, staged, released, going, staying };
    steps.push(...(await planVerifiedPromotion(world, move, origin, request, report, access)).steps);
  } else {
    const move = { date, staged, released, ...(await splitStaged(world, date, staged, request.exclude)) };
    if (!wave) {
      const message = 'does not exist, so the files are not compared with any commit';
      report.warn('tags', waveTagName(project.config, date), message);
    }
    const origin = { source: wave ? sourceOfWave(project, wave) : { missing: 'no tag' } };
    const checking = { ...request, skip: [...request.skip, ...(wave ? [] : ['reproducible' as const])] };
    steps.push(...(await planVerifiedPromotion(world, move, origin, checking, report, access)).steps);
  }
  report.settle(ui);
  return steps;
}

/** With no tags, the files say who is in the wave. */
async function splitStaged(
  { project, tags }: World,
  date: string,
  staged: Store,
  exclude: readonly string[],
): Promise<Pick<Move, 'going' | 'staying'>> {
  const records = recordsOf(tags, date);
  const all = exclude.length + records.length > 0 ? await loadPackages(project) : [];
  const dropped = [
    ...exclude.map((name) => findPackage(project, all, name)),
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
