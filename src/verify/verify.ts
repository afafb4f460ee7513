import { openForReading } from '../dist/open.js';
import type { Store } from '../dist/store.js';
import { isArchive, parseArtifactNames, sourceTarballDate } from '../packages/artifacts.js';
import { isFromElsewhere, isSigned, pythonFiles, releaseOfFile } from '../packages/attachments.js';
import { configForFiles, findProject, openProject, type Project, type ProjectOptions } from '../packages/project.js';
import { unique } from '../support/collections.js';
import { WAVE_DATE } from '../support/dates.js';
import { InputError } from '../support/errors.js';
import { withTemporaryFolder } from '../support/files.js';
import { hasErrors, type Finding } from '../support/findings.js';
import type { Ui } from '../support/ui.js';
import { USUAL_CHECKS, type CheckName } from './check-names.js';
import { findSource } from './find-source.js';
import { membershipOf } from './membership.js';
import { sourcesOfReleases } from './release-folder.js';
import { runChecks, type CheckResult } from './run-checks.js';
import { sourceIfKnown, type Subject } from './subject.js';
import { unestablished, voteReply } from './verdict.js';
import { wholeWaveAt } from './wave-folders.js';

export interface VerifyRequest
  extends ProjectOptions, Pick<Subject, 'keys' | 'jobs' | 'ratJar' | 'announced' | 'demanded' | 'accept'> {
  location: string;
  date?: string;
  /** Packages that have left the wave, though no tag says so. */
  exclude?: readonly string[];
  checks: readonly CheckName[];
  /** The voter has checked the files that cannot be rebuilt in another way, or votes on the sources alone. */
  acceptsUnbuilt?: boolean;
}

export interface Verification {
  ok: boolean;
  location: string;
  commit: string | null;
  checks: CheckResult[];
  findings: Finding[];
  /** What a +1 needs that was not established, each with the way to get it. */
  unestablished: string[];
  /** The packages that have left the wave. */
  gone: string[];
  /** The files that were made elsewhere, and so not rebuilt. */
  unbuilt: string[];
  /** For the vote thread; only when no check has failed. It starts with +1 only when nothing is unestablished. */
  reply: string | null;
}

export function verify(request: VerifyRequest, ui: Ui): Promise<Verification> {
  if (request.checks.length === 0) {
    throw new InputError('usage', 'every check is skipped, so nothing would be verified');
  }
  let download: Promise<unknown> | undefined;
  const verifyIn = async (scratch: string): Promise<Verification> => {
    const named = await openForReading(request.location, { scratch, ui });
    const { location, folders } = named;
    if (!named.files.some(isArchive)) {
      const cause = named.exists ? 'holds no .tar.gz or .whl file' : 'does not exist';
      throw new InputError(
        'no-artifacts',
        `${location} ${cause}; name the folder of one wave${folders.length > 0 ? `, such as ${location}/${folders.at(-1) ?? ''}` : ''}`,
      );
    }
    const about = { found: unique(parseArtifactNames(named.files).map(({ name }) => name)) };
    const project = await ((request.repo ?? request.ref) === undefined ? findProject : openProject)({
      ...request,
      about,
    });
    const { store = named, date } = (await wholeWaveAt(project, request.location, { scratch, ui })) ?? {};
    const { files } = store;
    const config = project?.config ?? configForFiles(request, files);
    ui.progress(`Reading ${location}`);
    const folder = store.localCopy();
    // Whatever stops this run first, the download must not go on into a scratch folder that is being removed.
    download = Promise.allSettled([folder]);
    const origin = await originOf(project, store, { ...request, date: request.date ?? date });
    const { gone, ignored, ...membership } = origin.sources
      ? { gone: [], ignored: [], unproven: 'this folder holds releases, and no wave to vote on' }
      : await membershipOf({ ...origin, config, files }, request, ui);
    const checked = files.filter((file) => !ignored.includes(releaseOfFile(config, file)?.name ?? ''));
    if (ignored.length > 0 && parseArtifactNames(checked).length === 0) {
      throw new InputError('empty-selection', 'every package is excluded, so nothing would be verified');
    }

    const keys = request.keys ?? config.dist.keys;
    const subject = {
      ...request,
      ...origin,
      ...membership,
      keys,
      config,
      location,
      folder,
      files: checked,
      folders: store.folders,
    };
    const { checks, findings } = await runChecks(subject, request.checks, ui);
    const skipped = USUAL_CHECKS.filter((name) => !request.checks.includes(name));
    checks.push(...skipped.map((name) => ({ name, status: 'skipped' as const, summary: 'left out' })));
    const ok = !hasErrors(findings) && checks.some(({ status }) => status === 'passed');
    const commit = sourceIfKnown(subject)?.tree.commit ?? null;
    const unbuilt = checked.filter((file) => isFromElsewhere(config, file));
    const gaps = unestablished(checks, membership.unproven, request.acceptsUnbuilt ? [] : unbuilt);
    const reply = ok ? voteReply(location, checks, gaps, { gone, ignored }) : null;
    return { ok, location, commit, checks, findings, unestablished: gaps, gone, unbuilt, reply };
  };
  return withTemporaryFolder((scratch) => verifyIn(scratch).finally(() => download));
}

async function originOf(
  project: Project | undefined,
  { location, files }: Store,
  request: Pick<VerifyRequest, 'date' | 'ref' | 'announced' | 'exclude'>,
): Promise<Pick<Subject, 'source' | 'sources'>> {
  if (!project) {
    return { source: { missing: 'it needs the sources; run it in a clone of the repository, or pass --repo' } };
  }
  const stated = request.date ?? new RegExp(`/(${WAVE_DATE.source})$`).exec(location)?.[1];
  const isWave = (stated ?? request.ref ?? request.announced ?? request.exclude?.[0]) !== undefined;
  const sources = isWave
    ? undefined
    : await sourcesOfReleases(
        project,
        location,
        files.filter((file) => isSigned(project.config, file)),
      );
  if (sources) return { source: { missing: 'each release has a commit of its own' }, sources };
  const date = stated ?? files.map((file) => sourceTarballDate(project.config, file)).find(Boolean);
  return {
    source: await findSource(project, { ref: request.ref, date, artifacts: pythonFiles(project.config, files) }),
  };
}
