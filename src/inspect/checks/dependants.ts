import { allRequirements } from '../../packages/package.js';
import { specifierOf } from '../../python/requirements.js';
import { compareVersions, isPrerelease, satisfies } from '../../python/versions.js';
import { unique } from '../../support/collections.js';
import { takeReading, valueIfThere } from '../../support/reading.js';
import type { Observation } from '../model.js';
import type { StoredRelease } from '../read/history.js';
import { brokenDependant, hasLostNames } from '../rules/api.js';
import { OpenRelease, previousRelease, type Subject } from '../subject.js';

export async function checkDependants(subject: Subject): Promise<Observation[]> {
  const { bench } = subject;
  const current = await subject.current.release();
  const names = unique([...(bench.repository?.packages.keys() ?? []), ...bench.releases.map(({ name }) => name)]);
  const siblings = names.filter((name) => name !== current.name);
  const previous = siblings.length > 0 ? await previousRelease(subject) : undefined;
  if (!previous || !hasLostNames(previous.wheel, current.wheel)) return [];

  const judge = async (stored: StoredRelease | undefined, isSuperseded: boolean): Promise<Observation[]> => {
    const dependant = stored && (await OpenRelease.of(stored, bench).release());
    const own = dependant?.wheel.requirements.filter(({ name }) => name === current.name);
    const requirement = own?.find((one) => satisfies(current.version, specifierOf(one)))?.text;
    return dependant && requirement ? brokenDependant({ current, previous, dependant, requirement, isSuperseded }) : [];
  };
  const judgeSibling = async (name: string): Promise<Observation[]> => {
    const coming = bench.releases.find((release) => release.name === name);
    const reading = await takeReading(async () => [
      ...(await judge(coming, false)),
      ...(await judge(await newestPublished(subject, name, coming), coming !== undefined)),
    ]);
    if (reading.state !== 'unknown') return valueIfThere(reading) ?? [];
    return [{ severity: 'unknown', evidence: `its sibling ${name} could not be read: ${reading.cause.message}` }];
  };
  return (await Promise.all(siblings.map(judgeSibling))).flat();
}

async function newestPublished(
  { bench, current }: Subject,
  name: string,
  coming?: StoredRelease,
): Promise<StoredRelease | undefined> {
  const earlier = await bench.history.available(
    name,
    (version) => !coming || compareVersions(version, coming.version) < 0,
  );
  const newest = earlier.findLast(({ version }) => !isPrerelease(version)) ?? earlier.at(-1);
  const pkg = bench.repository?.packages.get(name);
  // Building a tag is slow, so that is done only for a sibling that requires this package today.
  const isRelated = pkg && allRequirements(pkg).some((one) => one.name === current.stored.name);
  return newest?.origin !== 'tag' || isRelated ? newest : undefined;
}
