import type { Observation } from '../model.js';
import { isFaithful, sdistFaults, type Rebuild } from '../rules/sdist.js';
import { fromPrevious, type OpenRelease, type Subject } from '../subject.js';

export async function checkSdist(subject: Subject): Promise<Observation[]> {
  const current = subject.isWheelFromSdist ? undefined : await rebuildOf(subject.current);
  if (!current) return [];
  return sdistFaults(current, isFaithful(current) ? undefined : await fromPrevious(subject, rebuildOf));
}

async function rebuildOf(release: OpenRelease): Promise<Rebuild | undefined> {
  const rebuilt = await release.rebuilt();
  return rebuilt && { wheel: await release.ownWheel(), rebuilt };
}
