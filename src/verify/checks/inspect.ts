import path from 'node:path';
import { inspectReleases, type InspectOptions, type ReleaseReport } from '../../inspect/inspect.js';
import { releasesOfFiles } from '../../inspect/read/history.js';
import { fileRequirement, openConfinedUv } from '../../inspect/run/sandbox.js';
import { parseArtifactNames, type ArtifactName } from '../../packages/artifacts.js';
import { byPackageName } from '../../packages/package.js';
import { Tags } from '../../packages/tags/tags.js';
import { indexOf, openIndex } from '../../pypi/index-view.js';
import { cacheFolder } from '../../support/cache.js';
import { groupBy } from '../../support/collections.js';
import { StepError } from '../../support/errors.js';
import { withTemporaryFolder } from '../../support/files.js';
import { known, takeReading } from '../../support/reading.js';
import { count } from '../../support/words.js';
import { READING_CHECKS, RUNNING_CHECKS } from '../check-names.js';
import { sourceIfKnown, type Check, type Context } from '../subject.js';

/** The checks of `wavecut inspect` that install nothing. */
export const checkAgainstPrevious: Check = async (context) => {
  if (context.sources) return { notApplicable: 'these releases are published already' };
  if (context.hasFailed('files', 'checksum', 'signature', 'archive')) {
    return { notApplicable: 'the files failed another check' };
  }
  const isDemanded = context.demanded?.includes('inspect');
  const reading = await takeReading(() => inspect(context, { checks: READING_CHECKS, installs: false, isDemanded }));
  if (reading.state === 'unknown' && !isDemanded) {
    context.report.warn('inspect', context.location, `this check could not run: ${reading.cause.message}`);
    return { status: 'could-not-run', summary: reading.cause.message };
  }
  const reports = known(reading) ?? [];
  if (reports.length === 0) return { notApplicable: 'there is no sdist or wheel' };
  const compared = reports.filter(({ previous }) => previous !== null).length;
  return outcomeOf(
    reports,
    `${count(reports.length, 'release')} inspected without installing, ${compared} of them against an earlier one`,
  );
};

/** The rest of them, and that the wheels install together. */
export const checkInstall: Check = async (context) => {
  const wheels = parseArtifactNames(context.archives).filter(({ kind }) => kind === 'wheel');
  if (wheels.length === 0) throw new StepError('no-wheels', 'there is no wheel to install');
  // This check runs the files' code.
  if (context.hasFailed('files', 'checksum', 'signature', 'archive', 'licence', 'reproducible', 'index', 'rat')) {
    throw new StepError('not-trusted', 'files that failed another check are not installed');
  }
  if (!(await installTogether(context, wheels))) return '';
  const reports = await inspect(context, { checks: RUNNING_CHECKS, installs: true, isDemanded: true });
  const failed = reports.flatMap(({ loaded }) => loaded?.failed ?? []);
  const targets = reports.flatMap(({ loaded }) => loaded?.targets.filter((one) => !loaded.failed.includes(one)) ?? []);
  const [plugins, modules] = [targets.filter((one) => one.endsWith('()')), targets.filter((one) => !one.includes(':'))];
  const together = `${count(wheels.length, 'wheel')} installed into a clean environment, and ${count(plugins.length, 'provider entry point')} loaded`;
  const alone = `each installed by itself with its lowest allowed siblings, ${count(modules.length, 'module')} imported`;
  const rest = failed.length > 0 ? `, and ${failed.length} left out for an extra, a warning or an old fault` : '';
  return outcomeOf(reports, `${together}; ${alone}${rest}`);
};

async function inspect(context: Context, options: InspectOptions): Promise<ReleaseReport[]> {
  const { config, archives, report, ui, presets = [], jobs, accept } = context;
  const folder = await context.folder;
  const wave = sourceIfKnown(context);
  const source = wave ?? [...(context.sources?.values() ?? [])][0];
  const repository = source && {
    project: source.project,
    tree: wave?.tree,
    tags: await Tags.read(source.project),
    packages: byPackageName(source.allPackages),
  };
  const index = await (source ? indexOf(source.project, ui) : openIndex(config, ui));
  const releases = releasesOfFiles(parseArtifactNames(archives).map(({ file }) => path.join(folder, file)));
  const reports = await inspectReleases({ ...options, releases, config, presets, index, repository, jobs, accept }, ui);
  for (const { findings } of reports) report.addAll(findings);
  return reports;
}

function outcomeOf(reports: readonly ReleaseReport[], summary: string): Awaited<ReturnType<Check>> {
  const gaps = reports.flatMap(({ name, version, unfinished }) =>
    unfinished.map((cause) => `${name} ${version}: ${cause}`),
  );
  if (reports.some(({ hasFaults }) => hasFaults)) return { status: 'failed', summary: '' };
  return gaps.length > 0 ? { status: 'could-not-run', summary: ['not established:', ...gaps].join('\n') } : summary;
}

async function installTogether(
  { folder, report, scratch, ui }: Context,
  wheels: readonly ArtifactName[],
): Promise<boolean> {
  ui.info(`Installing ${count(wheels.length, 'wheel')} into a clean environment`);
  const arrived = path.resolve(await folder);
  // Of a release with wheels for several platforms, uv takes the one that fits.
  const requirements = [...groupBy(wheels, ({ name }) => name)].flatMap(([name, same]) =>
    same
      .slice(0, 1)
      .map(({ file, version }) =>
        same.length > 1 ? `${name}==${version}` : fileRequirement(name, path.join(arrived, file)),
      ),
  );
  const uv = await openConfinedUv(scratch, ui);
  const question = { requirements, flags: [`--find-links=${arrived}`] };
  const result = await withTemporaryFolder(
    (place) => uv.install(question, path.join(place, 'venv')),
    cacheFolder('installs'),
  );
  if (!('failure' in result)) return true;
  const { failure } = result;
  const culprit = wheels.find(({ name }) => new RegExp(`(?<![\\w-])${name}(?![\\w-])`).test(failure)) ?? wheels[0];
  report.error('install', culprit?.file ?? '', `the wheels do not install together:\n${failure}`);
  return false;
}
