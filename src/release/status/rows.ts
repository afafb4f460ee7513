import { FolderStore } from '../../dist/folder-store.js';
import { archiveOf, isReleaseOf, parseArtifactNames, type ArtifactName } from '../../packages/artifacts.js';
import { hasWheelsFromElsewhere } from '../../packages/attachments.js';
import { distFolder, waveFolder } from '../../packages/folders.js';
import { candidateSuffix, newestVersion, splitCandidate } from '../../python/versions.js';
import type { WavecutError } from '../../support/errors.js';
import { valueIfThere } from '../../support/reading.js';
import type { Progress } from '../state/standing.js';
import type { WaveState } from '../state/wave-state.js';
import { isShared, type World } from '../state/world.js';

/** `null` where that part of the world is not configured, or could not be read. */
export interface ProviderStatus {
  id: string;
  version: string;
  built: boolean;
  staged: boolean | null;
  /** Whether both files of the candidate are on the index. */
  candidate: boolean | null;
  tagged: boolean;
  released: boolean;
  /** Such as 1.2.0rc2. */
  candidateVersion: string | null;
  /** The wave was released, or goes on, without it. */
  leftOut: boolean;
  progress: Progress;
}

/** How far each provider has come in a wave, which may not have begun. */
export function rowsOf(
  world: World,
  { date, staged, standings }: Pick<WaveState, 'date' | 'staged' | 'standings'>,
  doubts: WavecutError[],
): Promise<ProviderStatus[]> {
  const { project, tags, index, dist } = world;
  const local = [distFolder(project), waveFolder(project, date, 'signed')].flatMap((folder) =>
    parseArtifactNames(new FolderStore(folder).files),
  );
  const [inStaged, promoted] = [staged, valueIfThere(dist)?.released].map(
    (store) =>
      store && parseArtifactNames(store.files.filter((file) => store.files.includes(`${archiveOf(file)}.asc`))),
  );

  return Promise.all(
    standings.map(async ({ pkg, candidate, progress }) => {
      const { id, version, packageName } = pkg;
      const hasBoth = (files: readonly ArtifactName[] | undefined, wanted = version): boolean =>
        new Set(files?.filter((file) => isReleaseOf(file, packageName, wanted)).map(({ kind }) => kind)).size === 2;
      const reading = await valueIfThere(index)?.reading(packageName);
      if (reading?.state === 'unknown') doubts.push(reading.cause);
      const published =
        reading?.state === 'absent' ? [] : reading && valueIfThere(reading)?.filter(({ isUnlisted }) => !isUnlisted);
      // An rcN that is tagged belongs to an earlier wave.
      const untagged = published
        ?.map((file) => file.version)
        .filter((one) => one !== version && splitCandidate(one).base === version && !tags.of(pkg, one));
      const candidateVersion =
        candidate === undefined ? newestVersion(untagged ?? []) : version + candidateSuffix(version, candidate);
      const released =
        progress === 'released' && isShared(world, tags.of(pkg, version)) && (!published || hasBoth(published));
      const isPromoted = progress === 'begun' && hasBoth(promoted);
      // CI may make no wheels for a candidate.
      const isOnIndex = (wanted: string): boolean =>
        hasWheelsFromElsewhere(project.config, pkg)
          ? (published ?? []).some((file) => file.kind === 'sdist' && isReleaseOf(file, packageName, wanted))
          : hasBoth(published, wanted);
      return {
        id,
        version,
        built: hasBoth(local),
        staged: inStaged ? hasBoth(inStaged) || isPromoted || progress === 'released' : null,
        candidate: published ? candidateVersion !== undefined && isOnIndex(candidateVersion) : null,
        tagged: candidate !== undefined && isShared(world, tags.of(pkg, candidateVersion ?? '')),
        released,
        candidateVersion: candidateVersion ?? null,
        leftOut: progress === 'left-out' || progress === 'withdrawn',
        progress,
      };
    }),
  );
}
