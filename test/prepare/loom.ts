import { makeRepo } from '../support/repo.js';
import { withSteps } from './support.js';

export const LOG = 'packages/loom/CHANGELOG.md';
export const PYPROJECT = 'packages/loom/pyproject.toml';
export const source = (name) => `packages/loom/src/loom/${name}.py`;
export const OLD_ENTRY = '## 1.7.0\n\n### Features\n\n- Weave faster (#1)\n- Dye (#2)\n';

export const member = (name, version, more = '') => ({
  [`packages/${name}/pyproject.toml`]: `[project]\nname = "${name}"\nversion = "${version}"\n${more}\n[build-system]\nrequires = ["flit_core"]\n`,
  [`packages/${name}/src/${name}/__init__.py`]: '',
});

/** A uv workspace whose member loom is released at 1.7.0. A file that is `null` is left out. */
export function loom(files = {}, tag = 'loom/1.7.0') {
  const all = {
    'pyproject.toml': '[tool.uv.workspace]\nmembers = ["packages/*"]\n',
    ...member('loom', '1.7.0'),
    [LOG]: `# Changes\n\n${OLD_ENTRY}`,
    ...files,
  };
  const repo = withSteps(makeRepo(Object.fromEntries(Object.entries(all).filter(([, text]) => text !== null))));
  repo.tag(tag);
  return {
    ...repo,
    /** Commits a new module. */
    add: (name, message) => repo.commit(message, { [source(name)]: `${name} = 1\n` }),
    /** Takes commits back under any message. */
    undo(message, ...commits) {
      repo.git('revert', '--no-commit', ...commits);
      return repo.commit(message);
    },
    /** The version that loom gets. */
    next: async (options) => (await repo.prepare(options)).providers.find(({ id }) => id === 'loom')?.next ?? null,
    /** What readers see above a version's entry. */
    above: (version = '1.7.0') =>
      repo
        .read(LOG)
        .split(`## ${version}`)[0]
        .replace(/<!--[^]*?-->/g, ''),
  };
}
