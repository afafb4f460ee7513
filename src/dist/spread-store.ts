import { copyFileSync, mkdtempSync } from 'node:fs';
import path from 'node:path';
import { groupBy, lazy, unique } from '../support/collections.js';
import { StepError } from '../support/errors.js';
import { listOf } from '../support/words.js';
import type { Store, StoreChange } from './store.js';

/** Several folders below one address that act as one. Each changes by itself, so a change to them all is not atomic. */
export class SpreadStore implements Store {
  readonly files: string[];
  readonly folders: string[];
  readonly location: string;
  readonly exists: boolean;

  readonly localCopy = lazy(async (): Promise<string> => {
    const folder = mkdtempSync(path.join(this.spread.scratch, 'gathered-'));
    for (const part of this.parts.values()) {
      const from = await part.localCopy();
      for (const file of part.files) copyFileSync(path.join(from, file), path.join(folder, file));
    }
    return folder;
  });

  private constructor(
    private readonly spread: Spread,
    private readonly parts: ReadonlyMap<string, Store>,
    whole: Store | undefined,
  ) {
    const stores = [...parts.values()];
    this.files = stores.flatMap(({ files }) => files).sort();
    this.folders = stores.flatMap(({ folders }) => folders);
    this.location = (whole ?? stores[0])?.location ?? '';
    this.exists = whole?.exists ?? stores.some(({ exists }) => exists);
    const twice = this.files.find((file, at) => file === this.files[at + 1]);
    if (twice === undefined) return;
    const places = stores.filter(({ files }) => files.includes(twice)).map(({ location }) => location);
    throw new StepError('file-twice', `${twice} is in ${listOf(places)}; remove it where it does not belong`);
  }

  /** It goes by the address of its first folder, or by that of the `whole` in which more may be made. */
  static async open(spread: Spread, folders: readonly string[], whole?: Store): Promise<SpreadStore> {
    const parts = new Map<string, Store>();
    // One after another, since the first may ask for a password.
    for (const folder of unique(folders)) parts.set(folder, await spread.open(folder));
    return new SpreadStore(spread, parts, whole);
  }

  canMoveFrom(): boolean {
    return false;
  }

  async apply({ message, add, remove = [] }: StoreChange): Promise<void> {
    for (const [folder, files] of groupBy(add?.files ?? [], (file) => this.spread.folderOf(file))) {
      if (folder === undefined) throw new StepError('no-destination', `${files[0] ?? ''} belongs in no tag's folder`);
      // Opened anew, since the change before may have made a parent that both lacked.
      await (await this.spread.open(folder)).apply({ message, add: { folder: add?.folder ?? '', files } });
    }
    for (const [folder, { files }] of this.parts) {
      const own = remove.filter((file) => files.includes(file));
      if (own.length > 0) await (await this.spread.open(folder)).apply({ message, remove: own, removeIfEmpty: true });
    }
  }
}

export interface Spread {
  open(folder: string): Promise<Store>;
  folderOf(file: string): string | undefined;
  scratch: string;
}
