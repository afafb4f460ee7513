import path from 'node:path';
import {
  definedNames,
  optionalParameters,
  withImportsSorted,
  withoutComments,
  withoutImports,
  withoutProse,
} from '../../code/source-text.js';
import type { FileChange, TextOf } from '../../git/commits.js';
import type { Project } from '../../packages/project.js';
import { partsVersion, variableVersion } from '../../packages/sources/version-source.js';
import { normalizeName } from '../../python/requirements.js';
import { compareVersions, isVersion } from '../../python/versions.js';
import type { History, PackageCommit } from '../changes/history.js';
import { compareDefinitions, type Sides } from './definitions.js';
import { roleOf, withMovesJoined, type Role } from './roles.js';

/** What one commit did to one provider. */
export interface Facts {
  subject: string;
  body: string;
  roles: ReadonlySet<Role>;
  /** Whether it changes what users run, beyond a version number. */
  changesCode: boolean;
  /** Whether it changes pages or docstrings. */
  changesDocs: boolean;
  /** Whether it adds a public class or function and takes none away. */
  addsName: boolean;
  /** Whether it takes a public class or function away. */
  dropsName: boolean;
  /** Whether it adds an optional parameter and takes none away. */
  addsParameter: boolean;
  /** How far its change to the code goes, if that is not far. */
  extent?: 'import-order' | 'imports' | 'few-lines';
  /** Whether most of its files are not this provider's. */
  isMostlyElsewhere: boolean;
  /** Whether it is a small part of a change all over the repository. */
  isSweep: boolean;
  requirements: string[];
  metadata: string[];
  /** The keys of its manifest that changed, and that have an effect at run time. */
  wiring: string[];
  /** The new minimum of the core package, if it rose. */
  raisedCore?: string;
  setsRemoved: boolean;
  /** The lines that it added to the changelog. */
  note: string[];
  /** Whether it does what `prepare` does, and no more. */
  isPreparation: boolean;
}

// A commit with more modules than this is hardly about comments, and reading them all would be slow.
const MOST_MODULES_READ = 6;
const FEW_LINES = 20;
const SWEEP_RATIO = 20;
const VERSION_FORMS = [variableVersion('', '__version__|VERSION|version'), partsVersion('')];
const VERSION_LINE =
  /^(\s*- ["']?\d[\w.!+]*["']?$|source-date-epoch:|(__)?version(__)?\s*(:\s*\w+\s*)?=\s*["']|.*https?:\/\/\S+\/v?\d+\.\d)/;

/** The files whose content `factsOf` needs. */
export function filesToRead(history: History): FileChange[] {
  return history.commits.flatMap((commit) => {
    const having = filesByRole(commit, history);
    const code = having('code');
    return [...having('definition', 'init', 'changelog'), ...(code.length > MOST_MODULES_READ ? [] : code)];
  });
}

export function factsOf(commit: PackageCommit, history: History, { config, preset }: Project, textOf: TextOf): Facts {
  const having = filesByRole(commit, history);
  const sides = (...roles: Role[]): Sides[] =>
    having(...roles).map((file) => ({ path: file.path, before: textOf(file.before), after: textOf(file.after) }));
  const definitions = sides('definition');
  const added = definitions.flatMap(({ before, after }) => newLines(before, after));
  const changed = [...added, ...definitions.flatMap(({ before, after }) => newLines(after, before))];
  const remarkable = changed.filter((line) => !VERSION_LINE.test(line));
  const { requirements, metadata, wiring, core } = compareDefinitions(
    remarkable.length > 0 ? definitions : [],
    config.packages.core,
    history.pkg.notCode.manifestKeys,
  );

  const isLarge = having('code').length > MOST_MODULES_READ;
  const modules = isLarge ? [] : sides('code', 'init').map(viewed(withoutVersion)).filter(differs);
  const running = modules.map(viewed(withoutProse));
  const isOpaque = isLarge || having('asset').length > 0;
  const changesCode = isOpaque || running.some(differs);
  const names = turnover(modules, definedNames);
  const guards = sides('init').map(({ before, after }) => [preset?.minimumIn(before), preset?.minimumIn(after)]);

  const resolvesBounds = changed.some((line) => /use next version/i.test(line));
  return {
    subject: commit.subject,
    body: commit.body,
    roles: new Set(commit.own.map((file) => roleOf(file.path, history))),
    changesCode,
    changesDocs: having('doc').length > 0 || (!changesCode && modules.map(viewed(withoutComments)).some(differs)),
    addsName: isLarge
      ? having('code').some((file) => !file.before) && having('code').every((file) => file.after)
      : names.gains,
    dropsName: isLarge ? having('code').some((file) => !file.after) : names.loses,
    addsParameter: turnover(running, optionalParameters).gains,
    extent: changesCode && !isOpaque ? extentOf(running) : undefined,
    isMostlyElsewhere: commit.files.length > 2 * commit.own.length,
    isSweep: commit.files.length >= SWEEP_RATIO * commit.own.length,
    requirements,
    metadata,
    wiring,
    raisedCore: [core, ...guards].find(isRise)?.[1],
    setsRemoved: added.some((line) => /^state:\s*["']?removed|^removed:\s*true/i.test(line)),
    note: sides('changelog').flatMap(({ before, after }) => (before === '' ? [] : newLines(before, after))),
    isPreparation:
      (added.some((line) => /^(version\s*=|\s*- ["']?\d)/.test(line)) || having('marker', 'changelog').length > 0) &&
      !changesCode &&
      having('test').length === 0 &&
      having('doc').every((file) => /^(readme|index|commits)\./i.test(path.posix.basename(file.path))) &&
      remarkable.every(
        (line) =>
          (resolvesBounds && requirements.some((name) => line.includes(name))) || followsSibling(line, commit, history),
      ),
  };
}

/** Whether the line pins a sibling that the same commit prepares. */
function followsSibling(line: string, { files }: PackageCommit, { siblings }: History): boolean {
  const pinned = [...line.matchAll(/([\w.-]+)(?:\[[^\]]*\])? *===? *\d/g)].map(([, name = '']) => normalizeName(name));
  return siblings.some(
    ({ packageName, versionSource, paths }) =>
      pinned.includes(normalizeName(packageName)) &&
      files.some((file) => [versionSource.file, paths.changelog].includes(file.path)),
  );
}

function filesByRole({ own }: PackageCommit, history: History): (...roles: Role[]) => FileChange[] {
  const files = withMovesJoined(own, history);
  const roles = files.map((file) => roleOf(file.path, history));
  return (...wanted) => files.filter((_, index) => wanted.some((role) => role === roles[index]));
}

function extentOf(modules: readonly Sides[]): Facts['extent'] {
  if (!modules.map(viewed(withoutImports)).some(differs)) {
    return modules.map(viewed(withImportsSorted)).some(differs) ? 'imports' : 'import-order';
  }
  return modules.flatMap(({ before, after }) => newLines(before, after)).length <= FEW_LINES ? 'few-lines' : undefined;
}

function viewed(view: (source: string) => string): (file: Sides) => Sides {
  return (file) => ({ ...file, before: view(file.before), after: view(file.after) });
}

function differs({ before, after }: Sides): boolean {
  return before !== after;
}

/** Whether names only came, and whether any went. */
function turnover(
  files: readonly Sides[],
  namesIn: (source: string) => Set<string>,
): { gains: boolean; loses: boolean } {
  const old = namesIn(files.map(({ before }) => before).join('\n'));
  const now = namesIn(files.map(({ after }) => after).join('\n'));
  const loses = [...old].some((name) => !now.has(name));
  return { gains: now.size > old.size && !loses, loses };
}

function withoutVersion(source: string): string {
  const blanked = VERSION_FORMS.reduce((text, form) => (form.read(text)[0] ? form.write(text, '0.0.0') : text), source);
  return blanked.replace(/^(?:__version__|VERSION|version)\s*(:[^=\n]+)?=\s*["'].*/m, '');
}

function isRise([before, after]: readonly (string | undefined)[]): boolean {
  return (
    before !== undefined &&
    after !== undefined &&
    isVersion(before) &&
    isVersion(after) &&
    compareVersions(after, before) > 0
  );
}

function newLines(before: string, after: string): string[] {
  const left = new Map<string, number>();
  for (const line of before.split('\n')) left.set(line, (left.get(line) ?? 0) + 1);
  return after.split('\n').filter((line) => {
    const times = left.get(line) ?? 0;
    left.set(line, times - 1);
    return times <= 0 && line.trim() !== '';
  });
}
