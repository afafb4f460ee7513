import { existsSync } from 'node:fs';
import path from 'node:path';
import { selectPackages, type Selection } from '../../packages/load.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { readReleases } from '../../pypi/releases.js';
import { displayPath } from '../../support/files.js';
import type { Ui } from '../../support/ui.js';
import { someOf } from '../../support/words.js';
import { unreleasedCommits } from '../changes/unreleased.js';
import { changesFileIn } from '../places.js';
import { readAnswers, type Answers } from './answers.js';

/** The providers to prepare, and their answers. A file that is named says which, unless the command line does. */
export async function scopeOf(
  project: Project,
  all: readonly Package[],
  { selection, changes }: { selection: Selection; changes?: string },
  ui: Ui,
): Promise<{ selected: Package[]; answers: Answers }> {
  const selected = selectPackages(project, all, selection);
  if (changes === undefined) {
    const usual = path.join(project.root, changesFileIn(project.root));
    if (!existsSync(usual)) return { selected, answers: new Map() };
    ui.info(`Taking the answers in ${displayPath(usual)}`);
    return { selected, answers: readAnswers(usual, project, all) };
  }
  const answers = readAnswers(changes, project, all);
  if (selection.names.length > 0) return { selected, answers };

  const others = selected.filter(({ id }) => !answers.has(id));
  const unreleased =
    others.length > 0 ? [...(await unreleasedCommits(project, others, await readReleases(project, others, ui)))] : [];
  const leftOut = unreleased.flatMap(([id, commits]) => (commits.length > 0 ? id : []));
  if (leftOut.length > 0) ui.info(`Left out, with unreleased commits that are not in ${changes}: ${someOf(leftOut)}`);
  return { selected: all.filter(({ id }) => answers.has(id)), answers };
}
