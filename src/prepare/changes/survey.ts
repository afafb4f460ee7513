import path from 'node:path';
import { findFragmentTool } from '../../changelog/fragments/index.js';
import type { FragmentTool } from '../../changelog/fragments/tool.js';
import { findListed } from '../../changelog/listing.js';
import { readSides } from '../../git/commits.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import type { Tags } from '../../packages/tags/tags.js';
import { refuseFalseFirsts } from '../../packages/tags/unexplained.js';
import { groupOf } from '../../packages/units.js';
import { readReleases } from '../../pypi/releases.js';
import { remembered } from '../../support/collections.js';
import type { Ui } from '../../support/ui.js';
import { withAnswers, type AnsweredHistory, type Answers } from '../review/answers.js';
import { filesToRead } from '../suggest/facts.js';
import { suggestAll } from '../suggest/index.js';
import { openChangelogs, type Changelog } from './changelogs.js';
import { decide, noteEditsOf, type Change } from './decide.js';
import { withMarkings } from './doc-only.js';
import { readHistories, type PackageCommit } from './history.js';
import { readMerges } from './merges.js';
import { checkHistory, headOf, requireNewestFirst } from './preflight.js';
import { withPullRequests } from './pull-requests.js';

export type { Change };

/** All that is known of one package's coming release. */
export interface Survey extends AnsweredHistory, Changelog {
  changes: Change[];
  /** Whether the project writes this changelog by hand. */
  isHandWritten: boolean;
  /** The tool that writes the entry instead, from fragments. */
  fragments?: FragmentTool;
}

export interface Wave {
  head: string;
  tags: Tags;
  surveys: Survey[];
}

/** The surveys for a command that edits files, which refuses where the history is too incomplete to go by. */
export async function surveyWave(
  project: Project,
  packages: readonly Package[],
  { answers, baseBranch }: { answers: Answers; baseBranch?: string },
  ui: Ui,
): Promise<Wave> {
  await requireNewestFirst(project, packages);
  const [head, tags] = await Promise.all([headOf(project, baseBranch, ui), readReleases(project, packages, ui)]);
  await checkHistory(project, packages, tags, head, ui);
  await refuseFalseFirsts(project, tags, packages);
  return { head, tags, surveys: await readSurveys(project, packages, { answers, tags, head }, ui) };
}

/** Each package's commits from its previous release up to `head`, with their types and their lines in the changelog. */
export async function readSurveys(
  project: Project,
  packages: readonly Package[],
  { answers, tags, head }: { answers: Answers; tags: Tags; head: string },
  ui: Ui,
): Promise<Survey[]> {
  const { git, config } = project;
  const marked = await withMarkings(project, await readHistories(project, packages, tags, head), head);
  const starts = marked.flatMap(({ release, commits }) => (release && commits.length > 0 ? release.commit : []));
  const [merges, changelogs, tools] = await Promise.all([
    readMerges(git, starts, head),
    openChangelogs(project, marked, ui),
    config.prepare.changelogs === 'none' ? undefined : fragmentToolsOf(project, packages),
  ]);
  const found = marked.flatMap((history) => {
    const changelog = changelogs.get(history.pkg);
    if (!changelog) return [];
    const entries = [changelog.draft.entry, ...changelog.draft.untagged.values()];
    const isKnown = (commit: PackageCommit): boolean =>
      history.covered.has(commit.hash) ||
      entries.some((entry) => findListed(entry, [commit]).size > 0) ||
      (answers.get(history.pkg.id)?.changes.some((record) => commit.hash.startsWith(record.commit)) ?? false);
    return { ...withAnswers(withPullRequests(history, merges, isKnown), answers), ...changelog };
  });
  const active = found.filter(({ isSilenced }) => !isSilenced);
  const noted = active.filter(({ draft, release }) => release && draft.entry.text !== '');
  const textOf = await readSides(git, [
    ...active.flatMap(filesToRead),
    ...noted.flatMap(({ pkg, commits }) => commits.flatMap((commit) => noteEditsOf(pkg, commit))),
  ]);
  return found.map((history) => {
    const suggested = history.isSilenced ? [] : suggestAll(history, project, textOf);
    return {
      ...history,
      changes: decide(suggested, history.draft, history, config, textOf),
      isHandWritten: config.prepare.handWritten && history.pkg.conventions.takesWrittenNotes,
      fragments: tools?.get(history.pkg),
    };
  });
}

/** A package's own tool, or the one beside the changelog that its group shares. */
async function fragmentToolsOf(
  { workTree, config }: Project,
  packages: readonly Package[],
): Promise<Map<Package, FragmentTool>> {
  const byFolder = new Map<string, Promise<FragmentTool | undefined>>();
  const tools = new Map<Package, FragmentTool>();
  for (const pkg of packages.filter(({ conventions }) => conventions.takesWrittenNotes)) {
    const isShared = groupOf(config, pkg)?.changelog !== undefined;
    for (const folder of isShared ? [path.posix.dirname(pkg.paths.changelog), '.', pkg.dir] : [pkg.dir]) {
      const tool = await remembered(byFolder, folder, () => findFragmentTool(workTree, folder));
      if (tool && !tools.has(pkg) && (!isShared || tool.changelog === pkg.paths.changelog)) tools.set(pkg, tool);
    }
  }
  return tools;
}
