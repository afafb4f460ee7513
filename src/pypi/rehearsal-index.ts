import { FolderIndex } from './folder-index.js';
import type { IndexFile, PackageIndex } from './package-index.js';

/** An index as it would be after some uploads, which go to a folder. The real one is only read. */
export function rehearsalIndex(real: PackageIndex, folder: string): PackageIndex {
  const local = new FolderIndex(folder);
  return {
    location: real.location,
    isPublic: real.isPublic,
    maxFileBytes: real.maxFileBytes,
    async filesOf(name): Promise<IndexFile[] | undefined> {
      const [published, uploaded] = await Promise.all([real.filesOf(name), local.filesOf(name)]);
      return (published ?? uploaded) && [...(published ?? []), ...(uploaded ?? [])];
    },
    destination: () => local.destination(),
    upload: (file) => local.upload(file),
  };
}
