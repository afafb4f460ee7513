import { fileURLToPath } from 'node:url';
import { commonTrust } from '../../net/trust.js';
import { simpleAddress } from '../../pypi/addresses.js';
import { FolderIndex } from '../../pypi/folder-index.js';
import { configuredLogin } from '../../pypi/read-login.js';
import { SimpleReader } from '../../pypi/simple-reader.js';
import { readPipSettings, usesNoIndex } from '../../python/uv.js';
import { lazy } from '../../support/collections.js';
import { StepError } from '../../support/errors.js';
import { splitList } from '../../support/words.js';
import type { IndexReader } from './history.js';

/** The indexes that pip is set to use. The first that has a package answers for it. */
export function pipIndex(): IndexReader {
  const readers = lazy(async () => {
    const pip = await readPipSettings();
    if (usesNoIndex(pip)) throw new StepError('bad-index', 'pip is set to use no index');
    const main = await simpleAddress({ simple: pip.get('index-url'), maxFileMiB: 0 });
    return [main, ...splitList(pip.get('extra-index-url'))].map(readerAt);
  });
  return {
    async filesOf(name) {
      for (const reader of await readers()) {
        const files = await reader.filesOf(name);
        if (files?.length) return files;
      }
      return undefined;
    },
  };
}

function readerAt(address: string): IndexReader {
  if (!/^https?:/i.test(address)) {
    return new FolderIndex(address.startsWith('file:') ? fileURLToPath(address) : address);
  }
  return new SimpleReader(address.replace(/\/*$/, '/'), {
    trust: () => Promise.resolve(commonTrust),
    login: () => configuredLogin(address, { simple: address, maxFileMiB: 0 }),
    uploadLogin: () => Promise.resolve(undefined),
    likelyProjects: () => Promise.resolve(['pip']),
  });
}
