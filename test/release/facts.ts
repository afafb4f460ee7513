// Facts made in memory. By default loom 1.7.1 is prepared on main, after 1.7.0, and nothing speaks against it.
export const COMMIT = 'c'.repeat(40);
export const DATE = '2026-03-02';

export const past = (version, place = 'history', more = {}) => ({ version, tag: `loom/${version}`, place, ...more });

export const change = (subject, type, more = {}) => ({ subject, type, evidence: 'marked', line: 'listed', ...more });

export const needs = (sibling, specifier, available = [], more = {}) => ({
  text: sibling + specifier,
  specifier,
  sibling,
  isOptional: false,
  available: available.map((one) => (typeof one === 'string' ? { version: one } : one)),
  ...more,
});

export function pkg(id = 'loom', own = {}, coming = {}) {
  const { version = '1.7.1' } = own;
  return {
    id,
    lead: id,
    version,
    versionFile: `${id}/pyproject.toml`,
    readiness: 'prepared',
    tag: `${id}/${version}`,
    isFirst: false,
    ...own,
    coming: {
      previous: '1.7.0',
      releases: [past('1.7.0')],
      published: [{ version: '1.7.0' }],
      countsPrereleases: true,
      changes: [],
      changelog: { file: `${id}/CHANGELOG.md`, listsCommits: true },
      pyproject: `${id}/pyproject.toml`,
      requirements: [],
      nextVersionLines: [],
      ...coming,
    },
  };
}

export const REMOTE = { name: 'origin', label: 'origin', isFolder: true, hasCommit: true, tagCount: 0, unfetched: [] };
export const CLONE = { root: 'repo', isShallow: false, hasTags: true, uncommitted: [] };
export const MAIN = { name: 'main', main: 'main', isMerged: true };
export const WAVE = { date: DATE, tag: `wave/${DATE}`, remoteTags: [], today: DATE, isFarAhead: false };

export function facts(more = {}) {
  return {
    commit: COMMIT,
    versions: { scheme: 'semver', breaking: 'major' },
    packages: [pkg()],
    clone: CLONE,
    remote: REMOTE,
    branch: MAIN,
    ...more,
  };
}

export function request(more = {}) {
  return { flow: 'direct', isNamed: false, exclude: [], include: [], accept: [], ...more };
}
