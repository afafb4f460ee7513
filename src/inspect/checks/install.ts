import { takeReading, valueIfThere } from '../../support/reading.js';
import type { Observation, Trial, UvFailure } from '../model.js';
import { importFailures, installFailure } from '../rules/imports.js';
import { hasModule, isOwnModule } from '../rules/modules.js';
import { syntaxErrors, tooNewImports, undeclaredImports } from '../rules/source-code.js';
import { fromPrevious, OpenRelease, type Subject } from '../subject.js';
import { checkSdist } from './sdist.js';

export async function checkInstall(subject: Subject): Promise<Observation[]> {
  const { current, bench } = subject;
  if (bench.sandbox && !(await current.ownWheel())) {
    // With no wheel, installing starts with building the sdist.
    const faults = await checkSdist(subject);
    if (faults.length > 0) return faults;
  }
  const release = await current.release();
  const previous = await fromPrevious(subject, (open) => open.release());
  const read = [...syntaxErrors(release, previous), ...tooNewImports(release, previous)];
  const guessed = undeclaredImports(release, previous);
  if (!bench.sandbox) return [...read, ...guessed];

  const tried = await takeReading(() => tryImports(subject));
  if (tried.state === 'unknown') return [...read, ...guessed, { severity: 'unknown', evidence: tried.cause.message }];
  const observations = valueIfThere(tried) ?? [];
  // An installation shows which imports are really missing.
  return [...read, ...(observations.some(({ severity }) => severity === 'unknown') ? guessed : []), ...observations];
}

async function tryImports(subject: Subject): Promise<Observation[]> {
  const { current, bench } = subject;
  const trial = await current.newest();
  if ('failure' in trial && process.env.UV_OVERRIDE) {
    return [
      { severity: 'unknown', evidence: `it does not install with the overrides in UV_OVERRIDE:\n${trial.failure}` },
    ];
  }
  if ('failure' in trial) return [installFailure(trial, await fromPrevious(subject, (open) => open.newest()))];
  if (trial.failures.length === 0) return [];

  const previous = await fromPrevious(subject, async (open) => {
    const result = await withSameDependencies(open, trial, subject);
    return 'failure' in result ? undefined : { version: open.stored.version, trial: result };
  });
  const readings = await Promise.all(bench.releases.map((one) => takeReading(OpenRelease.of(one, bench).release)));
  const together = readings.flatMap((reading) => valueIfThere(reading) ?? []);
  const siblingWith = (module: string): string | undefined =>
    (together.find(({ wheel }) => hasModule(wheel, module)) ?? together.find(({ wheel }) => isOwnModule(wheel, module)))
      ?.name;
  const observations = importFailures({ current: await current.release(), trial, previous, siblingWith });
  const earlier = await takeReading(subject.previous);
  if (previous || earlier.state === 'absent' || observations.every(({ severity }) => severity === 'error')) {
    return observations;
  }
  const evidence = 'its previous release could not be installed, so it is unknown which failed imports are new';
  return [...observations, { severity: 'unknown', evidence }];
}

/** Today's dependencies may break both releases, so the previous one gets the same versions where it allows them. */
async function withSameDependencies(
  previous: OpenRelease,
  { versions }: Trial,
  { bench }: Subject,
): Promise<Trial | UvFailure> {
  const limits = [...versions].filter(([name]) => !bench.siblings.has(name)).map((pin) => pin.join('=='));
  const result = await previous.install({ limits });
  return 'failure' in result ? previous.newest() : result;
}
