import path from 'node:path';
import { strongest } from '../changelog/change-types.js';
import { findPackage } from '../packages/load.js';
import type { Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import { unitsOf } from '../packages/units.js';
import { compareVersions, isVersion, normalizeVersion, withoutDev } from '../python/versions.js';
import type { Edits } from '../support/edits.js';
import { InputError, mapInputs } from '../support/errors.js';
import type { Ui } from '../support/ui.js';
import { compareText } from '../support/words.js';
import { goesFarEnough } from './changes/bump.js';
import { versionAfter } from './changes/next-version.js';
import type { Change, Survey } from './changes/survey.js';
import { recordOf } from './find-changes.js';
import { changesFileIn } from './places.js';
import { readAnswersIfAny } from './review/answers.js';
import { changesFileText } from './review/changes-file.js';

export const BUMPS = ['major', 'minor', 'patch'] as const;

/** What a person has said of the coming versions. */
export interface Choice {
  /** By the name that was typed. */
  versions?: ReadonlyMap<string, string>;
  bump?: (typeof BUMPS)[number];
}

/** Parts `NAME==VERSION` arguments into the names and the versions. */
export function splitChoices(words: readonly string[]): { names: string[]; versions: Map<string, string> } {
  const versions = new Map<string, string>();
  const names = mapInputs(words, (word) => {
    const [, name = word, operator, version = ''] = /^(.*?)([=<>~!]*=|[<>])(.*)$/.exec(word) ?? [];
    if (operator === undefined) return name;
    if (operator !== '==' || !isVersion(version) || version.includes('+') || withoutDev(version) !== version) {
      throw new InputError(
        'bad-version',
        `${JSON.stringify(word)} names no version to release; write it as ${name || 'NAME'}==1.2.0`,
      );
    }
    if ((versions.get(name) ?? normalizeVersion(version)) !== normalizeVersion(version)) {
      throw new InputError('usage', `${name} is given two versions; keep one`);
    }
    versions.set(name, normalizeVersion(version));
    return name;
  });
  return { names, versions };
}

/** By id, the versions that a choice gives. `bumped` are the packages that --bump is meant for. */
export function chosenVersions(
  project: Project,
  surveys: readonly Survey[],
  {
    versions = new Map<string, string>(),
    bump,
    bumped,
    day,
  }: Choice & { bumped: (pkg: Package) => boolean; day: Date },
): Map<string, string> {
  const { config } = project;
  const packages = surveys.map(({ pkg }) => pkg);
  const chosen = new Map<string, string>();
  for (const { pkg, release } of bump ? surveys.filter((survey) => bumped(survey.pkg)) : []) {
    const stepping = { ...pkg.conventions, day };
    if (release && bump) chosen.set(pkg.id, versionAfter(release.version, bump, config.versions.scheme, stepping));
  }
  const typed = new Map<string, string>();
  for (const [name, version] of versions) {
    const pkg = findPackage(project, packages, name);
    const lead = unitsOf(config, packages).find(({ members }) => members.includes(pkg))?.lead ?? pkg;
    // Members at the version of their group's lead follow it.
    const { id } = pkg.version === lead.version || pkg.versionSource.isTag ? lead : pkg;
    if ((typed.get(id) ?? version) !== version) {
      throw new InputError(
        'usage',
        `${pkg.id} shares its version with others that were given another; name one of them`,
      );
    }
    typed.set(id, version);
    chosen.set(id, version);
  }
  mapInputs(surveys, ({ pkg: { id, paths }, release, fragments, draft }) => {
    const version = chosen.get(id);
    if (version !== undefined && release && compareVersions(version, release.version) <= 0) {
      throw new InputError(
        'version-taken',
        `${id} ${version} is not above its last release, ${release.version}; choose a higher version`,
      );
    }
    if (version !== undefined && fragments && (draft.version ?? version) !== version) {
      const fix = `undo that entry with git, and run wavecut prepare ${id}==${version} again`;
      throw new InputError(
        'usage',
        `${fragments.name} has written ${draft.version ?? ''} into ${paths.changelog} already; ${fix}`,
      );
    }
  });
  return chosen;
}

/** A version that a person chose, or that follows from the types which they chose in a file of their own. */
interface Chosen {
  survey: Survey;
  version: string;
  /** What the changes alone call for, where the version itself was chosen. */
  overruled?: { suggested: string | undefined };
}

/**
 * Notes in the changes file each version that the files alone would not show to be a choice: one below what the changes
 * call for, or one that no file states. A later `prepare` then keeps it, and a release does not question it.
 */
export function recordChoices(
  project: Project,
  all: readonly Package[],
  choices: readonly Chosen[],
  edits: Edits,
  ui: Ui,
): void {
  const worthNoting = choices.filter(
    ({ survey: { pkg, release, hasChangelog, changes, draft, fragments }, version, overruled }) => {
      // A changelog with sections shows a chosen type by itself.
      if (!overruled) return changes.some(isPlayedDown) && (!hasChangelog || draft.entry.syntax.isFlat || !!fragments);
      const { suggested } = overruled;
      if (changes.some(({ record }) => record?.chosenVersion)) return true;
      if (pkg.versionSource.isTag && !hasChangelog) return version !== suggested;
      return release !== undefined && suggested !== undefined && !goesFarEnough(version, release.version, suggested);
    },
  );
  if (worthNoting.length === 0) return;
  const file = changesFileIn(project.root);
  const records = new Map(readAnswersIfAny(path.join(project.root, file), project, all));
  for (const { survey, version, overruled } of worthNoting) {
    const [{ id }, suggested] = [survey.pkg, overruled?.suggested];
    if (survey.changes.length === 0 && survey.pkg.versionSource.isTag && !survey.hasChangelog) {
      const fix = `push the tag of ${version}, then run wavecut release ${id}`;
      throw new InputError('usage', `${id} has no file and no new commit that could hold ${version}; ${fix}`);
    }
    const record = recordOf(survey, version, new Map());
    const changes = record.changes.map((change) => (overruled ? { ...change, chosenVersion: version } : change));
    records.set(id, { ...record, changes });
    const instead =
      suggested === undefined || suggested === version ? '' : `, although its changes call for ${suggested}`;
    ui.info(`${id} becomes ${version}${instead}. Commit ${file} too, which records that choice.`);
  }
  const providers = [...records.values()].sort((a, b) => compareText(a.id, b.id));
  edits.write(file, changesFileText(file, { format: 1, providers }));
}

function isPlayedDown({ type, suggestion }: Change): boolean {
  return ['breaking', 'feature'].includes(suggestion.type) && strongest([type, suggestion.type]) !== type;
}
