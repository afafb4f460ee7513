import { parseRequirement, specifierOf, withClauseVersion, type Requirement } from './requirements.js';
import { compareVersions, satisfies } from './versions.js';

/**
 * The requirement's text, starting at `version` or where it already starts if that is higher.
 * `undefined` when another of its clauses rules that version out.
 */
export function withLowerBound(
  requirement: Requirement,
  version: string,
  operators: readonly string[],
): string | undefined {
  if (requirement.url !== undefined) return undefined;
  const floor = requirement.clauses.find(({ operator }) => ['>=', '>', '~=', '=='].includes(operator));
  const floorVersion = floor?.version.replace(/\.\*$/, '');
  if (floorVersion !== undefined && compareVersions(floorVersion, version) >= 0) return requirement.text;
  if (floor && floor.operator !== '>' && !operators.includes(floor.operator)) return undefined;

  let text: string;
  if (floor) {
    text = withClauseVersion(requirement, floor, version);
    if (floor.operator === '>') text = text.slice(0, floor.start).replace(/>(\s*)$/, '>=$1') + text.slice(floor.start);
  } else {
    const head = /^\s*[\w.-]+(\s*\[[^\]]*\])?(\s*\()?/.exec(requirement.text)?.[0] ?? '';
    text = `${head}>=${version}${requirement.clauses.length > 0 ? ',' : ''}${requirement.text.slice(head.length)}`;
  }
  const raised = parseRequirement(text);
  // Leaving one release out, as != does, still lets later ones in.
  const limits =
    raised && specifierOf({ ...raised, clauses: raised.clauses.filter(({ operator }) => operator !== '!=') });
  return limits !== undefined && satisfies(version, limits) ? text : undefined;
}
