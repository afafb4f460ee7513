import { isVersion, newestVersion } from './versions.js';

/** One comparison, such as `>=1.2`. Start and end enclose the version in the requirement's text. */
export interface Clause {
  operator: string;
  version: string;
  start: number;
  end: number;
}

/** A PEP 508 requirement. */
export interface Requirement {
  text: string;
  /** Normalised, so that names compare as they do for pip. */
  name: string;
  extras: string[];
  clauses: Clause[];
  url?: string;
  marker?: string;
}

const NAME = '[A-Za-z0-9](?:[A-Za-z0-9._-]*[A-Za-z0-9])?';
const HEAD = new RegExp(`^\\s*(${NAME})\\s*(?:\\[\\s*((?:${NAME}(?:\\s*,\\s*${NAME})*)?)\\s*\\])?\\s*`);
const CLAUSE = /\s*(===|~=|==|!=|<=|>=|<|>)\s*([A-Za-z0-9][A-Za-z0-9.*+!_-]*)\s*/y;

export function normalizeName(name: string): string {
  return name.toLowerCase().replace(/[-_.]+/g, '-');
}

/** Parses a requirement, or gives `undefined` for text that is none. The marker is kept as written. */
export function parseRequirement(text: string): Requirement | undefined {
  const head = HEAD.exec(text);
  if (!head?.[1]) return undefined;
  const extras = head[2] ? head[2].split(',').map((extra) => extra.trim()) : [];
  const requirement: Requirement = { text, name: normalizeName(head[1]), extras, clauses: [] };
  let offset = head[0].length;

  const url = /^@\s*(\S+)\s*/.exec(text.slice(offset));
  if (url) {
    requirement.url = url[1];
    offset += url[0].length;
  } else {
    const parenthesised = text[offset] === '(';
    if (parenthesised) offset++;
    for (;;) {
      CLAUSE.lastIndex = offset;
      const [whole, operator, version] = CLAUSE.exec(text) ?? [];
      if (!whole || !operator || !version) break;
      if (!isValidClause(operator, version)) return undefined;
      const end = offset + whole.trimEnd().length;
      requirement.clauses.push({ operator, version, start: end - version.length, end });
      offset += whole.length;
      if (text[offset] !== ',') break;
      offset++;
    }
    if (parenthesised) {
      const close = /^\s*\)/.exec(text.slice(offset));
      if (!close) return undefined;
      offset += close[0].length;
    }
  }

  const rest = text.slice(offset).trim();
  if (rest === '') return requirement;
  const marker = rest.startsWith(';') ? rest.slice(1).trim() : '';
  return marker === '' ? undefined : { ...requirement, marker };
}

/** The clauses as one string, such as `>=1.2,<2`. */
export function specifierOf(requirement: Requirement): string {
  return requirement.clauses.map((clause) => clause.operator + clause.version).join(',');
}

/** The version that the requirement starts at. */
export function lowerBound(requirement: Requirement): string | undefined {
  const floors = requirement.clauses.filter((clause) => ['>=', '>', '==', '~='].includes(clause.operator));
  return newestVersion(floors.map((clause) => clause.version.replace(/\.\*$/, '')));
}

/** The requirement's text with another version in one clause. */
export function withClauseVersion(requirement: Requirement, clause: Clause, version: string): string {
  return requirement.text.slice(0, clause.start) + version + requirement.text.slice(clause.end);
}

function isValidClause(operator: string, version: string): boolean {
  if (operator === '===') return true;
  if (operator === '==' || operator === '!=') return /^v?(\d+!)?\d+(\.\d+)*\.\*$/.test(version) || isVersion(version);
  return isVersion(version) && !version.includes('+') && (operator !== '~=' || /^v?(\d+!)?\d+\.\d/.test(version));
}
