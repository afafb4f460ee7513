import { readdirSync } from 'node:fs';
import path from 'node:path';
import type { Tree } from '../../git/tree.js';
import { parseArtifactNames, type ArtifactName } from '../../packages/artifacts.js';
import { distFolder } from '../../packages/folders.js';
import { loadPackages, selectPackages, type Selection } from '../../packages/load.js';
import type { Package } from '../../packages/package.js';
import { preparedDate } from '../../packages/prepared-date.js';
import type { Project } from '../../packages/project.js';
import { cancellationOf } from '../../packages/tags/records.js';
import { waveTagName, type Tags } from '../../packages/tags/tags.js';
import { findWave, lastWaveDate, refuseCancelled, type TaggedWave, type WaveMember } from '../../packages/tags/wave.js';
import { normalizeName } from '../../python/requirements.js';
import { normalizeVersion, splitCandidate } from '../../python/versions.js';
import { isoDate, nextDate } from '../../support/dates.js';
import { InputError } from '../../support/errors.js';
import { displayPath, isFolder } from '../../support/files.js';
import type { Ui } from '../../support/ui.js';
import { someOf } from '../../support/words.js';

/** What a testing issue is about: a tagged wave, or one that is only prepared or built. */
export interface IssueSubject {
  date: string;
  commit: string;
  tree: Tree;
  members: WaveMember[];
}

export interface SubjectOptions {
  date?: string;
  selection?: Selection;
  onlyAvailableInDist?: boolean;
}

export function subjectOf({ date, tag, tree, members }: TaggedWave): IssueSubject {
  return { date, commit: tag.commit, tree, members };
}

export async function findSubject(
  project: Project,
  tags: Tags,
  options: SubjectOptions,
  ui: Ui,
): Promise<IssueSubject> {
  const date = options.date ?? (await currentDate(project, tags));
  refuseCancelled(tags, date);
  const wave = await findWave(project, date, tags);
  const { selection = { names: [], states: ['ready'] }, onlyAvailableInDist } = options;
  const all = wave?.allPackages ?? (await loadPackages(project));
  const named = selection.names.length > 0 ? selectPackages(project, all, selection) : undefined;
  const built = onlyAvailableInDist ? builtFiles(project, date) : undefined;
  const isBuilt = (pkg: Package): boolean => !built || filesOf(built, pkg).length > 0;

  let subject: IssueSubject;
  if (wave) {
    const strangers = named?.filter((one) => !wave.members.some(({ pkg }) => pkg === one)) ?? [];
    if (strangers.length > 0) {
      throw new InputError('not-in-wave', `the wave of ${date} does not have ${someOf(strangers.map(({ id }) => id))}`);
    }
    const members = wave.members.filter(({ pkg }) => (named?.includes(pkg) ?? true) && isBuilt(pkg));
    subject = { ...subjectOf(wave), members };
  } else {
    const due = (): Package[] => selectPackages(project, all, selection).filter((one) => !tags.isReleased(one));
    const members = (named ?? (built ? all : due())).filter(isBuilt).map((pkg) => {
      const inDist = filesOf(built ?? [], pkg).flatMap(({ version }) => splitCandidate(version).candidate ?? []);
      const tagged = tags.candidates(pkg, pkg.version)[0]?.candidate ?? 1;
      return { pkg, candidate: inDist.length > 0 ? Math.max(...inDist) : tagged };
    });
    subject = { date, commit: await project.git.commitOf('HEAD'), tree: project.workTree, members };
    const source = named ? 'named' : built ? 'in dist' : 'that are due';
    ui.info(`There is no tag ${waveTagName(project.config, date)}, so the issue is for the packages ${source}.`);
  }
  if (subject.members.length > 0) return subject;
  const cause = built
    ? `${displayPath(distFolder(project))} holds none of the packages' current versions; build them first`
    : 'no package is waiting for a release; check --date, or prepare a wave first';
  throw new InputError('empty-wave', cause);
}

/** The wave that was prepared last, or else the newest tagged one while something of it, or nothing at all, is due. */
async function currentDate(project: Project, tags: Tags): Promise<string> {
  const prepared = await preparedDate(project.config, project.workTree);
  const newest = await findWave(project, undefined, tags);
  const today = isoDate(new Date());
  if (!newest) return prepared ?? today;
  if (prepared !== undefined && prepared >= (lastWaveDate(tags) ?? '') && !cancellationOf(tags, prepared)) {
    return prepared;
  }
  if (newest.cancellation) return cancellationOf(tags, today) ? nextDate(newest.date) : today;
  if (!newest.members.some(({ pkg }) => tags.isReleased(pkg))) return newest.date;
  const isDue = (pkg: Package): boolean => pkg.state === 'ready' && !tags.isReleased(pkg);
  return (await loadPackages(project)).some(isDue) ? today : newest.date;
}

/** What lies in dist/ itself, and anywhere under the wave's own folder there. */
function builtFiles(project: Project, date: string): ArtifactName[] {
  const namesIn = (folder: string, recursive: boolean): string[] =>
    isFolder(folder) ? readdirSync(folder, { recursive, encoding: 'utf8' }) : [];
  const dist = distFolder(project);
  const files = [...namesIn(dist, false), ...namesIn(path.join(dist, date), true)];
  return parseArtifactNames(files.map((file) => path.basename(file)));
}

function filesOf(built: readonly ArtifactName[], { packageName, version }: Package): ArtifactName[] {
  return built.filter(
    (file) =>
      file.name === normalizeName(packageName) && splitCandidate(file.version).base === normalizeVersion(version),
  );
}
