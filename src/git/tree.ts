import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import path from 'node:path';
import { remembered } from '../support/collections.js';
import { decodeText, readUserFile } from '../support/text.js';
import type { Git } from './git.js';

/** The repository's files, as they are on disk or in one commit. Paths are relative to the root. */
export abstract class Tree {
  private readonly listings = new Map<string, Promise<string[]>>();

  constructor(protected readonly git: Git) {}

  /** The files under some folders, or only those with one name. Ignored files are never listed. */
  list(folders: readonly string[], name?: string): Promise<string[]> {
    const key = [name, ...folders].join('\0');
    return remembered(this.listings, key, () =>
      folders.length > 0 ? this.listOnce(folders, name) : Promise.resolve([]),
    );
  }

  /** The content of those files that exist. */
  abstract read(files: readonly string[]): Promise<Map<string, Buffer>>;

  async readText(file: string): Promise<string | undefined> {
    const bytes = (await this.read([file])).get(file);
    return bytes && decodeText(bytes, file);
  }

  /** Whether any file of one name has a pattern, in any letter case. */
  async mentions(pattern: string, name: string): Promise<boolean> {
    const [options, commit] = this instanceof CommitTree ? [[], [this.commit]] : [['--untracked'], []];
    return (await this.git.attempt(['grep', '-qiE', ...options, '-e', pattern, ...commit, '--', `:(glob)**/${name}`]))
      .ok;
  }

  protected abstract listOnce(folders: readonly string[], name?: string): Promise<string[]>;
}

export class WorkTree extends Tree {
  read(files: readonly string[]): Promise<Map<string, Buffer>> {
    const found = new Map<string, Buffer>();
    for (const file of files) {
      const absolute = path.join(this.git.root, file);
      if (isFile(absolute)) found.set(file, readUserFile(absolute, { shown: file }));
    }
    return Promise.resolve(found);
  }

  protected async listOnce(folders: readonly string[], name?: string): Promise<string[]> {
    const options = ['-z', '-t', '--cached', '--deleted', '--others', '--exclude-standard'];
    // With a name, git need not look at any other file.
    const pathspecs = folders.map((folder) =>
      name ? `:(glob)${folder.replace(/[*?[\\]/g, '\\$&')}/**/${name}` : `:(literal)${folder}`,
    );
    const records = await this.git.records(['ls-files', ...options, '--', ...pathspecs]);
    const files = new Set(records.map((record) => record.slice(2)));
    for (const record of records) if (record.startsWith('R')) files.delete(record.slice(2));
    return [...files].sort();
  }
}

export class CommitTree extends Tree {
  private readonly texts = new Map<string, Promise<string | undefined>>();

  constructor(
    git: Git,
    readonly commit: string,
  ) {
    super(git);
  }

  static async at(git: Git, ref: string): Promise<CommitTree> {
    return new CommitTree(git, await git.commitOf(ref));
  }

  override readText(file: string): Promise<string | undefined> {
    return remembered(this.texts, file, () => super.readText(file));
  }

  async read(files: readonly string[]): Promise<Map<string, Buffer>> {
    const blobs = await this.git.readBlobs(files.map((file) => `${this.commit}:${file}`));
    return new Map(files.flatMap((file, index) => (blobs[index] ? [[file, blobs[index]] as const] : [])));
  }

  protected async listOnce(folders: readonly string[], name?: string): Promise<string[]> {
    const options = ['-r', '-z', '--name-only', this.commit];
    const files = await this.git.records(['--literal-pathspecs', 'ls-tree', ...options, '--', ...folders]);
    return name ? files.filter((file) => file.endsWith(`/${name}`)) : files;
  }
}

/** Whether a path lies in a folder, which may be ".". */
export function isInside(file: string, folder: string): boolean {
  return folder === '.' || file.startsWith(`${folder}/`);
}

/** Whether a path is that file, or lies in that folder. */
export function isAt(file: string, place: string): boolean {
  return file === place || isInside(file, place);
}

/** Makes a look-up of the innermost of some folders that holds a file, or is that file. */
export function innermostOf(folders: Iterable<string>): (file: string) => string | undefined {
  const known = new Set(folders);
  return (file) => {
    for (let end = file.length; end > 0; end = file.lastIndexOf('/', end - 1)) {
      if (known.has(file.slice(0, end))) return file.slice(0, end);
    }
    return known.has('.') ? '.' : undefined;
  };
}

function isFile(file: string): boolean {
  try {
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** What git calls some content, in the repository of this commit. */
export function blobId(content: Buffer, commit: string): string {
  const algorithm = commit.length === 40 ? 'sha1' : 'sha256';
  return createHash(algorithm).update(`blob ${content.length}\0`).update(content).digest('hex');
}
