import type { Config } from '../config/schema.js';
import { parseArtifactName, type ArtifactName } from '../packages/artifacts.js';
import { loadPackages } from '../packages/load.js';
import type { Project } from '../packages/project.js';
import { normalizeName } from '../python/requirements.js';
import { compareVersions } from '../python/versions.js';
import { remembered } from '../support/collections.js';
import { StepError } from '../support/errors.js';
import { takeReading, valueIfThere, type Reading } from '../support/reading.js';
import type { Ui } from '../support/ui.js';
import { simpleAddress } from './addresses.js';
import { FolderIndex } from './folder-index.js';
import type { IndexFile, PackageIndex } from './package-index.js';
import { rehearsalIndex } from './rehearsal-index.js';
import { RemoteIndex } from './remote-index.js';

export type PublishedFile = ArtifactName & IndexFile;

/** Each project is read once. */
export class IndexView {
  private readonly projects = new Map<string, Promise<PublishedFile[] | undefined>>();

  constructor(
    readonly index: PackageIndex,
    /** How long the index may take to list an upload. */
    readonly waitSeconds: number,
  ) {}

  /** `undefined` for a project that is proved to be new. Throws where the index cannot tell. */
  filesOf(packageName: string): Promise<PublishedFile[] | undefined> {
    const name = normalizeName(packageName);
    return remembered(this.projects, name, () => this.read(name));
  }

  /** For whoever can go on without an answer. */
  reading(packageName: string): Promise<Reading<PublishedFile[]>> {
    return takeReading(() => this.filesOf(packageName));
  }

  /** The published file that an upload of this one would collide with, however its name is spelled. */
  async counterpart(artifact: ArtifactName): Promise<PublishedFile | undefined> {
    const files = await this.filesOf(artifact.name);
    const tagsOf = ({ file, kind }: ArtifactName): string =>
      kind === 'wheel' ? file.split('-').slice(2).join('-') : kind;
    return files?.find(
      (other) => compareVersions(other.version, artifact.version) === 0 && tagsOf(other) === tagsOf(artifact),
    );
  }

  /** After an upload, what was read is out of date. */
  forget(): void {
    this.projects.clear();
  }

  private async read(name: string): Promise<PublishedFile[] | undefined> {
    const files = await this.index.filesOf(name).catch((error: unknown) => {
      // A later page may yet prove the index.
      if (error instanceof StepError && error.code === 'unproven-index') this.projects.delete(name);
      throw error;
    });
    return files?.flatMap((listed) => {
      const artifact = parseArtifactName(listed.file);
      return artifact?.name === name ? [{ ...listed, ...artifact }] : [];
    });
  }
}

/** The configured index, if there is one. One with no root page is known by the page of one of `likelyProjects`. */
export async function openIndex(
  { index }: Config,
  ui: Ui,
  waitSeconds = 900,
  likelyProjects: () => Promise<string[]> = () => Promise.resolve([]),
): Promise<IndexView | undefined> {
  if (index === undefined) return undefined;
  if (typeof index === 'string') return new IndexView(new FolderIndex(index), waitSeconds);
  return new IndexView(new RemoteIndex(await simpleAddress(index), index, ui, likelyProjects), waitSeconds);
}

export async function indexOf(project: Project, ui: Ui, waitSeconds?: number): Promise<IndexView | undefined> {
  const names = async (): Promise<string[]> =>
    (valueIfThere(await takeReading(() => loadPackages(project))) ?? []).map(({ packageName }) => packageName);
  const view = await openIndex(project.config, ui, waitSeconds, names);
  const { uploadsTo } = project;
  return view && uploadsTo !== undefined
    ? new IndexView(rehearsalIndex(view.index, uploadsTo), view.waitSeconds)
    : view;
}
