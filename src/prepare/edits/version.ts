import type { Config } from '../../config/schema.js';
import type { Git } from '../../git/git.js';
import { withLinksTo, withProjectLinksTo } from '../../packages/links.js';
import { pagesOf, type Package } from '../../packages/package.js';
import type { Tags } from '../../packages/tags/tags.js';
import { compareVersions } from '../../python/versions.js';
import { valueAt } from '../../support/collections.js';
import type { Edits } from '../../support/edits.js';
import { InputError } from '../../support/errors.js';
import type { Ui } from '../../support/ui.js';
import { bumped } from '../changes/bump.js';
import { commitToMark } from '../changes/doc-only.js';
import type { Change, Survey } from '../changes/survey.js';

const RELEASE_LINE = /^(Release:[ \u00a0]+`{0,2})(\d[\w.!+-]*)(`{0,2}[ \t]*)$/m;

/** The coming version. A package that owes its users a notice gets one whatever its commits say. */
export function versionToRelease(
  survey: Survey,
  coming: string | undefined,
  tags: Tags,
  owesNotice: boolean,
): string | undefined {
  const { pkg, release } = survey;
  const version = coming ?? (owesNotice && release ? bumped(release.version, 'patch') : undefined);
  const taken = version === undefined ? undefined : tags.of(pkg, version);
  if (!taken) return version;
  const fix = `merge that release, or choose a higher version with wavecut prepare ${pkg.id}==VERSION`;
  throw new InputError('version-taken', `${pkg.id} would become ${version ?? ''}, but ${taken.name} exists; ${fix}`);
}

export function writeVersion({ pkg, release, draft }: Survey, version: string, edits: Edits, config: Config): void {
  const source = pkg.versionSource;
  // An untagged version gives way to the new one, unless it keeps an entry of its own.
  let keepsNewest = release?.version === pkg.version || draft.untagged.has(pkg.version);
  const isLost = release && pkg.conventions.listsVersions && !pkg.versions.includes(release.version);
  if (isLost) {
    const isAbove = compareVersions(release.version, pkg.version) > 0;
    edits.update(source.file, (text) => source.write(text, release.version, isAbove));
    keepsNewest = true;
  }
  if (version !== (isLost ? release.version : pkg.version)) {
    edits.update(source.file, (text) => source.write(text, version, keepsNewest));
  }
  refreshVersion(pkg, version, edits, config);
}

export function takeVersionBack(survey: Survey, edits: Edits, config: Config, ui: Ui): void {
  const { pkg, release, draft } = survey;
  if (!release) return;
  const prepared = draft.version ?? pkg.version;
  if (compareVersions(prepared, release.version) > 0) {
    ui.info(`${pkg.id} goes back to ${release.version}, since nothing calls for ${prepared} any more`);
  }
  writeVersion(survey, release.version, edits, config);
}

/** Makes all that repeats the package's version agree with `version`. */
export function refreshVersion(pkg: Package, version: string, edits: Edits, config: Config): void {
  const { paths, pyproject, versionCopies } = pkg;
  const written = valueAt(pyproject, ['project', 'version']);
  const known = [...pkg.versions.slice(0, 2), ...(typeof written === 'string' ? [written] : [])];
  for (const copy of versionCopies) edits.updateIfPresent(copy.file, (text) => copy.write(text, version));
  edits.updateIfPresent(paths.pyproject, (text) => withProjectLinksTo(text, version, known, pkg, config));
  for (const file of pagesOf(pkg)) {
    edits.updateIfPresent(file, (text) => {
      const old = [...known, ...(RELEASE_LINE.exec(text)?.slice(2, 3) ?? [])];
      const relinked = withLinksTo(text, version, old, pkg, config);
      return relinked.replace(RELEASE_LINE, (_, lead: string, _old, tail: string) => lead + version + tail);
    });
  }
}

/** Silences a provider whose changes need no release. The commit that brought the last marker needs no new one. */
export async function writeMarker(survey: Survey, head: string, edits: Edits, git: Git): Promise<void> {
  const { pkg, changes, covered } = survey;
  const file = pkg.paths.marker;
  const isNews = ({ commit, facts }: Change): boolean =>
    !covered.has(commit.hash) && !(facts.isPreparation && facts.roles.has('marker'));
  if (changes.some(isNews)) edits.write(file, `${await commitToMark(git, survey, head)}\n`);
}
