import type { Config } from '../../config/schema.js';
import type { Package } from '../../packages/package.js';
import { isSameVersion, isVersion } from '../../python/versions.js';
import type { Edits } from '../../support/edits.js';
import { escapeRegExp } from '../../support/words.js';

const PLACE = '{version}';

/** Matches the lines of a text that fit a pattern such as `rev: v{version}`, and captures the version. */
export function linesLike(line: string): RegExp {
  const [first = '', ...rest] = line.trim().split(PLACE).map(escapeRegExp);
  return new RegExp(`(?<=^[ \\t]*)${first}(\\d[\\w.!+]*?)${rest.join('(?:\\1)')}(?=[ \\t]*$)`, 'gm');
}

/** Rewrites the lines of `versions.lines`, and gives a warning for each that no longer has the package's version. */
export function updateVersionLines(
  { versions }: Config,
  all: readonly Package[],
  { coming, released }: Record<'coming' | 'released', ReadonlyMap<string, string>>,
  edits: Edits,
): string[] {
  return versions.lines.flatMap(({ file, line, package: id }) => {
    const fix = 'correct the file, or versions.lines in the config';
    const [pkg, version] = [all.find((one) => one.id === id), coming.get(id)];
    if (!pkg) return `${file} is to carry the version of ${id}, which is no package; ${fix}`;
    if (version === undefined) return [];
    const known = [pkg.version, released.get(id) ?? pkg.version, version];
    const found = [...(edits.read(file) ?? '').matchAll(linesLike(line))].map(([, stated = '']) => stated);
    // A package whose version is its tag has no other record of what an earlier run wrote.
    const isOwn = (stated: string): boolean =>
      isVersion(stated) && (pkg.versionSource.isTag === true || known.some((one) => isSameVersion(one, stated)));
    if (found.length === 0 || !found.every(isOwn)) {
      return `${file} is left as it is, since "${line}" is not there with the version of ${id} alone; ${fix}`;
    }
    edits.update(file, (text) => text.replace(linesLike(line), () => line.trim().replaceAll(PLACE, version)));
    return [];
  });
}
