import { mayHaveOlderRecipe, recipeOf } from '../../build/earlier-build.js';
import type { Imitation } from '../../build/recipes.js';
import type { Config } from '../../config/schema.js';
import type { ArtifactKind } from '../../packages/artifacts.js';
import type { Package } from '../../packages/package.js';
import { parseRequirement, specifierOf } from '../../python/requirements.js';
import { isVersion, satisfies } from '../../python/versions.js';
import type { Contents } from './contents.js';
import type { Origin } from './origins.js';

/** One way in which a release may have been built. Of the published files, it takes only a version and a time. */
export interface Way extends Imitation {
  pins: string[];
  epoch: number;
  /** Whether it is worth trying for a file whose content matches already. */
  mayMendBytes?: boolean;
}

/** By the name in WHEEL. A published file never chooses what is installed, only the version of a known backend. */
const BACKENDS = new Map([
  ['flit', 'flit-core'],
  ['hatchling', 'hatchling'],
  ['pdm-backend', 'pdm-backend'],
  ['poetry-core', 'poetry-core'],
  ['setuptools', 'setuptools'],
  ['uv', 'uv-build'],
]);
// From this version on, setuptools writes wheels itself and names itself in them.
const OLDER_SETUPTOOLS = 'setuptools<70.1';
const FIRST_ZIP_TIME = 315_532_800;
const BOTH: readonly ArtifactKind[] = ['sdist', 'wheel'];

/** For a package that states its own time stamp, the usual build is likely right, and needs no download. */
export function usualWay({ pkg }: Origin): Way | undefined {
  if (pkg.epoch === undefined) return undefined;
  return {
    recipe: recipeOf(pkg),
    kinds: BOTH,
    repacks: true,
    isWheelFromTree: false,
    isAlone: false,
    tag: null,
    pins: [],
    epoch: pkg.epoch,
  };
}

/** What is known of a release's build, besides its files. */
export interface Clues {
  /** For the backend that a wheel names. */
  named: string[];
  /** For all build requirements, as of the upload. */
  dated: string[];
  hasSubmodules: boolean;
}

/** The likeliest first. */
export function learnedWays(origin: Origin, published: readonly Contents[], clues: Clues, config: Config): Way[] {
  const { named, dated, hasSubmodules } = clues;
  const pinSets = dated.length > 0 ? [[...named, ...dated], named] : [named];
  const ways = pinSets.flatMap((pins) => {
    const some = waysWith(pins, origin, published, config);
    const choices = hasSubmodules ? (['all', 'none'] as const) : [];
    return [
      ...some,
      ...choices.flatMap((submodules) => some.map((way) => ({ ...way, submodules, mayMendBytes: false }))),
    ];
  });
  return [
    ...ways,
    ...ways.slice(0, named.length > 0 ? 1 : 0).map((way) => ({ ...way, pins: [], mayMendBytes: false })),
  ];
}

function waysWith(pins: string[], { pkg, tag }: Origin, published: readonly Contents[], config: Config): Way[] {
  const [wheel, sdist] = [true, false].map((isWheel) => published.find((one) => one.isWheel === isWheel));
  const epoch = sdist?.epoch ?? wheel?.epoch ?? FIRST_ZIP_TIME;
  const first: Way = {
    recipe: recipeOf(pkg),
    kinds: BOTH,
    repacks: sdist?.isStamped === false && (sdist.epoch ?? 0) >= FIRST_ZIP_TIME,
    isWheelFromTree: false,
    isAlone: false,
    tag: (pkg.versionSource.isTag ? tag : undefined) ?? null,
    pins,
    epoch,
  };
  const forWheel: Way = { ...first, kinds: ['wheel'], epoch: wheel?.epoch ?? Math.max(epoch, FIRST_ZIP_TIME) };
  const isStandard = first.recipe === 'standard';
  // flit's own command packs every tracked file, where its backend does not.
  const mayBeExported =
    isStandard && (pkg.buildSystem?.backend === 'flit_core.buildapi' || mayHaveOlderRecipe(pkg, config));
  return [
    { ...first, mayMendBytes: true },
    // A zip's clock counts in steps of two seconds.
    ...(Math.abs(forWheel.epoch - epoch) > 1 ? [{ ...forWheel, mayMendBytes: true }] : []),
    ...(isStandard
      ? [
          { ...forWheel, isWheelFromTree: true },
          { ...first, kinds: ['sdist' as const] },
        ]
      : []),
    ...(isStandard && pkg.dir !== '.' ? [{ ...first, isAlone: true }] : []),
    ...(mayBeExported ? [{ ...first, recipe: 'export' as const }] : []),
    ...(first.tag === null ? [] : [{ ...first, tag: null }]),
  ];
}

/** Whether a wheel that names this maker leaves no doubt about a build requirement's version. */
export function isSettledBy(generator: string | undefined, name: string): boolean {
  if (generator === undefined) return false;
  if (name === 'wheel') return true;
  const [maker = ''] = generator.split(' ');
  const backend = BACKENDS.get(maker);
  // No version of a known backend would have named a stranger.
  return backend ? backend === name : maker !== 'bdist_wheel' && [...BACKENDS.values()].includes(name);
}

export function pinsFor(generator: string, { buildSystem }: Package): string[] {
  const [, maker = '', version = ''] = /^([\w-]+) \(?([\w.]+)\)?$/.exec(generator) ?? [];
  const required = (buildSystem?.requires ?? []).flatMap((text) => parseRequirement(text) ?? []);
  const isOlder = maker === 'bdist_wheel';
  const backend = required.find(({ name }) => name === BACKENDS.get(isOlder ? 'setuptools' : maker));
  if (!backend || !isVersion(version)) return [];
  if (isOlder) return [`wheel==${version}`, OLDER_SETUPTOOLS];
  const allowed = specifierOf(backend);
  const isOpen = allowed === '' || (allowed !== `==${version}` && satisfies(version, allowed));
  return isOpen ? [`${backend.name}==${version}`] : [];
}
