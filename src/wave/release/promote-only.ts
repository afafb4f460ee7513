import { parseArtifactNames } from '../../build/artifacts.js';
import type { Access } from '../../dist/open.js';
import { findProvider, loadProviders } from '../../repo/providers.js';
import { normalizeName } from '../../repo/requirements.js';
import { findWave } from '../../repo/tagged-wave.js';
import { waveTagName } from '../../repo/tags.js';
import { InputError } from '../../support/errors.js';
import { Report } from '../../support/report.js';
import type { Step } from '../../support/steps.js';
import { sourceOfWave } from '../../verify/find-source.js';
import { runChecks } from '../../verify/run-checks.js';
import type { Subject } from '../../verify/subject.js';
import { openAtWave, promotedSource } from '../state/open-at-wave.js';
import { Promotion, type Release } from '../steps/promote.js';
import { splitMembers } from './members.js';
import { STAGED_CHECKS, type ReleaseRequest } from './release.js';
import { checkRequirements } from '../preflight/requirements.js';

/** The plan of `wavecut promote`: the first step of a release, which also works on a wave that has no tags yet. */
export async function planPromote(request: ReleaseRequest, access: Access): Promise<Step[]> {
  const { ui } = access;
  const { project, tags } = await openAtWave(request, ui);
  const { config } = project;
  const promotion = await Promotion.open(config, request.date, access);
  const { location, folders } = promotion.staged;
  const wave = await findWave(project, request.date, tags);
  const report = new Report();
  let going: Release[];
  let staying: Release[];
  let origin: Pick<Subject, 'source' | 'expected'>;

  if (wave?.members.length) {
    const split = await splitMembers(project, { wave, tags, promotion, view: undefined }, request, report, ui);
    const excluded = split.staying.map(({ provider }) => provider);
    const targets = split.going.map(({ provider }) => ({ provider, suffix: '' }));
    if (!split.going.some(({ provider }) => promotion.isStaged(provider) || !promotion.isPromoted(provider))) return [];
    if (excluded.length > 0) {
      await checkRequirements(project, { ...wave, wave: targets, tags, view: undefined, excluded }, report);
    }
    [going, staying] = [targets.map(({ provider }) => provider), excluded];
    origin = { source: promotedSource(project, wave, promotion), expected: split.going };
  } else {
    const all = request.exclude.length > 0 ? await loadProviders(project) : [];
    const excluded = request.exclude.map((name) => normalizeName(findProvider(project, all, name).packageName));
    const staged = parseArtifactNames(promotion.staged.files).map(({ name, version }) => ({
      packageName: name,
      version,
    }));
    staying = staged.filter(({ packageName }) => excluded.includes(packageName));
    going = staged.filter((release) => !staying.includes(release));
    if (going.length === 0) throw new InputError('no-artifacts', `${location} holds nothing to promote; check --date`);
    origin = wave ? { source: sourceOfWave(project, wave) } : { source: { missing: 'no tag' } };
    if (!wave) {
      report.warn(
        'tags',
        waveTagName(config, request.date),
        'does not exist, so the files are not compared with any commit',
      );
    }
  }

  const { folder, files, steps } = await promotion.plan(going, staying, report, access);
  const checks = STAGED_CHECKS.filter(
    (name) => !request.skip.includes(name) && (wave !== undefined || name !== 'reproducible'),
  );
  const subject = {
    ...origin,
    config,
    location,
    folder,
    files,
    folders,
    jobs: request.jobs,
    keys: request.keys ?? config.dist.keys,
  };
  report.addAll((await runChecks(subject, checks, ui)).findings);
  report.settle(ui);
  return steps;
}
