import type { Config } from '../config/schema.js';
import { normalizeName, parseRequirement, withClauseVersion, type Clause } from '../python/requirements.js';
import { compareVersions, isVersion } from '../python/versions.js';
import { replaceRanges } from '../support/text.js';
import { isProjectRequirement, isProjectVersion, tomlStrings } from '../support/toml-spans.js';

/** The packages that a build with a suffix takes into account, by normalised name. */
export interface Siblings {
  /** Those built together, each with its own suffix. */
  inWave: ReadonlyMap<string, { version: string; suffix: string }>;
  inRepository: ReadonlySet<string>;
}

/** The pyproject.toml of a build with a suffix. Only the version, some bounds and the links to the docs change. */
export function withSuffix(pyproject: string, suffix: string, siblings: Siblings, config: Config): string {
  const replacements = tomlStrings(pyproject).flatMap((string) => {
    const { start, end } = string;
    const written = pyproject.slice(start, end);
    if (isProjectVersion(string)) return [{ start, end, text: written + suffix }];
    if (!isProjectRequirement(string)) return [];
    return [{ start, end, text: requirementWithSuffix(written, suffix, siblings, config) }];
  });
  return withCandidateLinks(replaceRanges(pyproject, replacements), config);
}

export function withCandidateLinks(text: string, { build }: Config): string {
  return Object.entries(build.candidateLinks).reduce((linked, [from, to]) => linked.replaceAll(from, () => to), text);
}

/** Lets a requirement accept the pre-releases that go out beside it. */
export function requirementWithSuffix(text: string, suffix: string, siblings: Siblings, config: Config): string {
  const requirement = parseRequirement(text);
  if (!requirement) return text;
  const { name, clauses } = requirement;
  const sibling = siblings.inWave.get(name);
  const namesSibling = ({ version }: Clause): boolean =>
    sibling !== undefined && isVersion(version) && compareVersions(version, sibling.version) === 0;

  const pin = clauses.find((clause) => clause.operator === '==' && namesSibling(clause));
  if (pin && sibling) return withClauseVersion(requirement, pin, sibling.version + sibling.suffix);

  const { core, prefix } = config.packages;
  const isOurs =
    siblings.inRepository.has(name) || [core, prefix].some((start) => start && name.startsWith(normalizeName(start)));
  const last = clauses.at(-1);
  const floor =
    isOurs && last?.operator === '>='
      ? last
      : clauses.find(
          (clause) => config.build.candidateBounds === 'any' && /^[>~]=$/.test(clause.operator) && namesSibling(clause),
        );
  if (!floor) return text;
  // A development build of a pre-release comes before that pre-release, as a candidate does before its final.
  const isDevOfPrerelease = suffix.startsWith('.dev') && namesSibling(floor) && !/dev|\+/i.test(floor.version);
  if (!/^[\d.]+$/.test(floor.version) && !isDevOfPrerelease) return text;
  return withClauseVersion(requirement, floor, floor.version + earliestOfKind(suffix));
}

export function earliestOfKind(suffix: string): string {
  return suffix.replace(/\+.*/, '').replace(/(a|b|rc|post|dev)\d+/g, (_, kind: string) => {
    return kind + (kind === 'dev' || kind === 'post' ? '0' : '1');
  });
}
