import { isInside } from '../../git/tree.js';
import type { Package } from '../../packages/package.js';
import { isAbout, recordsOf } from '../../packages/tags/records.js';
import { remembered } from '../../support/collections.js';
import type { WaveState } from './wave-state.js';
import type { World } from './world.js';

/**
 * Why a provider that is due may not simply join a new wave.
 * - open: another wave has it, and a new candidate would void that vote
 * - rejected: it was turned down as it is now, and goes only if it is named
 * - unchanged: its wave was cancelled and no member has changed since, or only its docs have
 */
export interface Claim {
  kind: 'open' | 'rejected' | 'unchanged';
  date: string;
  reason: string;
}

/** What other waves have to say about providers that are due at a commit. */
export async function claimsOn(
  { project, tags }: World,
  waves: readonly WaveState[],
  due: readonly Package[],
  commit: string,
): Promise<Map<Package, Claim>> {
  const differences = new Map<string, Promise<string[]>>();
  const changesOf = async ({ dir }: Package, since: string): Promise<string[]> => {
    const files = await remembered(differences, since, () =>
      project.git.records(['diff-tree', '-r', '-z', '--name-only', '--no-renames', since, commit]),
    );
    return files.filter((file) => isInside(file, dir));
  };
  const hasChanged = async (pkg: Package, since: string): Promise<boolean> => (await changesOf(pkg, since)).length > 0;
  const records = recordsOf(tags);

  const claimOn = async (pkg: Package): Promise<Claim | undefined> => {
    const entries = waves.flatMap((wave) =>
      wave.standings
        .filter((one) => one.pkg.id === pkg.id && one.pkg.version === pkg.version)
        .map(({ progress }) => ({ wave, progress })),
    );
    const open = entries.find(({ progress }) => progress === 'waiting' || progress === 'begun')?.wave;
    if (open) return { kind: 'open', date: open.date, reason: `is in the wave of ${open.date}, which is still open` };

    const rejected = (date: string, what: string): Claim => ({
      kind: 'rejected',
      date,
      reason: `was ${what} the wave of ${date}, and has not changed since`,
    });
    let unchanged: Claim | undefined;
    for (const { commit: since, waveDate, decision } of records.filter((one) => isAbout(one, pkg))) {
      const changes = await changesOf(pkg, since);
      if (changes.length === 0) return rejected(waveDate, `${decision} from`);
      // A sweep through all docs is no fix.
      if (changes.every((file) => isInside(file, pkg.paths.docs) || file === pkg.paths.readme)) {
        const reason = `was ${decision} from the wave of ${waveDate}, and only its docs have changed since`;
        unchanged = { kind: 'unchanged', date: waveDate, reason };
      }
    }
    for (const { wave, progress } of entries) {
      const since = wave.tagged?.tag.commit;
      if (since === undefined || progress === 'superseded' || (await hasChanged(pkg, since))) continue;
      const hasEnded = wave.tagged?.cancellation ?? wave.standings.every((one) => one.progress === 'unstaged');
      if (!hasEnded) return rejected(wave.date, progress === 'left-out' ? 'left out of' : 'taken out of');
      if (since === commit) return rejected(wave.date, 'cancelled with');
      const changes = await Promise.all(wave.standings.map((one) => hasChanged(one.pkg, since)));
      if (!changes.includes(true)) unchanged = { ...rejected(wave.date, 'cancelled with'), kind: 'unchanged' };
    }
    return unchanged;
  };

  const claims = await Promise.all(due.map(async (pkg) => [pkg, await claimOn(pkg)] as const));
  return new Map(claims.flatMap(([pkg, claim]) => (claim ? [[pkg, claim] as const] : [])));
}
