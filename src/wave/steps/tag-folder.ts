import path from 'node:path';
import type { Access } from '../../dist/open.js';
import { CommitTree } from '../../git/tree.js';
import { artifactsIn, type ArtifactName } from '../../packages/artifacts.js';
import { loadPackages } from '../../packages/load.js';
import { byPackageName } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { waveTagName } from '../../packages/tags/tags.js';
import { refuseCancelled } from '../../packages/tags/wave.js';
import type { IndexView } from '../../pypi/index-view.js';
import { isUploaded } from '../../pypi/uploaded.js';
import { normalizeVersion, splitCandidate } from '../../python/versions.js';
import { openSigner, type KeyChoice } from '../../signing/open-signer.js';
import { groupBy } from '../../support/collections.js';
import { hashFile } from '../../support/files.js';
import { known } from '../../support/reading.js';
import { Report } from '../../support/report.js';
import type { Step } from '../../support/steps.js';
import { runChecks } from '../../verify/run-checks.js';
import { checkClone } from '../preflight/clone.js';
import { checkClaims } from '../preflight/dropped.js';
import { readWorld, requireRemote } from '../state/world.js';
import { packageTag, planTags, withWaveTag, type WantedTag } from './push-tags.js';

export interface TagRequest extends KeyChoice {
  folder: string;
  date?: string;
  ref?: string;
  remote?: string;
  skip: readonly string[];
}

/** The plan of `wavecut tag`: a tag for each release in a folder, on a commit that is shown to build it. */
export async function planFolderTags(project: Project, request: TagRequest, access: Access): Promise<Step[]> {
  const { git, config } = project;
  const { folder, date } = request;
  const artifacts = artifactsIn(folder);
  const head = await CommitTree.at(git, request.ref ?? 'HEAD');
  const { ui } = access;
  const [atHead, world] = await Promise.all([loadPackages(project, head), readWorld(project, request, access)]);
  const [tags, remote, view] = [world.tags, requireRemote(world), known(world.index)];
  const present = byPackageName(atHead);
  // A final tag belongs on the commit that was voted on, however far HEAD has moved since.
  const commitOf = ({ name, version }: ArtifactName): string => {
    const pkg = request.ref === undefined ? present.get(name) : undefined;
    return (pkg && tags.candidates(pkg, version)[0]?.commit) ?? head.commit;
  };

  const report = new Report();
  const [candidates, finals] = [new Map<string, WantedTag>(), new Map<string, WantedTag>()];
  for (const [commit, group] of groupBy(artifacts, commitOf)) {
    const tree = new CommitTree(git, commit);
    const allPackages = commit === head.commit ? atHead : await loadPackages(project, tree);
    const packages = byPackageName(allPackages);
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
      const tag = packageTag(project, pkg, pkg.version + artifact.version.slice(base.length), commit);
      (candidate === undefined ? finals : candidates).set(tag.name, tag);
      if (view && candidate === undefined) await checkPublished(view, artifact, folder, report);
    }
    await checkClone(project, { tags, remote }, commit, allPackages, report);
    const subject = {
      config,
      folder,
      location: folder,
      files: group.map(({ file }) => file),
      folders: [],
      source: { project, tree, allPackages, members: [] },
    };
    if (report.ok && !request.skip.includes('reproducible')) {
      report.addAll((await runChecks(subject, ['reproducible'], ui)).findings);
    }
  }

  let wanted = [...candidates.values()];
  if (date !== undefined || wanted.some(({ name }) => !tags.get(name))) {
    const fresh = artifacts.filter(({ version }) => splitCandidate(version).candidate !== undefined);
    await checkClaims(world, fresh, { date, commit: head.commit }, report);
  }
  if (date !== undefined && wanted.length > 0) {
    const isSigned =
      !tags.get(waveTagName(config, date)) && (config.dist.dev ?? request.key ?? request.keyFile) !== undefined;
    const signer = isSigned ? await report.attempt('key', 'signing key', () => openSigner(request, ui)) : undefined;
    refuseCancelled(tags, date);
    wanted = withWaveTag(project, wanted, date, head.commit, signer);
  }
  const steps = await planTags(project, { tags, remote }, [...wanted, ...finals.values()], report, ui);
  report.settle(ui);
  return steps;
}

/** A final tag says "released", and can never be taken back. */
async function checkPublished(view: IndexView, artifact: ArtifactName, folder: string, report: Report): Promise<void> {
  const file = path.join(folder, artifact.file);
  const upload = { ...artifact, path: file, sha256: await hashFile(file) };
  if ((await report.attempt('index', artifact.file, () => isUploaded(view, upload))) !== false) return;
  report.error('tags', artifact.file, `is not on ${view.index.location}; upload it before its final tag`);
}
