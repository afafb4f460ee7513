import { parseRequirement, type Requirement } from '../../python/requirements.js';
import { isVersion, releaseNumbers } from '../../python/versions.js';
import { isRecord, valueAt } from '../../support/collections.js';
import { tomlStrings } from '../../support/toml-spans.js';

const CLAUSE = /(\^|~=?|[<>]=?|!=|={1,3})?\s*(\d[\w.!+*-]*)/g;

/** One version in a constraint of Poetry's own tables. A pin has the operator `==`, however it is written. */
export interface PoetryClause {
  name: string;
  operator: string;
  version: string;
  /** Of the version. */
  start: number;
  end: number;
}

/** Those in `dependencies`, `dev-dependencies` and each group. */
export function poetryClauses(text: string): PoetryClause[] {
  return tomlStrings(text).flatMap(({ keys, start, end }) => {
    const name = /^tool\0poetry\0(?:dev-|group\0[^\0]+\0)?dependencies\0([^\0]+)(?:(?:\0\d+)?\0version)?$/.exec(
      keys.join('\0'),
    )?.[1];
    if (name === undefined) return [];
    return [...text.slice(start, end).matchAll(CLAUSE)].map(
      ({ 0: whole, 1: operator = '=', 2: version = '', index }) => {
        const last = start + index + whole.length;
        return { name, operator: operator === '=' ? '==' : operator, version, start: last - version.length, end: last };
      },
    );
  });
}

/** What `tool.poetry.dependencies` always requires, as the wheel will state it. Alternatives have no such form. */
export function poetryRequirements(data: unknown): Requirement[] {
  const table = valueAt(data, ['tool', 'poetry', 'dependencies']);
  return Object.entries(isRecord(table) ? table : {}).flatMap(([name, value]) => {
    const constraint = isRecord(value) ? value.version : value;
    if (name === 'python' || typeof constraint !== 'string' || constraint.includes('|')) return [];
    if (isRecord(value) && value.optional === true) return [];
    const clauses = [...constraint.matchAll(CLAUSE)].map(([, operator = '=', version = '']) =>
      standard(operator, version),
    );
    return parseRequirement(name + clauses.join(',')) ?? [];
  });
}

function standard(operator: string, version: string): string {
  if ((operator !== '^' && operator !== '~') || !isVersion(version)) {
    return (operator === '=' ? '==' : operator) + version;
  }
  const numbers = releaseNumbers(version);
  const fixed = operator === '~' ? 1 : numbers.findIndex(Boolean);
  const at = fixed === -1 ? numbers.length - 1 : Math.min(fixed, numbers.length - 1);
  return `>=${version},<${[...numbers.slice(0, at), (numbers[at] ?? 0) + 1].join('.')}`;
}
