import path from 'node:path';
import picomatch from 'picomatch';

/** Tests folders against globs such as `packages/*`. */
export function folderMatcher(globs: readonly string[]): (folder: string) => boolean {
  const matches = picomatch(globs.map((glob) => path.posix.normalize(glob).replace(/\/$/, '')));
  const hasRoot = globs.some((glob) => path.posix.normalize(glob).replace(/\/$/, '') === '.');
  return (folder) => (folder === '.' ? hasRoot : matches(folder));
}
