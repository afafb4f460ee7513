import { archiveOf, isReleaseOf, parseArtifactNames, type ArtifactName } from '../../build/artifacts.js';
import { FolderStore } from '../../dist/folder-store.js';
import type { Access } from '../../dist/open.js';
import type { IndexView } from '../../pypi/index-view.js';
import type { Project } from '../../repo/project.js';
import type { Provider } from '../../repo/provider.js';
import type { TaggedWave } from '../../repo/tagged-wave.js';
import type { Tags } from '../../repo/tags.js';
import { newestVersion, splitCandidate } from '../../repo/versions.js';
import type { Report } from '../../support/report.js';
import { distFolder, waveFolder } from '../../repo/folders.js';
import { Promotion } from '../steps/promote.js';
import { progressOf } from '../release/members.js';
import type { Remote } from '../../repo/remote.js';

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
  /** The wave was released without it. */
  leftOut: boolean;
}

interface Reading {
  project: Project;
  tags: Tags;
  remote: Remote | undefined;
  view: IndexView | undefined;
  report: Report;
  access: Access;
  isOffline: boolean;
}

/** How far each provider has come in the wave of a date, which may have no tag yet. */
export async function statusOf(
  reading: Reading,
  date: string,
  providers: readonly Provider[],
  wave?: TaggedWave,
): Promise<ProviderStatus[]> {
  const { project, tags, remote, view, report, access } = reading;
  const hasStore = project.config.dist.dev !== undefined && !reading.isOffline && providers.length > 0;
  const promotion = hasStore
    ? await report.attempt('dist', 'dist', () => Promotion.open(project.config, date, access))
    : undefined;
  const local = [distFolder(project), waveFolder(project, date, 'signed')].flatMap((folder) =>
    parseArtifactNames(new FolderStore(folder).files),
  );
  const [staged, promoted] = [promotion?.staged, promotion?.released].map(
    (store) =>
      store && parseArtifactNames(store.files.filter((file) => store.files.includes(`${archiveOf(file)}.asc`))),
  );
  const progress = wave && (await report.attempt('index', 'index', () => progressOf({ wave, tags, promotion, view })));

  return Promise.all(
    providers.map(async (provider) => {
      const { id, version, packageName } = provider;
      const hasBoth = (files: readonly ArtifactName[] | undefined, wanted = version): boolean =>
        new Set(files?.filter((file) => isReleaseOf(file, packageName, wanted)).map(({ kind }) => kind)).size === 2;
      const isPushed = (wanted: string): boolean => {
        const tag = tags.of(provider, wanted);
        return tag !== undefined && (!remote || remote.commitOfTag(tag.name) === tag.commit);
      };
      const published =
        view && (await report.attempt('index', 'index', async () => (await view.filesOf(packageName)) ?? []));
      const member = wave?.members.find((one) => one.provider === provider);
      // An rcN that is tagged belongs to an earlier wave.
      const untagged = published
        ?.map((file) => file.version)
        .filter((one) => one !== version && splitCandidate(one).base === version && !tags.of(provider, one));
      const candidateVersion = member ? `${version}rc${member.candidate}` : newestVersion(untagged ?? []);
      const released = isPushed(version) && (!published || hasBoth(published));
      return {
        id,
        version,
        built: hasBoth(local),
        staged: staged ? hasBoth(staged) || hasBoth(promoted) || released : null,
        candidate: published ? candidateVersion !== undefined && hasBoth(published, candidateVersion) : null,
        tagged: member !== undefined && candidateVersion !== undefined && isPushed(candidateVersion),
        released,
        candidateVersion: candidateVersion ?? null,
        leftOut: member !== undefined && progress?.get(member) === 'left-out',
      };
    }),
  );
}
