import path from 'node:path';
import type { Config } from '../config/schema.js';
import { isReleaseOf } from '../packages/artifacts.js';
import { releaseOfFile } from '../packages/attachments.js';
import type { Project } from '../packages/project.js';
import { packageTagName } from '../packages/tags/tags.js';
import { candidateVersion, type WaveMember } from '../packages/tags/wave.js';
import { isVersion } from '../python/versions.js';
import { unique } from '../support/collections.js';
import { fillPattern } from '../support/words.js';
import { below, openStore, type Access } from './open.js';
import { SpreadStore } from './spread-store.js';
import type { Store } from './store.js';

declare module '../packages/preset.js' {
  interface Preset {
    /** Whether files lie in folders that are named for their packages' own tags, and not for the wave. */
    hasTagFolders?: boolean;
  }
}

type Opener = (location: string, access: Access) => Promise<Store>;

/** Where below dist.dev a wave's files are. */
export function stagedFolders({ config, preset }: Project, date: string, candidates: readonly WaveMember[]): string[] {
  return preset?.hasTagFolders ? unique(candidates.map((member) => candidateFolder(config, member))) : [date];
}

function candidateFolder(config: Config, member: WaveMember): string {
  return packageTagName(config, member.pkg, candidateVersion(member));
}

/** The folders of some candidates below `root`, as one. */
export function openCandidateFolders(
  config: Config,
  root: string,
  candidates: readonly WaveMember[],
  access: Access,
  opener: Opener = openStore,
): Promise<Store> {
  const folderOf = (file: string): string | undefined => {
    const release = releaseOfFile(config, file);
    const member = candidates.find(({ pkg }) => release && isReleaseOf(release, pkg.packageName, pkg.version));
    return member && candidateFolder(config, member);
  };
  const open = (folder: string): Promise<Store> => opener(below(root, folder), access);
  const folders = candidates.map((member) => candidateFolder(config, member));
  return SpreadStore.open({ ...access, open, folderOf }, folders);
}

/** The folders of all releases below `root`, as one. Each pattern of tags.own must end in its version. */
export async function openReleaseFolders(config: Config, root: string, access: Access): Promise<Store> {
  const open = (folder: string): Promise<Store> => openStore(below(root, folder), access);
  const folderOf = (file: string): string | undefined => {
    const release = releaseOfFile(config, file);
    const [, pattern] =
      Object.entries(config.tags.own).find(([id]) => config.packages.prefix + id === release?.name) ?? [];
    return pattern && release && fillPattern(pattern, { version: release.version });
  };
  const whole = await openStore(root, access);
  const folders: string[] = [];
  for (const parent of unique(Object.values(config.tags.own).map((pattern) => path.posix.dirname(pattern)))) {
    const versions = (parent === '.' ? whole : await open(parent)).folders.filter(isVersion);
    folders.push(...versions.map((version) => path.posix.join(parent, version)));
  }
  return SpreadStore.open({ ...access, open, folderOf }, folders, whole);
}
