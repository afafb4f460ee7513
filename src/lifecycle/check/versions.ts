import path from 'node:path';
import { changelogEntries } from '../../changelog/entries.js';
import { newestFirst } from '../../changelog/order.js';
import { withProjectLinksTo } from '../../packages/links.js';
import type { Package } from '../../packages/package.js';
import { compareVersions, isSameVersion, newestVersion } from '../../python/versions.js';
import { error, warning, type Context, type Issue, type Rule } from './rule.js';

export const versionsRule: Rule = function* (pkg, context) {
  const { paths, versions, versionSource } = pkg;
  // With the list out of order, its newest version is the one to agree with.
  const version = newestVersion(versions) ?? pkg.version;
  const cause = `but ${path.posix.basename(versionSource.file)} has ${version}; make them agree`;
  for (const copy of pkg.versionCopies) {
    const [stated] = copy.read(context.read(copy.file) ?? '');
    if (!stated || isSameVersion(stated.version, version)) continue;
    const relinked = (text: string): string =>
      copy.file === paths.pyproject ? withProjectLinksTo(text, version, [stated.version], pkg, context.config) : text;
    const fix: Issue['fix'] = (edits) => edits.update(copy.file, (text) => relinked(copy.write(text, version)));
    yield error(copy.file, stated.line, `${copy.label} is ${stated.version}, ${cause}`, { fix });
  }
  yield* changelogIssues(pkg, version, context);
};

function* changelogIssues(pkg: Package, version: string, { read, isReleased }: Context): Iterable<Issue> {
  const { paths, versions } = pkg;
  const file = paths.changelog;
  const text = read(file);
  if (text === undefined) return;
  const entries = changelogEntries(text, file, version);
  if (!pkg.conventions.listsVersions && newestFirst(text, file).isReversed) entries.reverse();
  const [top] = entries;
  if (!entries.some((entry) => isSameVersion(entry.version, version))) {
    // A contributor may add the next version and leave its entry to the release manager.
    const isComing = top !== undefined && isSameVersion(versions[1] ?? '', top.version) && !isReleased(pkg);
    const message = `there is no entry for ${version}, the newest version; ${isComing ? 'prepare will write it' : 'add one'}`;
    yield (isComing || !pkg.conventions.listsVersions ? warning : error)(file, top?.line, message);
  } else if (top && compareVersions(top.version, version) > 0) {
    yield warning(file, top.line, `${top.version} is ahead of the newest version, ${version}; prepare will take it up`);
  }
  for (const [index, entry] of entries.entries()) {
    const above = entries[index - 1];
    if (!above || compareVersions(above.version, entry.version) > 0) continue;
    const isRepeated = compareVersions(above.version, entry.version) === 0;
    const cause = isRepeated ? 'has two entries; join them' : `stands below ${above.version}; put the newest first`;
    yield warning(file, entry.line, `${entry.version} ${cause}`);
  }
}
