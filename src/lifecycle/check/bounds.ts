import { isChickenEgg, isRetired, type Package } from '../../packages/package.js';
import { nextVersionComments } from '../../python/next-version.js';
import {
  lowerBound,
  normalizeName,
  parseRequirement,
  specifierOf,
  type Requirement,
} from '../../python/requirements.js';
import { compareVersions, satisfies } from '../../python/versions.js';
import { lineAt } from '../../support/text.js';
import { error, warning, type Context, type Rule } from './rule.js';

/** A requirement, and where it is written. */
interface Written extends Requirement {
  file: string;
  line: number;
  isOptional: boolean;
  isExplained: boolean;
}

const written = new WeakMap<Package, Written[]>();

export const lowerBoundsRule: Rule = function* (pkg, context) {
  for (const requirement of requirementsOf(pkg, context)) {
    const { name, text, file, line, isOptional } = requirement;
    if (requirement.url !== undefined) {
      yield error(file, line, `"${text}" points to a URL, which an index refuses; require a released version`, {
        subject: name,
      });
    } else if (
      lowerBound(requirement) === undefined &&
      !requirement.clauses.some(({ operator }) => operator === '===')
    ) {
      const isSibling = context.packages.has(name);
      // Cross-provider extras are written without one.
      if (isOptional && isSibling) continue;
      const message = `"${text}" has no lower bound; add >= and the oldest version that works`;
      yield (isOptional || isSibling ? warning : error)(file, line, message, { subject: name });
    }
  }
};

export const upperBoundsRule: Rule = function* (pkg, context) {
  for (const { name, text, file, line, clauses, isExplained } of requirementsOf(pkg, context)) {
    const isCapped = clauses.some(({ operator }) => ['<', '<=', '~=', '==', '==='].includes(operator));
    const movesWithSibling = context.packages.has(name) && clauses.every(({ operator }) => operator === '==');
    if (!isCapped || isExplained || movesWithSibling) continue;
    yield warning(file, line, `"${text}" has an upper bound and no reason; say why in a comment above or beside it`);
  }
};

export const siblingBoundsRule: Rule = function* (pkg, context) {
  const { pyproject } = pkg.paths;
  const comments = nextVersionComments((pyproject && context.read(pyproject)) ?? '');
  for (const { line, target } of comments) {
    if (!pyproject || (target && context.packages.has(target.requirement.name))) continue;
    yield warning(pyproject, line, '"use next version" follows no requirement on a sibling; move or remove it');
  }
  for (const requirement of requirementsOf(pkg, context)) {
    const { text, file, line, isOptional } = requirement;
    const sibling = context.packages.get(requirement.name);
    if (!sibling) continue;
    const { id, version, state } = sibling;
    if (!comments.some((comment) => comment.line === line) && !canBeMet(requirement, sibling)) {
      const fix = 'correct the bound; for the coming version, keep the old one and add "# use next version"';
      yield error(file, line, `"${text}" fits no version of ${id}, whose newest is ${version}; ${fix}`, {
        subject: id,
      });
    }
    const offered = Object.keys(sibling.extras).map(normalizeName);
    for (const extra of sibling.paths.pyproject ? requirement.extras : []) {
      if (!offered.includes(normalizeName(extra))) yield warning(file, line, `${id} has no extra ${extra}; correct it`);
    }
    if (isRetired(sibling) && !isOptional && !isRetired(pkg)) {
      yield warning(
        file,
        line,
        `${id} is ${state} and gets no more releases; drop the requirement, or make it an extra`,
      );
    }
  }
};

export const chickenEggRule: Rule = function* (pkg, context) {
  if (!isChickenEgg(pkg)) return;
  const { core } = context.config.packages;
  const requirement = requirementsOf(pkg, context).find(({ name }) => name === normalizeName(core));
  const needed = `${core} ${pkg.minCore?.replace(/\.dev0$/, '') ?? ''}`;
  const message = `${pkg.id} is a chicken-egg provider: it needs ${needed}; drop the .dev0 once that is released`;
  if (requirement) yield warning(requirement.file, requirement.line, message);
};

function canBeMet(requirement: Requirement, { versions, version, conventions }: Package): boolean {
  if (versions.some((known) => satisfies(known, specifierOf(requirement)))) return true;
  // An older version that is not listed may fit.
  return !conventions.listsVersions && compareVersions(lowerBound(requirement) ?? '0', version) < 0;
}

function requirementsOf(pkg: Package, { read }: Context): Written[] {
  const known = written.get(pkg);
  if (known) return known;
  const { file } = pkg.requirementsFile;
  const text = read(file) ?? '';
  const found = pkg.requirementsFile.find(text).flatMap(({ value, isOptional, start, end }) => {
    const requirement = parseRequirement(value);
    if (!requirement) return [];
    return {
      ...requirement,
      file,
      line: lineAt(text, start),
      isOptional,
      isExplained: hasComment(text, start, end, requirement),
    };
  });
  written.set(pkg, found);
  return found;
}

/** A comment beside the requirement, or above it with nothing between but the same package or its extra's name. */
function hasComment(text: string, start: number, end: number, { name }: Requirement): boolean {
  if (/^[^\n]*#(?! *use next version *(\n|$))/i.test(text.slice(end, end + 500))) return true;
  const above = text.slice(0, start).split('\n').slice(0, -1).reverse();
  const isPassed = (line: string): boolean =>
    /^(?!dependencies\b)[^#]*= *\[ *$/.test(line) || normalizeName(/^[\s"'-]*([\w.-]+)/.exec(line)?.[1] ?? '') === name;
  const nearest = above.find((line) => !isPassed(line)) ?? '';
  if (nearest.trimStart().startsWith('#')) return true;
  // A comment further up in the same list counts when it names the package.
  const listStart = above.findIndex((line) => /(= *\[|:) *$/.test(line) && !line.includes('#'));
  return above
    .slice(0, Math.max(listStart, 0))
    .some((line) => /^\s*#/.test(line) && normalizeName(line).includes(name));
}
