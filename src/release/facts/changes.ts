import { needsRelease } from '../../changelog/change-types.js';
import { ownPullRequest } from '../../changelog/listing.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { baseOf } from '../../prepare/changes/bump.js';
import { markOf } from '../../prepare/changes/pull-requests.js';
import type { Survey } from '../../prepare/changes/survey.js';
import { changesToWrite } from '../../prepare/edits/changelog.js';
import { SEAL_LABEL } from '../../prepare/pull-request/branch.js';
import type { ChangeRecord } from '../../prepare/review/changes-file.js';
import { compareVersions, isSameVersion } from '../../python/versions.js';
import type { ChangeFacts, ComingFacts } from '../model.js';
import { afterPreparation } from '../state/unlogged.js';

/** Each change since the previous release, and whether the coming entry has it. */
export async function readChanges(
  project: Project,
  head: string,
  survey: Survey,
  pkg: Package,
): Promise<ChangeFacts[]> {
  const { release, commits, changes, strays, fragments, hasChangelog } = survey;
  const { version, paths, versionSource } = pkg;
  if (!release) return [];
  const late = await afterPreparation(project, pkg, commits, head);
  const unwritten = hasChangelog ? changesToWrite(survey) : [];
  const log = ['--literal-pathspecs', 'log', '--patch', '--no-ext-diff', '--format=%B', `${release.commit}..${head}`];
  const edits = unwritten.length > 0 ? await project.git.text([...log, '--', paths.changelog]) : '';
  const preparation = commits.findLast(({ files }) => files.some(({ path }) => path === versionSource.file));
  const isChosenIn = (record?: ChangeRecord): boolean =>
    record?.chosenVersion !== undefined && compareVersions(record.chosenVersion, version) <= 0;

  return changes.map((change, at) => {
    const { commit, type, record, suggestion, isReviewed, isListed, item, undoneType = 'skip' } = change;
    const number = ownPullRequest(commit.subject);
    const isOwn = commit.files.some(({ path }) => path === paths.changelog);
    const isStale = item !== undefined && needsRelease(undoneType) && !fragments;
    const isMissing = unwritten.includes(change);
    // `prepare` has seen what is older than a change that it listed, and it keeps its own pull request up to date.
    const wasSeen = changes.slice(0, at).some((newer) => newer.item) || edits.includes(SEAL_LABEL);
    const wasRemoved = new RegExp(`^-.*[#/]${number ?? ''}\\b`, 'm').test(edits);
    return {
      subject: commit.subject,
      type,
      evidence: isReviewed || markOf(commit) === type ? 'marked' : suggestion.isSure ? 'sure' : 'guess',
      // A squash of the changes with their preparation has none of the hashes that the choice was recorded for.
      isChosen: isChosenIn(record) || (isOwn && commit === preparation && strays.some(isChosenIn)),
      line: isStale ? 'stale' : isOwn ? 'own' : isListed ? 'listed' : isMissing ? 'missing' : 'unneeded',
      // With no changelog and no version in a file, nothing was prepared that a commit could come after.
      isLate: late.includes(commit) && (hasChangelog || !versionSource.isTag),
      mayBeDeleted: number !== undefined && !late.includes(commit) && (wasSeen || wasRemoved),
    };
  });
}

export function changelogOf(survey: Survey, { version, paths }: Package): ComingFacts['changelog'] {
  const { draft, changes, restored, release, fragments } = survey;
  const file = paths.changelog;
  // A pre-release may stand under the version that it leads to.
  const isOwnHeading = (heading: string): boolean => isSameVersion(baseOf(heading), baseOf(version));
  const hasOwnHeading = [draft.version ?? version, ...draft.untagged.keys()].some(isOwnHeading);
  const isListedByOthers = ({ item, commit }: Survey['changes'][number]): boolean =>
    item !== undefined && !commit.files.some(({ path }) => path === file);
  return {
    file,
    listsCommits: draft.version !== undefined && (draft.entry.covered().length > 0 || changes.some(isListedByOthers)),
    otherHeading: hasOwnHeading || draft.isUndated ? undefined : draft.version,
    hasLooseLines: draft.hasLooseLines && !fragments,
    tool: fragments && {
      name: fragments.name,
      hasWritten: draft.version !== undefined,
      waiting: fragments.waiting.filter(({ type }) => needsRelease(type) && type !== 'misc').map((one) => one.file),
    },
    previousEntry: restored && release && { fault: restored.fault, tag: release.name, isMendable: !fragments },
  };
}
