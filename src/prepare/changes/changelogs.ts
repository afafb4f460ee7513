import { openDraft, type Draft } from '../../changelog/draft.js';
import { changelogEntries, isMarkdown } from '../../changelog/entries.js';
import { restoreEntry, type Restored } from '../../changelog/restore.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { packageTagName } from '../../packages/tags/tags.js';
import { groupOf, unitsOf } from '../../packages/units.js';
import { publishedVersions } from '../../pypi/releases.js';
import { compareVersions, isSameVersion, withoutDev } from '../../python/versions.js';
import { mapInputs } from '../../support/errors.js';
import { renderTemplate } from '../../support/templates.js';
import { decodeText, textOfOldFile } from '../../support/text.js';
import type { Ui } from '../../support/ui.js';
import type { History } from './history.js';

export interface Changelog {
  draft: Draft;
  hasChangelog: boolean;
  /** The entry of the previous release was wrong. The draft is of the file with that entry put right. */
  restored?: Restored;
}

/** Opens each package's changelog at its coming entry. One that a group shares goes by the versions of its lead. */
export async function openChangelogs(
  project: Project,
  histories: readonly History[],
  ui: Ui,
): Promise<Map<Package, Changelog | undefined>> {
  const { git, workTree, config } = project;
  const wanted = config.prepare.changelogs;
  const packages = histories.map(({ pkg }) => pkg);
  const [files, pastFiles] = await Promise.all([
    workTree.read(packages.map(({ paths }) => paths.changelog)),
    git.readBlobs(
      histories.map(
        ({ pkg, formerSelf, release }) => `${release?.commit ?? 'HEAD'}:${(formerSelf ?? pkg).paths.changelog}`,
      ),
    ),
  ]);

  const opening = mapInputs([...histories.entries()], ([index, { pkg, release }]) => {
    const file = pkg.paths.changelog;
    const [bytes, then] = [wanted === 'none' ? undefined : files.get(file), pastFiles[index]];
    const written = (bytes && decodeText(bytes, file)) || blankChangelog(project, pkg);
    const changelog = then && bytes ? textOfOldFile(then) : '';
    if (!release && !groupOf(config, pkg)) warnOfUntaggedPast(project, pkg, written, ui);
    const unreleased = histories.flatMap((one) => (one.pkg.paths.changelog === file ? one.commits : []));
    const released = release && { version: release.version, changelog, unreleased };
    const restored = released && restoreEntry(written, file, released);
    const open = (versions: string[]): Changelog => {
      const draft = openDraft(restored?.text ?? written, { ...pkg, versions }, released);
      restored?.mend(draft.entry);
      return { draft, restored, hasChangelog: wanted === 'all' || bytes !== undefined };
    };
    return { pkg, open, changelog: open(pkg.versions) };
  });
  const own = new Map<Package, Changelog>();
  for (const { pkg, open, changelog } of opening) {
    const out = await untaggedRelease(project, pkg, changelog.draft, ui);
    own.set(pkg, out === undefined ? changelog : open([pkg.version, out]));
  }
  return new Map(
    unitsOf(config, packages).flatMap(({ lead, members }) =>
      members.map((pkg) => [pkg, own.get(pkg.paths.changelog === lead.paths.changelog ? lead : pkg)]),
    ),
  );
}

/** The version of the newest entry, if that went out with no tag. Such an entry must not be taken for the coming one. */
async function untaggedRelease(project: Project, pkg: Package, draft: Draft, ui: Ui): Promise<string | undefined> {
  const { version, isUndated } = draft;
  if (version === undefined || isUndated || pkg.versionSource.isTag || pkg.conventions.listsVersions) return undefined;
  if (isSameVersion(withoutDev(pkg.version), version)) return undefined;
  const published = await publishedVersions(project, pkg, ui);
  // A development version is set after a release, which tells where the index cannot.
  const hasMovedOn = withoutDev(pkg.version) !== pkg.version && compareVersions(version, pkg.version) < 0;
  if (published.length > 0 ? !published.some((one) => isSameVersion(one, version)) : !hasMovedOn) return undefined;
  const fix = `tag its commit as ${packageTagName(project.config, pkg, version)}, or run git fetch --tags`;
  ui.warn(`${pkg.id} ${version} is released but has no tag, so changes count from the release before; ${fix}`);
  return version;
}

function blankChangelog({ root }: Project, { packageName, paths }: Package): string {
  return renderTemplate(`prepare/changelog.${isMarkdown(paths.changelog) ? 'md' : 'rst'}`, { packageName }, root);
}

// A member of a workspace has no list of versions, so only its changelog can show that tags are missing.
function warnOfUntaggedPast({ config }: Project, pkg: Package, changelog: string, ui: Ui): void {
  const entries = changelogEntries(changelog, pkg.paths.changelog, pkg.version);
  if (!entries.some(({ version }) => compareVersions(version, withoutDev(pkg.version)) < 0)) return;
  const tag = packageTagName(config, pkg, pkg.version);
  const fix = `if ${pkg.version} is out, run git fetch --tags or tag its commit as ${tag}`;
  ui.warn(`${pkg.id} has older versions in its changelog but no tag, so it counts as a first release; ${fix}`);
}
