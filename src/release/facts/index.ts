import { existsSync } from 'node:fs';
import { isInside } from '../../git/tree.js';
import { loadPackages } from '../../packages/load.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { recordsOf } from '../../packages/tags/records.js';
import type { Remote } from '../../packages/tags/remote.js';
import { compareVersions } from '../../python/versions.js';
import { unique } from '../../support/collections.js';
import type { WavecutError } from '../../support/errors.js';
import { valueIfThere } from '../../support/reading.js';
import type { Ui } from '../../support/ui.js';
import type { Facts, RemoteFacts } from '../model.js';
import { claimsOn } from '../state/claims.js';
import { readBranch } from './branch.js';
import { readComing } from './coming.js';
import { readPackages } from './packages.js';
import type { Scope } from './scope.js';
import { standingOf, waveFactsOf } from './wave.js';

export interface FactsRead {
  facts: Facts;
  /** The selected packages, each at the version that the commit asks for. */
  packages: Package[];
  /** What the index could not tell. With any, the facts are fit to be shown, and not to act on. */
  doubts: WavecutError[];
  /** Why the history cannot be gone by. */
  fault?: WavecutError;
}

/** Reads all that the plan depends on. What costs time is read only for the packages that may go out. */
export async function readFacts(scope: Scope, ui: Ui): Promise<FactsRead> {
  const { flow, world, tree, wave, others } = scope;
  const { project, tags } = world;
  const { git, config } = project;
  const { commit } = tree;
  const doubts: WavecutError[] = [];
  const remote = valueIfThere(world.remote);
  const [{ found, fault }, remoteFacts, isShallow, edited] = await Promise.all([
    readPackages(scope, doubts, ui),
    remote && readRemote(scope, remote),
    git.isShallow(),
    scope.isPinned || (flow !== 'direct' && flow !== 'cut') ? [] : editedFiles(project, scope.selected),
  ]);

  const standings = new Map(found.map(({ pkg }) => [pkg, standingOf(scope, pkg)]));
  const open = found.filter(
    ({ pkg, facts }) => facts.readiness !== 'released' || (flow === 'direct' && facts.taggedHere) || standings.get(pkg),
  );
  const unjudged = open.filter(({ pkg }) => standings.get(pkg)?.candidate === undefined).map(({ pkg }) => pkg);
  const fresh = open
    .filter(({ pkg, facts }) => unjudged.includes(pkg) && (facts.taggedHere !== 'pushed' || facts.unpublished?.isHere))
    .map(({ pkg }) => pkg);
  const isBelowOthers = open.some(({ pkg }) => compareVersions(tags.releases(pkg)[0]?.version ?? '0', pkg.version) > 0);
  const asksBranch = remote && remoteFacts?.hasCommit && (fresh.length > 0 || isBelowOthers);
  const branch = asksBranch ? await readBranch(scope, remote, fresh) : undefined;
  const [coming, claims, bumped, waveFacts] = await Promise.all([
    readComing(scope, open, branch?.maintenance && remote?.branches.get(branch.main ?? ''), doubts),
    others && claimsOn(world, others, unjudged, commit),
    uncommittedBumps(project, scope.selected, edited),
    wave && waveFactsOf(scope, wave),
  ]);

  const isOfInterest = (file: string): boolean =>
    (fresh.length > 0 ? fresh : scope.selected).some(({ dir }) => isInside(file, dir));
  const hasRemote = world.remote.state === 'unknown' && (await git.text(['remote'])) !== '';
  const facts: Facts = {
    commit,
    versions: config.versions,
    packages: found.map(({ pkg, facts: own }) => ({
      ...own,
      isBumpUncommitted: bumped.includes(pkg.id),
      claim: claims?.get(pkg),
      standing: standings.get(pkg),
      coming: coming.get(pkg),
    })),
    clone: { root: project.root, isShallow, hasTags: tags.all.length > 0, uncommitted: edited.filter(isOfInterest) },
    remote: remoteFacts,
    remoteFault: hasRemote && world.remote.state === 'unknown' ? world.remote.cause.message : undefined,
    branch,
    newIndexFolder: typeof config.index === 'string' && !existsSync(config.index) ? config.index : undefined,
    wave: waveFacts,
  };
  return { facts, packages: found.map(({ pkg }) => pkg), doubts: unique(doubts), fault };
}

async function readRemote({ world: { project, tags }, tree, all }: Scope, remote: Remote): Promise<RemoteFacts> {
  const { repository } = project.config.github;
  const absent = remote.namesBeside(project.config, tags).filter(({ name }) => !tags.get(name));
  const ours =
    absent.all.length > 0
      ? [...absent.waves(), ...recordsOf(absent), ...all.flatMap((pkg) => absent.versions(pkg))]
      : [];
  return {
    name: remote.name,
    label: remote.label,
    isFolder: /^(file:|[./])/.test(remote.url) || !remote.url.includes(':'),
    hasCommit: await remote.contains(tree.commit),
    tagCount: absent.all.length,
    unfetched: unique(ours.map(({ name }) => name)),
    forkOf: remote.isForkOf(repository) ? repository : undefined,
  };
}

async function editedFiles({ git }: Project, packages: readonly Package[]): Promise<string[]> {
  const places = unique(packages.flatMap(({ dir, paths }) => [dir, paths.changelog]));
  return places.length > 0 ? (await git.uncommittedFiles(places)).filter((file) => !file.startsWith('dist/')) : [];
}

/** The ids of the packages whose version in the working tree is not that of the commit. */
async function uncommittedBumps(project: Project, committed: readonly Package[], edited: string[]): Promise<string[]> {
  const touched = committed.filter(({ versionSource, paths }) =>
    edited.includes(versionSource.isTag ? paths.changelog : versionSource.file),
  );
  const onDisk = touched.length > 0 ? await loadPackages(project) : [];
  return touched
    .filter(
      ({ id, version, versionSource }) =>
        versionSource.isTag ?? onDisk.some((one) => one.id === id && one.version !== version),
    )
    .map(({ id }) => id);
}
