import { readFile } from 'node:fs/promises';
import { StepError } from '../support/errors.js';
import { bothHashes } from '../support/files.js';
import type { GitHub } from './github.js';

export interface Release {
  id: number;
  tag_name: string;
  body?: string | null;
  draft: boolean;
  immutable?: boolean;
  upload_url: string;
}

interface Asset {
  id: number;
  name: string;
  label?: string | null;
  /** Gitea has none, and lists only complete files. */
  state?: string;
  digest?: string | null;
}

export interface Hashed {
  name: string;
  sha256: string;
}

export interface LocalFile extends Hashed {
  path: string;
}

// GitHub answers 422 when asked for more of the list than this.
const MOST_LISTED = 1000;
const ONE_PAGE = 100;

/**
 * The recent releases, and the published ones for these tags and for the drafts' tags. A draft cannot be asked for by
 * its tag, so the list is read, newest first, until a page's worth of releases holds no draft.
 */
export async function findReleases(github: GitHub, tags: readonly string[]): Promise<Release[]> {
  const releases: Release[] = [];
  const isEnough = (): boolean =>
    releases.length >= MOST_LISTED || releases.length - releases.findLastIndex(({ draft }) => draft) > ONE_PAGE;
  for await (const release of github.list<Release>('releases')) {
    releases.push(release);
    if (isEnough()) break;
  }
  if (!isEnough()) return releases;
  const drafted = releases.filter(({ draft }) => draft).map(({ tag_name }) => tag_name);
  for (const tag of new Set([...tags, ...drafted])) {
    if (releases.some(({ draft, tag_name }) => !draft && tag_name === tag)) continue;
    const published = await github.find<Release>(`releases/tags/${encodeURIComponent(tag)}`);
    if (published?.draft === false) releases.push(published);
  }
  return releases;
}

/** GitHub takes any number of drafts for one tag, so one whose answer was lost is looked for. */
export function createDraft(github: GitHub, fields: { tag_name: string } & Record<string, unknown>): Promise<Release> {
  const findDone = async (): Promise<Release | undefined> =>
    (await findReleases(github, [fields.tag_name])).find(({ tag_name }) => tag_name === fields.tag_name);
  return github.write('POST', 'releases', { ...fields, draft: true }, findDone);
}

/** The files that a release lacks, each with what a broken upload left of it. Other bytes under a name are an error. */
export async function lackingFiles<File extends Hashed>(
  github: GitHub,
  release: Release,
  files: readonly File[],
): Promise<{ file: File; remnant?: Asset }[]> {
  const assets: Asset[] = [];
  for await (const asset of github.list<Asset>(`releases/${release.id}/assets`)) assets.push(asset);
  const lacking = [];
  for (const file of files) {
    const asset = assets.find(({ name, label }) => name === file.name || label === file.name);
    if (!asset || (asset.state ?? 'uploaded') !== 'uploaded') {
      lacking.push({ file, remnant: asset });
      continue;
    }
    // Older files and older servers have no digest.
    const there =
      /^sha256:(\w+)$/.exec(asset.digest ?? '')?.[1] ?? (await github.hashOfDownload(`releases/assets/${asset.id}`));
    if (there === file.sha256) continue;
    const fix = 'a file is never replaced, so remove it there if it is wrong';
    const cause = `its release on GitHub has ${file.name} with other bytes`;
    throw new StepError('asset-differs', `${release.tag_name}: ${cause}; ${fix}\n${bothHashes(there, file.sha256)}`);
  }
  return lacking;
}

export async function uploadFiles(github: GitHub, release: Release, files: readonly LocalFile[]): Promise<void> {
  const clearWay = async (wanted: readonly LocalFile[]): Promise<LocalFile[]> => {
    const lacking = await lackingFiles(github, release, wanted);
    for (const { remnant } of lacking) if (remnant) await github.remove(`releases/assets/${remnant.id}`);
    return lacking.map(({ file }) => file);
  };
  for (const file of await clearWay(files)) {
    // GitHub renames a file with unusual characters, and then only its label tells which it was.
    const label = /^\w[\w.-]*\w$/.test(file.name) ? '' : `&label=${encodeURIComponent(file.name)}`;
    const address = `${release.upload_url.replace(/\{.*\}$/, '')}?name=${encodeURIComponent(file.name)}${label}`;
    await github.upload(address, await readFile(file.path), async () => (await clearWay([file])).length === 0);
  }
}
