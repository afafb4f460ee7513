import path from 'node:path';
import { parseArtifactName } from '../packages/artifacts.js';
import { byPackageName } from '../packages/package.js';
import { decodeText } from '../support/text.js';
import { belowTop } from './inspect.js';
import { parseRatPatterns } from './rat-patterns.js';
import { sourceOf, type Context } from './subject.js';

export const RAT_EXCLUDES = '.rat-excludes';

/**
 * Whether a file of an archive needs no licence header: by the list in the archive's commit, or with no commit by the
 * source tarball's. RAT may be run on an unpacked sdist or on the repository, so a file has a path in each.
 */
export async function readExclusions(context: Context, archive: string): Promise<(file: string) => boolean> {
  const source = sourceOf(context, archive);
  const list = await (source ? source.tree.readText(RAT_EXCLUDES) : listInTarball(context));
  const isExcluded = parseRatPatterns(list ?? '', RAT_EXCLUDES);
  const dir = byPackageName(source?.allPackages ?? []).get(parseArtifactName(archive)?.name ?? '')?.dir;
  return (file) => isExcluded(file) || (dir !== undefined && isExcluded(path.posix.join(dir, file)));
}

async function listInTarball(context: Context): Promise<string | undefined> {
  const tarball = context.archives.find((archive) => !parseArtifactName(archive));
  const kept = tarball === undefined ? undefined : (await context.inspect(tarball).catch(() => undefined))?.kept;
  const content = [...(kept ?? [])].find(([name]) => belowTop(name) === RAT_EXCLUDES)?.[1];
  return content && decodeText(content, RAT_EXCLUDES, { lenient: true });
}
