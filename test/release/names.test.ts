import { expect, it } from 'vitest';
import { maintenanceBranch } from '../../src/packages/series.js';
import { packedFromOutside } from '../../src/packages/sources/packed.js';
import { pullRequestOf } from '../../src/prepare/changes/merges.js';
import { splitChoices } from '../../src/prepare/choice.js';
import { parseToml } from '../../src/support/toml.js';

const PACKAGES = [{ id: 'fab', packageName: 'acme-providers-fab', dir: 'providers/fab' }];

it.each([
  ['1.7.x', [1, 7]],
  ['1.x', [1]],
  ['3.12', [3, 12]],
  ['release/1.7.x', [1, 7]],
  ['release-1.7', [1, 7]],
  ['support/2.x', [2]],
  ['v3-2-stable', [3, 2]],
  ['1.7-maintenance', [1, 7]],
  ['providers-fab/v1-5', [1, 5]],
  ['fab/1.5.x', [1, 5]],
  ['stable', []],
  ['maintenance', []],
  ['lts', []],
  ['old/kept', []],
  ['add-support-for-silk', undefined],
  ['make-it-stable', undefined],
  ['fix/1.7.x', undefined],
  ['backport-12-to-1.7.x', undefined],
  ['wavecut/release-1.7.x', undefined],
  ['release/1.8.0', undefined],
  ['python-3.13', undefined],
  ['1234', undefined],
  ['v3-2-test', undefined],
])('takes the branch %s for the series %j', (name, numbers) => {
  expect(maintenanceBranch(name, { git: { maintenanceBranches: ['old/*'] } }, PACKAGES)?.numbers).toEqual(numbers);
});

it.each([
  ['Merge pull request #12 from a/b', 'feat!: remove it\n\nWhy', 'feat!: remove it (#12)'],
  ["Merge pull request 'Fix it' (#3) from b into main", '', 'Fix it (#3)'],
  ["Merge branch 'b' into 'main'", 'Fix it\n\nSee merge request a/b!7', 'Fix it'],
  ['Merged in b (pull request #4)', 'Fix it', 'Fix it (#4)'],
  ['Merged PR 9: Fix it', '', 'Fix it'],
  ['feat!: remove it (#5)', '', 'feat!: remove it (#5)'],
  ["Merge branch 'b'", 'feat: dye', 'feat: dye'],
  ["Merge branch 'b'", 'BREAKING CHANGE: it is gone', "Merge branch 'b'"],
  ["Merge branch 'b'", '# Conflicts:\n#\ta.py', undefined],
  ["Merge branch 'main' of example.org:a/b", '', undefined],
  ['Merge pull request #12 from a/b', '', undefined],
])('reads the title in the merge %j, %j', (subject, body, title) => {
  expect(pullRequestOf({ subject, body })?.subject).toBe(title);
});

it.each([
  ['[tool.hatch.build.targets.wheel.force-include]\n"../../shared/yarn.py" = "loom/yarn.py"', ['shared/yarn.py']],
  ['[tool.hatch.build]\npackages = ["src/loom", "../common/src/common/"]', ['packages/common/src/common']],
  ['[tool.poetry]\npackages = [{include = "yarn", from = "../../shared"}]', ['shared/yarn']],
  ['[tool.setuptools.package-dir]\nyarn = "../../shared/yarn"', ['shared/yarn']],
  ['[tool.pdm.build]\nincludes = ["../../shared/*.py"]', ['shared']],
  ['[tool.setuptools.packages.find]\nwhere = [".."]', []],
  ['[tool.hatch.build]\nexclude = ["../../shared"]', []],
  ['[tool.hatch.build]\ninclude = ["../../../elsewhere"]', []],
])('finds what %j packs from outside', (text, places) => {
  expect(packedFromOutside('packages/loom', parseToml(text, 'pyproject.toml'))).toEqual(places);
});

it('parts names and chosen versions', () => {
  expect(splitChoices(['reel', 'loom==2.0-RC1'])).toEqual({
    names: ['reel', 'loom'],
    versions: new Map([['loom', '2.0rc1']]),
  });
});

it.each([['loom=2.0'], ['loom>=2.0'], ['loom=='], ['loom==soon'], ['loom==2.0.dev1'], ['loom==2.0', 'loom==3.0']])(
  'refuses the choice %s',
  (...words) => expect(() => splitChoices(words)).toThrow(/loom==1.2.0|two versions/),
);
