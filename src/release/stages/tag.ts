import path from 'node:path';
import { CommitTree } from '../../git/tree.js';
import { withGitHubReleases } from '../../github/release-steps.js';
import { artifactsIn, type ArtifactName } from '../../packages/artifacts.js';
import { loadPackages } from '../../packages/load.js';
import { byPackageName } from '../../packages/package.js';
import { packageTagName, waveTagName } from '../../packages/tags/tags.js';
import { candidateVersion, refuseCancelled } from '../../packages/tags/wave.js';
import { isUploaded } from '../../pypi/uploaded.js';
import { normalizeVersion, splitCandidate } from '../../python/versions.js';
import { openSigner } from '../../signing/open-signer.js';
import { groupBy } from '../../support/collections.js';
import { hashFile } from '../../support/files.js';
import { known, valueIfThere } from '../../support/reading.js';
import { runChecks } from '../../verify/run-checks.js';
import { explainUnpushed } from '../rules/clone.js';
import { requireRemote } from '../state/world.js';
import { packageTag, planTags, withWaveTag, type WantedTag } from './push-tags.js';
import { explainingRefusal } from './refused-tags.js';
import { dateOf, taggedWaveOf, type Run, type Stage } from './run.js';
import { namedKey } from './setup.js';

/** Pushes the final tags of the plan, and makes their releases on GitHub. */
export const tag: Stage = async (run) => {
  const { world, tree, all, plan, going, files, report } = run;
  const { project, tags } = world;
  const [remote, { ui }] = [valueIfThere(world.remote), run.access];
  const signer = going.length > 0 ? await namedKey(run) : undefined;
  const wanted = plan.releases.flatMap((release) =>
    release.tags.flatMap((name) => {
      const owners = going.filter((pkg) => packageTagName(project.config, pkg, pkg.version) === name);
      const pkg = owners.find(({ id }) => run.facts.packages.some(({ lead }) => lead === id)) ?? owners[0];
      return pkg ? { ...packageTag(project, pkg, pkg.version, tree.commit), signer } : [];
    }),
  );
  const pushing = remote ? await planTags(project, { tags, remote }, wanted, report, ui) : [];
  const tagging = remote ? pushing.map((step) => explainingRefusal(step, project.config, remote, wanted)) : [];
  const outgoing = { tree, tags, remote, all, released: going, wanted, files: files.final };
  return withGitHubReleases(tagging, project, outgoing, report, ui);
};

/** Pushes the tags of a new wave. Its own lists those that were withdrawn too, so theirs go with it. */
export const tagCandidates: Stage = async (run) => {
  const { world, tree, cut, report, access } = run;
  const { project, tags } = world;
  const { members, signer, elsewhere } = cut;
  const listed = [...members, ...(taggedWaveOf(run)?.withdrawn.keys() ?? [])];
  const candidates = listed.map((member) => packageTag(project, member.pkg, candidateVersion(member), tree.commit));
  const wanted = withWaveTag(project, candidates, dateOf(run), tree.commit, signer, elsewhere);
  const remote = valueIfThere(world.remote);
  return remote ? planTags(project, { tags, remote, signer }, wanted, report, access.ui) : [];
};

/** Tags each release in a folder, on a commit that is shown to build it. */
export const tagFolder: Stage = async (run) => {
  const { world, tree: head, all, options, report } = run;
  const { project, tags } = world;
  const { git, config } = project;
  const { folder = '', date, ref, skip = [] } = options;
  const [remote, { ui }, present] = [requireRemote(world), run.access, byPackageName(all)];
  // A final tag belongs on the commit that was voted on, however far HEAD has moved since.
  const commitOf = ({ name, version }: ArtifactName): string => {
    const pkg = ref === undefined ? present.get(name) : undefined;
    return (pkg && tags.candidates(pkg, version)[0]?.commit) ?? head.commit;
  };

  const [candidates, finals] = [new Map<string, WantedTag>(), new Map<string, WantedTag>()];
  for (const [commit, group] of groupBy(artifactsIn(folder), commitOf)) {
    const tree = new CommitTree(git, commit);
    const allPackages = commit === head.commit ? all : await loadPackages(project, tree);
    const packages = byPackageName(allPackages);
    if (!(await remote.contains(commit))) report.error('commit', commit, explainUnpushed(remote.label));
    for (const artifact of group) {
      const pkg = packages.get(artifact.name);
      const { base, candidate } = splitCandidate(artifact.version);
      if (!pkg || normalizeVersion(pkg.version) !== base) {
        report.error(
          'tags',
          artifact.file,
          `is no version that commit ${commit.slice(0, 10)} has; remove it, or pass --ref`,
        );
        continue;
      }
      const wanted = packageTag(project, pkg, pkg.version + artifact.version.slice(base.length), commit);
      (candidate === undefined ? finals : candidates).set(wanted.name, wanted);
      if (candidate === undefined) await checkPublished(run, artifact, path.join(folder, artifact.file));
    }
    if (!report.ok || skip.includes('reproducible')) continue;
    const source = { project, tree, allPackages, members: [] };
    const subject = { config, folder, location: folder, files: group.map(({ file }) => file), folders: [], source };
    report.addAll((await runChecks(subject, ['reproducible'], ui)).findings);
  }

  let wanted = [...candidates.values()];
  if (date !== undefined && wanted.length > 0) {
    const isSigned =
      !tags.get(waveTagName(config, date)) && (config.dist.dev ?? options.key ?? options.keyFile) !== undefined;
    const signer = isSigned ? await report.attempt('key', 'signing key', () => openSigner(options, ui)) : undefined;
    refuseCancelled(tags, date);
    wanted = withWaveTag(project, wanted, date, head.commit, signer);
  }
  return planTags(project, { tags, remote }, [...wanted, ...finals.values()], report, ui);
};

/** A final tag says "released", and can never be taken back. */
async function checkPublished({ world, report }: Run, artifact: ArtifactName, file: string): Promise<void> {
  const view = known(world.index);
  const upload = { ...artifact, path: file, sha256: await hashFile(file) };
  if (!view || (await report.attempt('index', artifact.file, () => isUploaded(view, upload))) !== false) return;
  report.error('tags', artifact.file, `is not on ${view.index.location}; upload it before its final tag`);
}
