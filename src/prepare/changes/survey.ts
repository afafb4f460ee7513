import path from 'node:path';
import { openDraft, type Draft } from '../../changelog/draft.js';
import { changelogEntries, isMarkdown } from '../../changelog/entries.js';
import { findFragmentTool } from '../../changelog/fragments/index.js';
import type { FragmentTool } from '../../changelog/fragments/tool.js';
import { readSides } from '../../git/commits.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { packageTagName, type Tags } from '../../packages/tags/tags.js';
import { refuseFalseFirsts } from '../../packages/tags/unexplained.js';
import { groupOf, unitsOf } from '../../packages/units.js';
import { readReleases } from '../../pypi/releases.js';
import { compareVersions, withoutDev } from '../../python/versions.js';
import { remembered } from '../../support/collections.js';
import { mapInputs } from '../../support/errors.js';
import { renderTemplate } from '../../support/templates.js';
import { decodeText } from '../../support/text.js';
import type { Ui } from '../../support/ui.js';
import { withAnswers, type AnsweredHistory, type Answers } from '../review/answers.js';
import { filesToRead } from '../suggest/facts.js';
import { suggestAll } from '../suggest/index.js';
import { decide, type Change } from './decide.js';
import { withMarkings } from './doc-only.js';
import { readHistories } from './history.js';
import { checkHistory, headOf, requireNewestFirst } from './preflight.js';

export type { Change };

/** All that is known of one provider's coming release. */
export interface Survey extends AnsweredHistory {
  draft: Draft;
  changes: Change[];
  hasChangelog: boolean;
  /** The tool that writes the entry instead, from fragments. */
  fragments?: FragmentTool;
}

export interface Wave {
  head: string;
  tags: Tags;
  surveys: Survey[];
}

export async function surveyWave(
  project: Project,
  packages: readonly Package[],
  { answers, baseBranch }: { answers: Answers; baseBranch?: string },
  ui: Ui,
): Promise<Wave> {
  const { git, workTree } = project;
  await requireNewestFirst(project, packages);
  const [head, tags] = await Promise.all([headOf(project, baseBranch, ui), readReleases(project, packages, ui)]);
  await checkHistory(project, packages, tags, head, ui);
  await refuseFalseFirsts(
    project,
    tags,
    packages.filter((pkg) => !pkg.paths.manifest && tags.versions(pkg).length === 0),
  );
  const marked = await withMarkings(project, await readHistories(project, packages, tags, head), head);
  const histories = marked.map((history) => withAnswers(history, answers));
  const [textOf, changelogs, releasedChangelogs] = await Promise.all([
    readSides(git, histories.filter(({ isSilenced }) => !isSilenced).flatMap(filesToRead)),
    workTree.read(packages.map(({ paths }) => paths.changelog)),
    git.readBlobs(
      histories.map(
        ({ pkg, formerSelf, release }) => `${release?.commit ?? head}:${(formerSelf ?? pkg).paths.changelog}`,
      ),
    ),
  ]);

  const { changelogs: wanted } = project.config.prepare;
  const drafts = mapInputs([...histories.entries()], ([index, { pkg, release }]) => {
    const file = pkg.paths.changelog;
    const bytes = wanted === 'none' ? undefined : changelogs.get(file);
    const text = (bytes && decodeText(bytes, file)) || blankChangelog(project, pkg);
    const then = releasedChangelogs[index];
    const changelog = then && bytes ? decodeText(then, file, { lenient: true }) : '';
    if (!release && !groupOf(project.config, pkg)) warnOfUntaggedPast(project, pkg, text, ui);
    return {
      draft: openDraft(text, pkg, release && { version: release.version, changelog }),
      hasChangelog: wanted === 'all' || bytes !== undefined,
    };
  });
  // A changelog that a group shares goes by the versions of its lead.
  const leads = new Map(
    unitsOf(project.config, packages).flatMap(({ lead, members }) =>
      members.map((pkg) => [pkg, pkg.paths.changelog === lead.paths.changelog ? lead : pkg]),
    ),
  );
  const tools = wanted === 'none' ? undefined : await fragmentToolsOf(project, packages);
  const surveys = histories.flatMap((history): Survey[] => {
    const own = drafts[packages.indexOf(leads.get(history.pkg) ?? history.pkg)];
    if (!own) return [];
    const changes = decide(
      history.isSilenced ? [] : suggestAll(history, project, textOf),
      own.draft,
      history,
      project.config,
    );
    return [{ ...history, ...own, changes, fragments: tools?.get(history.pkg) }];
  });
  return { head, tags, surveys };
}

/** A package's own tool, or the one beside the changelog that its group shares. */
async function fragmentToolsOf(
  { workTree, config }: Project,
  packages: readonly Package[],
): Promise<Map<Package, FragmentTool>> {
  const byFolder = new Map<string, Promise<FragmentTool | undefined>>();
  const tools = new Map<Package, FragmentTool>();
  for (const pkg of packages.filter(({ paths }) => !paths.manifest)) {
    const isShared = groupOf(config, pkg)?.changelog !== undefined;
    for (const folder of isShared ? [path.posix.dirname(pkg.paths.changelog), '.', pkg.dir] : [pkg.dir]) {
      const tool = await remembered(byFolder, folder, () => findFragmentTool(workTree, folder));
      if (tool && !tools.has(pkg) && (!isShared || tool.changelog === pkg.paths.changelog)) tools.set(pkg, tool);
    }
  }
  return tools;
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
