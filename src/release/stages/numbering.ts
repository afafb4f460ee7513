import path from 'node:path';
import { buildTargets, candidateTarget, type BuildOptions, type BuildOutcome } from '../../build/build.js';
import { parseArtifactName } from '../../packages/artifacts.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import type { Tags } from '../../packages/tags/tags.js';
import { candidateVersion, type WaveMember } from '../../packages/tags/wave.js';
import type { IndexView } from '../../pypi/index-view.js';
import { normalizeVersion, splitCandidate } from '../../python/versions.js';
import type { Ui } from '../../support/ui.js';
import type { Published } from '../model.js';
import { goingMembers, type Run } from './run.js';

export interface Numbered extends WaveMember {
  /** This rcN is on the index with no tag. It is ours, from an interrupted run, only if the bytes are. */
  isUnproven?: boolean;
}

export type BuiltCandidates = BuildOutcome & { members: WaveMember[] };

/** A wave that is tagged keeps its numbers. */
export function numberCandidates(run: Run): Numbered[] {
  const { world, tree, going, facts, others = [] } = run;
  const standings = others.flatMap((wave) => wave.standings);
  return going.map((pkg) => {
    const published = facts.packages.find(({ id }) => id === pkg.id)?.coming?.published ?? [];
    const spent = standings.flatMap((one) =>
      one.pkg.id === pkg.id && one.pkg.version === pkg.version ? (one.candidate ?? []) : [],
    );
    return (
      goingMembers(run).find((member) => member.pkg.id === pkg.id) ??
      numberCandidate(pkg, tree.commit, world.tags, { published, spent })
    );
  });
}

/** The next rcN that is free in tags and index, or the one that this commit has already and no other wave has `spent`. */
function numberCandidate(
  pkg: Package,
  commit: string,
  tags: Tags,
  { published, spent }: { published: readonly Published[]; spent: readonly number[] },
): Numbered {
  const uploads = published.flatMap(({ version, isYanked }) => {
    const { base, candidate } = splitCandidate(version);
    return base === normalizeVersion(pkg.version) && candidate !== undefined ? [{ candidate, isYanked }] : [];
  });
  const yanked = uploads.filter(({ isYanked }) => isYanked).map((upload) => upload.candidate);
  const candidate = Math.max(tags.candidateFor(pkg, commit), ...[...spent, ...yanked].map((number) => number + 1));
  if (tags.of(pkg, candidateVersion({ pkg, candidate }))) return { pkg, candidate };
  const uploaded = Math.max(0, ...uploads.map((upload) => upload.candidate));
  return uploaded >= candidate ? { pkg, candidate: uploaded, isUnproven: true } : { pkg, candidate };
}

/** Builds the candidates, and moves past each untagged rcN that turns out to be somebody else's. */
export async function buildCandidates(
  project: Project,
  numbered: readonly Numbered[],
  view: IndexView,
  options: BuildOptions,
  ui: Ui,
): Promise<BuiltCandidates> {
  const outcome = await buildTargets(project, numbered.map(candidateTarget), options, ui);
  const taken = new Set<string | null>();
  for (const { provider, file, sha256 } of outcome.artifacts) {
    const artifact = parseArtifactName(file);
    if (!artifact || !numbered.some((member) => member.pkg.id === provider && member.isUnproven)) continue;
    const published = await (await view.counterpart(artifact))?.sha256();
    if (published !== undefined && published !== sha256) taken.add(provider);
  }
  if (taken.size === 0) return { ...outcome, members: [...numbered] };

  const renumbered = numbered.map((member) => {
    const { pkg, candidate } = member;
    if (!taken.has(pkg.id)) return member;
    ui.info(`${pkg.id} ${pkg.version}rc${candidate} is on the index from other sources, so this is rc${candidate + 1}`);
    return { pkg, candidate: candidate + 1 };
  });
  // A sibling's == pin names the number, so all are built again.
  return buildCandidates(project, renumbered, view, { ...options, out: path.join(options.out, 'renumbered') }, ui);
}
