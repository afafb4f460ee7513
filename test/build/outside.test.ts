import { expect, it } from 'vitest';
import { scratchFolder } from '../support/repo.js';
import { BACKENDS, built, contents, member, workspace } from './support.js';

const SHARED = { 'components/yarn/__init__.py': 'SPUN = 1\n' };
const poetry = (from) =>
  `[tool.poetry]\npackages = [{include = "loom", from = "src"}, {include = "yarn", from = "${from}"}]`;
const hatch = (place) => `[tool.hatch.build.targets.wheel]\npackages = ["src/loom", "${place}"]\n`;
const forced = (target) => `[tool.hatch.build.targets.${target}.force-include]\n"../../components/yarn" = "yarn"\n`;
const setuptools = (place) =>
  `[tool.setuptools]\npackages = ["loom", "yarn"]\npackage-dir = {loom = "src/loom", yarn = "${place}"}`;
const COPY = { 'wavecut.yaml': 'build: {before: [[cp, -R, ../../components, .]]}' };

it.each([
  ['poetry', poetry('../../components'), 'build.before', poetry('components'), COPY],
  ['setuptools', setuptools('../../components/yarn'), 'build.before', setuptools('components/yarn'), COPY],
  ['hatchling', forced('wheel'), 'sdist.force-include', hatch('yarn') + forced('sdist'), {}],
  ['hatchling', hatch('../../components/yarn'), 'sdist.force-include', hatch('yarn') + forced('sdist'), {}],
])(
  '%s stops at code outside the package, with advice that works (%#)',
  async (backend, more, advice, mended, config) => {
    const repo = workspace(member('loom', BACKENDS[backend], { more }), SHARED);
    const { json } = await repo.wavecut(['build', '--json', '--out', scratchFolder()]);
    const message = expect.stringMatching(`^packages/loom/pyproject.toml packs ../../components.*outside.*${advice}`);
    expect(json).toMatchObject({ artifacts: [], failures: [{ message }] });

    repo.commit('Follow the advice', { ...member('loom', BACKENDS[backend], { more: mended }), ...config });
    expect(Object.values(contents(await built(repo)))).toContainEqual(
      expect.objectContaining({ 'yarn/__init__.py': 'SPUN = 1\n' }),
    );
  },
);
