import { archiveOf, isReleaseOf, parseArtifactNames } from '../../build/artifacts.js';
import { candidateTarget } from '../../build/build.js';
import { openStore, type Access } from '../../dist/open.js';
import type { Store } from '../../dist/store.js';
import { openIndex, type IndexView } from '../../pypi/index-view.js';
import { planUpload } from '../../pypi/upload.js';
import type { Project } from '../../repo/project.js';
import { loadProviders, type Selection } from '../../repo/providers.js';
import { candidateVersion, type WaveMember } from '../../repo/tagged-wave.js';
import { Tags, waveTagName } from '../../repo/tags.js';
import { CommitTree } from '../../repo/tree.js';
import { openSigner, type KeyChoice } from '../../signing/open-signer.js';
import type { Signer } from '../../signing/signer.js';
import type { Report } from '../../support/report.js';
import type { Step } from '../../support/steps.js';
import { hasVote, writeVoteDrafts } from '../../vote/drafts.js';
import { buildWave } from './build.js';
import { chooseMembers } from './members.js';
import { planSignAndStage } from './signed-files.js';
import { planDrafts, type DraftWriter } from '../steps/draft.js';
import { waveFolder } from '../../repo/folders.js';
import { checkClone, checkKey, checkTools } from '../preflight/setup.js';
import { checkPreparation } from '../preflight/preparation.js';
import { Remote } from '../../repo/remote.js';
import { checkRequirements } from '../preflight/requirements.js';
import { distLocation, openStaged } from '../steps/stage.js';
import { packageTag, planTags, withWaveTag } from '../steps/push-tags.js';

export interface CutRequest extends KeyChoice {
  date: string;
  selection: Selection;
  ref?: string;
  remote?: string;
  keys?: string;
  jobs?: number;
  hours?: number;
  wait?: number;
  /** Checks of the built files to leave out. */
  skip: readonly string[];
}

export interface CutPlan {
  commit: string;
  members: WaveMember[];
  /** The wave has gone on to its release. */
  isReleased?: boolean;
  staged?: string;
  steps: Step[];
}

/** What `cut` talks to. Whatever could not be reached is missing here, and is in the report. */
interface World {
  remote?: Remote;
  view?: IndexView;
  staged?: Store;
  released?: Store;
  signer?: Signer;
}

/** Reads the world and builds into the scratch folder. Nothing else changes until the steps run. */
export async function planCut(project: Project, request: CutRequest, report: Report, access: Access): Promise<CutPlan> {
  const { git, config } = project;
  const { date } = request;
  const { ui } = access;
  const tree = await CommitTree.at(git, request.ref ?? 'HEAD');
  const { commit } = tree;
  const [allProviders, tags] = await Promise.all([loadProviders(project, tree), Tags.read(project)]);
  const { remote, view, staged, released, signer } = await openWorld(project, request, report, access);
  await checkClone(project, { tags, remote }, commit, allProviders, report);

  const numbered = await chooseMembers(project, { ...request, commit, allProviders, tags, view }, report, ui);
  const providers = numbered.map(({ provider }) => provider);
  if (providers.length === 0) return { commit, members: [], steps: [] };
  const promoted = parseArtifactNames((released?.files ?? []).map(archiveOf));
  const goneOn = providers.filter(
    (provider) =>
      tags.isReleased(provider) || promoted.some((file) => isReleaseOf(file, provider.packageName, provider.version)),
  );
  if (goneOn.length > 0 && tags.get(waveTagName(config, date))?.commit === commit) {
    return { commit, members: numbered, isReleased: true, steps: [] };
  }
  for (const { id, version } of goneOn) {
    report.error('version', id, `${version} is in the release folder already; finish that release`);
  }

  if (!tags.get(waveTagName(config, date))) {
    await checkPreparation(project, { ...request, tree, providers, tags }, report);
  }

  const order = { ...request, tree, allProviders, numbered, view };
  const { members, built, archives, candidates } = await buildWave(project, order, report, access);
  await checkRequirements(project, { wave: members.map(candidateTarget), allProviders, tree, tags, view }, report);

  const steps: Step[] = [];
  if (staged && signer) {
    const keys = request.keys ?? config.dist.keys;
    steps.push(
      ...(await planSignAndStage(project, { store: staged, date, built, archives, signer, keys }, report, access)),
    );
  }
  if (view) steps.push(...(await planUpload(view, candidates, report, ui)));
  const candidateTags = members.map((member) => packageTag(project, member.provider, candidateVersion(member), commit));
  const wanted = withWaveTag(project, candidateTags, date, commit, signer);
  if (remote) steps.push(...(await planTags(project, { tags, remote }, wanted, report, ui)));
  if (hasVote(config)) {
    const name = waveTagName(config, date);
    const wave = { date, tree, members, allProviders, tag: tags.get(name) ?? { name, commit, date: new Date() } };
    const write: DraftWriter = (out, quiet) => writeVoteDrafts(project, wave, { out, hours: request.hours }, quiet);
    steps.push(...(await planDrafts(write, waveFolder(project, date, 'drafts'), report, access)));
  }
  return { commit, members, staged: staged?.location, steps };
}

async function openWorld(project: Project, request: CutRequest, report: Report, access: Access): Promise<World> {
  const { config } = project;
  const { ui } = access;
  const isStaged = config.dist.dev !== undefined;
  if (!isStaged && config.index === undefined) {
    report.error(
      'config',
      'wavecut.yaml',
      'names no destination; set index, or dist.dev and dist.release, or run wavecut init',
    );
  }
  // With nothing to stage, only the wave's tag is signed, and only on request.
  const needsKey = isStaged || (request.key ?? request.keyFile) !== undefined;
  const [remote, view, signer] = await Promise.all([
    report.attempt('remote', 'git', () => Remote.open(project, request.remote, ui)),
    report.attempt('index', 'index', () => openIndex(config, ui, request.wait)),
    needsKey ? report.attempt('key', 'signing key', () => openSigner(request, ui)) : undefined,
    checkTools(project, report),
  ]);
  if (!isStaged) return { remote, view, signer };

  // One after another, since the first may ask for a password.
  const staged = await report.attempt('dist', 'dist.dev', () => openStaged(config, request.date, access));
  const released = await report.attempt('dist', 'dist.release', () =>
    openStore(distLocation(config, 'release'), access),
  );
  if (signer) await checkKey(signer, request.keys ?? config.dist.keys, report, ui);
  return { remote, view, staged, released, signer };
}
