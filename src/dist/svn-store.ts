import { existsSync, mkdtempSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { archiveOf } from '../packages/artifacts.js';
import { lazy } from '../support/collections.js';
import { InputError, StepError } from '../support/errors.js';
import { hashFile } from '../support/files.js';
import { withRetries } from '../support/retry.js';
import { isEmptyWithout, type Store, type StoreChange } from './store.js';
import type { SvnClient } from './svn-client.js';

interface Snapshot {
  /** Every read and the commit refer to this revision, so a change by someone else is never overlooked. */
  revision: string;
  root: string;
  /** The folder and its parents that do not exist yet, outermost first. */
  missing: string[];
  names: string[];
}

/** A folder in Subversion, changed in one commit with no working copy. */
export class SvnStore implements Store {
  readonly location: string;
  readonly exists: boolean;
  readonly files: string[];
  readonly folders: string[];

  readonly localCopy = lazy(async (): Promise<string> => {
    const folder = mkdtempSync(path.join(this.scratch, 'export-'));
    const options = ['--quiet', '--force', '--depth=files', '--ignore-keywords', '--ignore-externals'];
    if (this.exists) {
      await this.client.read(['export', ...options, `${this.location}@${this.snapshot.revision}`, folder]);
    }
    const lost = this.files.find((file) => !existsSync(path.join(folder, file)));
    if (lost !== undefined) {
      throw new StepError(
        'svn-failed',
        `${this.location}/${lost} is listed, but was not exported; check who may read it`,
      );
    }
    return folder;
  });

  private constructor(
    readonly client: SvnClient,
    private readonly snapshot: Snapshot,
    private readonly scratch: string,
  ) {
    this.location = client.url;
    this.exists = snapshot.missing.length === 0;
    this.files = snapshot.names.filter((name) => !name.endsWith('/'));
    this.folders = snapshot.names.filter((name) => name.endsWith('/')).map((name) => name.slice(0, -1));
  }

  static async open(client: SvnClient, scratch: string): Promise<SvnStore> {
    const missing: string[] = [];
    for (let url = client.url; /:\/\/./.test(url); url = url.slice(0, url.lastIndexOf('/'))) {
      const info = (await client.find(['info', '--xml', `${url}@HEAD`]))?.toString();
      if (info === undefined) {
        missing.unshift(url);
        continue;
      }
      if (/<entry[^>]*\bkind="file"/.test(info)) {
        throw new InputError('not-a-folder', `${url} is a file; name the folder that holds it`);
      }
      const revision = /<entry[^>]*\brevision="(\d+)"/.exec(info)?.[1] ?? 'HEAD';
      const root = /<root>(.*)<\/root>/.exec(info)?.[1] ?? url;
      const listing = missing.length === 0 ? await client.read(['list', `${url}@${revision}`]) : undefined;
      const names = (listing?.toString() ?? '').split('\n').filter(Boolean).sort();
      return new SvnStore(client, { revision, root, missing, names }, scratch);
    }
    throw new StepError('svn-failed', `${client.url} is in no Subversion repository; check the address`);
  }

  canMoveFrom(other: Store): boolean {
    return other instanceof SvnStore && other.snapshot.root === this.snapshot.root;
  }

  async apply(change: StoreChange): Promise<void> {
    const folder = mkdtempSync(path.join(this.scratch, 'commit-'));
    const [actions, message] = [path.join(folder, 'actions'), path.join(folder, 'message')];
    writeFileSync(actions, `${this.actionsFor(change).join('\n')}\n`);
    writeFileSync(message, change.message);
    // The older of the two, so that a change to either folder since it was read is a conflict.
    const stores = [this, change.move?.from].filter((store) => store instanceof SvnStore);
    const base = String(Math.min(...stores.map((store) => Number(store.snapshot.revision))));
    await withRetries(async (attempt) => {
      // The connection may have dropped after the server took the commit.
      if (attempt > 1 && (await this.hasLanded(change))) return;
      await this.client.commit(['--revision', base, '--file', message, '--extra-args', actions]);
    });
  }

  private actionsFor({ add, move, remove = [], removeIfEmpty }: StoreChange): string[] {
    const at = (store: Store, file: string): string => `${store.location}/${encodeURIComponent(file)}`;
    const removal = (store: Store, files: readonly string[], wholeIfEmpty = false): string[] =>
      wholeIfEmpty && isEmptyWithout(store, files)
        ? ['rm', store.location]
        : files.flatMap((file) => ['rm', at(store, file)]);
    // svnmucc's put would replace a file.
    const taken = [...(add?.files ?? []), ...(move?.files ?? [])].find((file) => this.files.includes(file));
    if (taken !== undefined) {
      throw new StepError('already-published', `${at(this, taken)} exists, and is never replaced`);
    }

    const actions = this.snapshot.missing.flatMap((url) => ['mkdir', url]);
    for (const file of add?.files ?? []) {
      actions.push('put', path.resolve(add?.folder ?? '', file), at(this, file));
      if (archiveOf(file) === file) {
        actions.push('propset', 'svn:mime-type', 'application/octet-stream', at(this, file));
      }
    }
    if (move?.from instanceof SvnStore) {
      const { from, files } = move;
      actions.push(...files.flatMap((file) => ['cp', from.snapshot.revision, at(from, file), at(this, file)]));
      actions.push(...removal(from, files, true));
    }
    return [...actions, ...removal(this, remove, removeIfEmpty)];
  }

  private async hasLanded({ add, move, remove = [] }: StoreChange): Promise<boolean> {
    const now = await SvnStore.open(this.client, this.scratch);
    if (remove.some((file) => now.files.includes(file))) return false;
    for (const source of [add, move && { folder: await move.from.localCopy(), files: move.files }]) {
      for (const file of source?.files ?? []) {
        if (!now.files.includes(file)) return false;
        const copies = [source?.folder ?? '', await now.localCopy()].map((folder) => hashFile(path.join(folder, file)));
        if (new Set(await Promise.all(copies)).size > 1) return false;
      }
    }
    return true;
  }
}
