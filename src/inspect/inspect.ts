import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';
import { Workers } from '../build/workers.js';
import { readWheelApiLosses } from '../code/definitions.js';
import type { Config } from '../config/schema.js';
import type { InspectCheck } from '../config/sections/inspect.js';
import type { Preset } from '../packages/preset.js';
import { basePython } from '../python/environment.js';
import { normalizeName } from '../python/requirements.js';
import { isSameVersion } from '../python/versions.js';
import { allEnded, lazy, unique } from '../support/collections.js';
import { InputError } from '../support/errors.js';
import { withTemporaryFolder } from '../support/files.js';
import type { Finding } from '../support/findings.js';
import { run } from '../support/process.js';
import { takeReading, valueIfThere } from '../support/reading.js';
import type { Ui } from '../support/ui.js';
import { checkApi } from './checks/api.js';
import { checkBounds } from './checks/bounds.js';
import { checkContents } from './checks/contents.js';
import { checkDependants } from './checks/dependants.js';
import { checkInstall } from './checks/install.js';
import { checkSdist } from './checks/sdist.js';
import { findingsOf, type Remark } from './findings.js';
import type { Observation } from './model.js';
import { batched } from './read/batched.js';
import { chooseWheel } from './read/file-names.js';
import { History, type IndexReader, type Repository, type StoredRelease } from './read/history.js';
import { ModuleParser } from './read/module-parser.js';
import { Sandbox } from './run/sandbox.js';
import { Siblings } from './run/siblings.js';
import { isSelected } from './selectors.js';
import { OpenRelease, type Subject, type Workbench } from './subject.js';

interface Check {
  name: InspectCheck;
  /** Whether it can do nothing without running the package's code. */
  needsInstall: boolean;
  run: (subject: Subject) => Promise<Observation[]>;
}

const CHECKS: Check[] = [
  { name: 'contents', needsInstall: false, run: checkContents },
  { name: 'install', needsInstall: false, run: checkInstall },
  { name: 'sdist', needsInstall: true, run: checkSdist },
  { name: 'bounds', needsInstall: true, run: checkBounds },
  { name: 'api', needsInstall: false, run: checkApi },
  { name: 'dependants', needsInstall: false, run: checkDependants },
];

// Without installing, a release mostly waits for the index.
const READ_AT_ONCE = 32;

export interface InspectOptions {
  /** Default: all. */
  checks?: readonly InspectCheck[];
  /** Whether the packages' code may be built, installed and imported. */
  installs: boolean;
  /** The user named the checks, so one that cannot run is an error. */
  isDemanded?: boolean;
  /** Selectors from --accept. Those of the config always apply. */
  accept?: readonly string[];
  /** The version to compare with, in place of the previous one. */
  against?: string;
  jobs?: number;
}

export interface InspectRequest extends InspectOptions {
  releases: readonly StoredRelease[];
  config: Config;
  presets: readonly Preset[];
  /** Where earlier releases are published. */
  index?: IndexReader;
  repository?: Repository;
  isPartial?: (release: StoredRelease) => boolean;
  isWheelFromSdist?: (release: StoredRelease) => boolean;
}

export interface ReleaseReport {
  /** The package's id in the repository, or else its name. */
  id: string;
  name: string;
  version: string;
  /** What it was compared with. */
  previous: string | null;
  checks: InspectCheck[];
  /** Why some of them could not finish. */
  unfinished: string[];
  /** Whether they found an error that is not accepted. */
  hasFaults: boolean;
  /** The modules and entry points that were tried with the newest dependencies. */
  loaded?: { targets: string[]; failed: string[] };
  findings: Finding[];
}

/** Judges releases that go out together, each against the one before it. */
export function inspectReleases(request: InspectRequest, ui: Ui): Promise<ReleaseReport[]> {
  const { releases, installs, jobs = availableParallelism() } = request;
  const inspectAll = async (scratch: string, workers: Workers): Promise<ReleaseReport[]> => {
    const bench = await openWorkbench(request, { scratch, ui, workers });
    const limit = pLimit(installs ? jobs : READ_AT_ONCE);
    let done = 0;
    const inspectNext = async (release: StoredRelease): Promise<ReleaseReport> => {
      ui.progress(`Inspecting ${release.name} (${done} of ${releases.length} done)`);
      return inspectOne(release, request, bench).finally(() => done++);
    };
    const reports = await allEnded(releases.map((release) => limit(inspectNext, release)));
    await bench.parser.save();
    return reports;
  };
  return withTemporaryFolder((scratch) => Workers.lend(jobs, (workers) => inspectAll(scratch, workers)));
}

async function openWorkbench(
  request: InspectRequest,
  tools: { scratch: string; ui: Ui; workers: Workers },
): Promise<Workbench> {
  const { releases, repository, config, presets, installs } = request;
  const { scratch, ui } = tools;
  // The interpreter itself starts much sooner than a version manager's shim for it.
  const answer = await run(basePython(), ['-I', '-S', '-c', 'import sys; print(sys.version_info[1], sys.executable)']);
  const [, minor = '', executable = ''] = /^(\d+) (.*)/.exec(answer.toString()) ?? [];
  const pythonMinor = Number(minor);
  const history = new History(request, tools);
  const { prefix, core } = config.packages;
  const siblings = new Siblings({
    releases,
    repository,
    history,
    pythonMinor,
    hasOwnIndex: typeof config.index === 'string' || config.index?.simple !== undefined,
    looksLikeSibling: (name) => prefix !== '' && name !== normalizeName(core) && name.startsWith(normalizeName(prefix)),
  });
  const plugins = presets.map((preset) => preset.plugins);
  const { importSeconds } = config.inspect;
  return {
    scratch,
    ui,
    pythonMinor,
    releases,
    repository,
    history,
    siblings,
    parser: new ModuleParser({ executable, minor: pythonMinor }, scratch),
    compareApi: batched((pairs) => readWheelApiLosses(pairs, tools)),
    sandbox: installs ? new Sandbox({ scratch, ui, python: executable, plugins, importSeconds }) : undefined,
    opened: new Map(),
  };
}

async function inspectOne(stored: StoredRelease, request: InspectRequest, bench: Workbench): Promise<ReleaseReport> {
  const { name, version } = stored;
  const { config, installs, against } = request;
  const release = { id: bench.repository?.packages.get(name)?.id ?? name, name, version };
  const checks = CHECKS.filter((check) => request.checks?.includes(check.name) ?? true)
    .filter((check) => installs || !check.needsInstall)
    .filter((check) => !isSelected(config.inspect.skip, check.name, release));

  const chosen = against === undefined ? undefined : await findRelease(bench.history, name, against);
  const previous = lazy(async () => chosen ?? bench.history.previous(name, version));
  const subject: Subject = {
    bench,
    current: OpenRelease.of(stored, bench),
    previous: () => previous().then((found) => found && OpenRelease.of(found, bench)),
    isPartial: request.isPartial?.(stored) ?? false,
    isWheelFromSdist: request.isWheelFromSdist?.(stored) ?? false,
  };
  const remarks: Remark[] = [];
  for (const { name: check, run: runCheck } of checks) {
    const reading = await takeReading(() => runCheck(subject));
    remarks.push(...(valueIfThere(reading) ?? []).map((observation) => ({ check, ...observation })));
    if (reading.state !== 'unknown') continue;
    const { code, message } = reading.cause;
    const isDamaged = code === 'damaged-archive';
    remarks.push({
      check,
      severity: isDamaged ? 'error' : 'unknown',
      evidence: isDamaged ? `has a file that ${message}` : message,
    });
  }

  const isInstalled = installs && checks.some((check) => check.name === 'install');
  const trial = isInstalled ? valueIfThere(await takeReading(subject.current.newest)) : undefined;
  const files = await stored.fileNames();
  const file = chooseWheel(files, bench.pythonMinor) ?? files[0] ?? name;
  const accept = [...config.inspect.accept, ...(request.accept ?? [])];
  return {
    ...release,
    previous: valueIfThere(await takeReading(previous))?.version ?? null,
    checks: checks.map((check) => check.name),
    unfinished: unique(
      remarks
        .filter(({ severity }) => severity === 'unknown')
        .map(({ evidence, advice }) => (advice ? `${evidence}\n${advice}` : evidence)),
    ),
    loaded:
      trial && !('failure' in trial)
        ? { targets: trial.targets, failed: trial.failures.map(({ target }) => target) }
        : undefined,
    hasFaults: remarks.some(({ check, severity }) => severity === 'error' && !isSelected(accept, check, release)),
    findings: findingsOf(remarks, { release, file, accept, isDemanded: request.isDemanded ?? false }),
  };
}

async function findRelease(history: History, name: string, version: string): Promise<StoredRelease> {
  const found = [...(await history.onIndex(name)), ...history.fromTags(name)].find((one) =>
    isSameVersion(version, one.version),
  );
  if (found) return found;
  throw new InputError('unknown-version', `${name} ${version} is not on the index, and has no tag; check --against`);
}
