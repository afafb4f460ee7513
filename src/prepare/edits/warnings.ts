import { existsSync } from 'node:fs';
import path from 'node:path';
import { needsRelease, sectionOf } from '../../changelog/change-types.js';
import { titleOf } from '../../changelog/sections.js';
import type { Config } from '../../config/schema.js';
import { allRequirements, byPackageName, type Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { recordName, recordsOf } from '../../packages/tags/records.js';
import type { Tags } from '../../packages/tags/tags.js';
import { specifierOf } from '../../python/requirements.js';
import { compareVersions, majorOf, satisfies } from '../../python/versions.js';
import type { Edits } from '../../support/edits.js';
import { count, someOf } from '../../support/words.js';
import { isMoved } from '../changes/going-back.js';
import { nextVersion } from '../changes/next-version.js';
import type { Survey } from '../changes/survey.js';
import { LOCK_FILE } from '../places.js';
import { changesToWrite } from './changelog.js';

/** What a person should know about one provider's entry before it is written. */
export function entryWarnings(survey: Survey, version: string | undefined, tags: Tags, config: Config): string[] {
  const { pkg, release, changes, strays, draft } = survey;
  const warnings = changes.flatMap((change) => {
    const { item, record, commit, undoneType, isListed } = change;
    if (undoneType !== undefined) {
      const stays = isListed && (!item || survey.fragments !== undefined) && undoneType !== 'skip';
      return stays
        ? `"${commit.subject}" was reverted, and ${pkg.paths.changelog} may still tell of it; edit that`
        : [];
    }
    if (!item?.section || !record || item.section === sectionOf(record.type)) return [];
    const [from, to] = [titleOf(item.section), titleOf(sectionOf(record.type))];
    return isMoved(change)
      ? `"${commit.subject}" moves from ${from} to ${to}, as the changes file says`
      : `"${commit.subject}" stays under ${from}, though the changes file says ${record.type}; move its line to change that`;
  });
  if (strays.length > 0) {
    const hashes = someOf(
      strays.map(({ commit }) => commit.slice(0, 10)),
      3,
    );
    warnings.push(
      `the changes file has ${count(strays.length, 'commit')} that its unreleased history lacks: ${hashes}`,
    );
  }
  const [candidate] = tags.candidates(pkg, pkg.version);
  // A withdrawn candidate is known not to be released, and is expected to be cut again.
  const isWithdrawn = recordsOf(tags).some(
    ({ name, waveDate }) => name === recordName(waveDate, 'withdrawn', { pkg, candidate: candidate?.candidate }),
  );
  if (candidate && !isWithdrawn && !tags.isReleased(pkg) && changesToWrite(survey).length > 0) {
    warnings.push(
      `${candidate.name} lacks the new commits and must be cut again. If its vote is still open and it is released as it is, run wavecut prepare again afterwards; if it was released, run git fetch --tags`,
    );
  }
  const isUndone = changes.some(({ undoneType }) => undoneType !== undefined && needsRelease(undoneType));
  if (version && candidate && isUndone && !changes.some(({ type }) => needsRelease(type))) {
    warnings.push(
      `all that called for ${version} was reverted; to take it back, run wavecut cancel if its wave is open, leave its entry empty, and prepare again`,
    );
  }
  const isMajor = version && release && majorOf(version) !== majorOf(release.version);
  const ifBreaking = release && nextVersion(release.version, 'breaking', config.versions, pkg.conventions);
  if (
    version &&
    release &&
    !isMajor &&
    compareVersions(version, ifBreaking ?? version) < 0 &&
    draft.entry.has('breaking') &&
    !changes.some(({ type }) => type === 'breaking')
  ) {
    warnings.push(
      `its changelog speaks of breaking changes, but no change has that type, so the version is ${version}`,
    );
  }
  return warnings.map((warning) => `${pkg.id}: ${warning}`);
}

/** Requirements on a sibling that its coming version does not meet. */
export function outgrownBounds(packages: readonly Package[], coming: ReadonlyMap<string, string>): string[] {
  const siblings = byPackageName(packages);
  return packages.flatMap((holder) =>
    allRequirements(holder).flatMap((requirement) => {
      const sibling = siblings.get(requirement.name);
      const version = sibling && coming.get(sibling.id);
      if (version === undefined || satisfies(version, specifierOf(requirement))) return [];
      return `${holder.id} requires ${requirement.text}, which rules out the coming ${version}; edit it, or mark it "# use next version"`;
    }),
  );
}

export function staleLockWarnings({ root }: Project, edits: Edits): string[] {
  const isStale = existsSync(path.join(root, LOCK_FILE)) && edits.files.some((file) => file.endsWith('pyproject.toml'));
  return isStale
    ? [`${LOCK_FILE} records versions and requirements that this changes; run uv lock before you commit`]
    : [];
}
