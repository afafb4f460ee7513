import { byPackageName, type Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { lowerBound, parseRequirement } from '../../python/requirements.js';
import { compareVersions } from '../../python/versions.js';
import { lineAt, textOfOldFile } from '../../support/text.js';
import { listOf } from '../../support/words.js';
import { error, type Issue } from './rule.js';
import { contributorsWhoChanged, forkPoint } from './version-change.js';

/**
 * The bounds on siblings that someone but a release manager has raised since the fork from `since`. Only packages
 * with a manifest leave that to the release manager.
 */
export async function boundChangeIssues(
  project: Project,
  { watched, all }: { watched: readonly Package[]; all: readonly Package[] },
  since: string,
  releaseManagers: readonly string[],
): Promise<Issue[]> {
  const base = await forkPoint(project, since);
  const siblings = byPackageName(all);
  const packages = watched.filter(({ conventions }) => !conventions.pinsFollow);
  const files = packages.map(({ requirementsFile }) => requirementsFile.file);
  const [before, now] = await Promise.all([
    project.git.readBlobs(files.map((file) => `${base}:${file}`)),
    project.workTree.read(files),
  ]);
  const issues: Issue[] = [];
  for (const [index, pkg] of packages.entries()) {
    const { file } = pkg.requirementsFile;
    const [old, current] = [before[index], now.get(file)];
    if (!old || !current || old.equals(current)) continue;
    const oldBounds = boundsIn(old, pkg);
    for (const [key, { name, floor, line }] of boundsIn(current, pkg)) {
      const [sibling, from] = [siblings.get(name), oldBounds.get(key)?.floor];
      if (!sibling || from === undefined || compareVersions(floor, from) <= 0) continue;
      const valueIn = (bytes: Buffer): string | undefined => boundsIn(bytes, pkg).get(key)?.floor;
      const who = await contributorsWhoChanged(project, { base, file, valueIn, current: floor }, releaseManagers);
      if (who.length === 0) continue;
      const cause = `${listOf(who)} raised the bound on ${sibling.id} from ${from} to ${floor}`;
      const fix = 'keep the old one, and add "# use next version" behind it';
      issues.push(error(file, line, `${cause}, which is the release manager's job; ${fix}`, { subject: sibling.id }));
    }
  }
  return issues;
}

/** The highest bound on each package, for requirements and extras apart. A file that was broken has none. */
function boundsIn(bytes: Buffer, pkg: Package): Map<string, { name: string; floor: string; line: number }> {
  const text = textOfOldFile(bytes);
  const bounds = new Map<string, { name: string; floor: string; line: number }>();
  let written;
  try {
    written = pkg.requirementsFile.find(text);
  } catch {
    return bounds;
  }
  for (const { value, start, isOptional } of written) {
    const requirement = parseRequirement(value);
    const floor = requirement && lowerBound(requirement);
    if (!floor) continue;
    const key = `${requirement.name} ${String(isOptional)}`;
    const known = bounds.get(key)?.floor;
    if (!known || compareVersions(floor, known) > 0) {
      bounds.set(key, { name: requirement.name, floor, line: lineAt(text, start) });
    }
  }
  return bounds;
}
