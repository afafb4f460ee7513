import path from 'node:path';
import { Workers } from '../build/workers.js';
import { INSPECT_CHECKS } from '../config/sections/inspect.js';
import { isOfKnownKind, isSigned } from '../packages/attachments.js';
import { lazy } from '../support/collections.js';
import { WavecutError } from '../support/errors.js';
import { withTemporaryFolder } from '../support/files.js';
import type { Finding } from '../support/findings.js';
import { Report } from '../support/report.js';
import type { Task, Ui } from '../support/ui.js';
import { compareText } from '../support/words.js';
import { CHECK_NAMES, type CheckName } from './check-names.js';
import { checkArchives } from './checks/archive.js';
import { checkChecksums } from './checks/checksum.js';
import { checkFiles } from './checks/files.js';
import { checkAgainstPrevious, checkInstall } from './checks/inspect.js';
import { checkLicences } from './checks/licence.js';
import { checkIndex } from './checks/published.js';
import { checkWithRat } from './checks/rat.js';
import { checkReproducible } from './checks/reproducible.js';
import { checkSignatures } from './checks/signature.js';
import { checkWaveTag } from './checks/wave-tag.js';
import { Inspector } from './inspect.js';
import { loadKeys } from './keys.js';
import type { Check, Context, Subject } from './subject.js';

export interface CheckResult {
  name: CheckName;
  status: 'passed' | 'failed' | 'could-not-run' | 'not-applicable' | 'skipped';
  /** What a passed check has established, or why one did not run. */
  summary: string;
}

interface Outcome {
  checks: CheckResult[];
  findings: Finding[];
}

const CHECKS: Record<CheckName, Check> = {
  files: checkFiles,
  checksum: checkChecksums,
  signature: async (context) => {
    const files = await checkSignatures(context);
    const tag = await checkWaveTag(context);
    return typeof files === 'string' && tag !== undefined ? `${files}; ${tag}` : files;
  },
  archive: checkArchives,
  licence: checkLicences,
  reproducible: checkReproducible,
  index: checkIndex,
  inspect: checkAgainstPrevious,
  rat: checkWithRat,
  install: checkInstall,
};

// Python rebuilds the final files and the candidates, while Node reads in the third lane.
const LANES: CheckName[][] = [
  ['reproducible'],
  ['index'],
  ['files', 'checksum', 'signature', 'archive', 'licence', 'rat'],
];

export function runChecks(subject: Subject, names: readonly CheckName[], ui: Ui): Promise<Outcome> {
  const folder = Promise.resolve(subject.folder);
  const publishedKeys = lazy(() => loadKeys(subject.keys, ui));
  // Each check that needs one of them meets its fault.
  void Promise.allSettled([folder, names.includes('signature') && publishedKeys()]);
  const checkAll = async (scratch: string, workers: Workers): Promise<Outcome> => {
    const report = new Report();
    const { inspector = new Inspector() } = subject;
    const inspect: Context['inspect'] = async (archive) => inspector.inspect(path.join(await folder, archive));
    const signed = subject.files.filter((file) => isSigned(subject.config, file));
    const archives = signed.filter((file) => isOfKnownKind(subject.config, file));
    const context: Context = {
      ...subject,
      folder,
      workers,
      publishedKeys,
      archives,
      signed,
      report,
      scratch,
      ui,
      inspect,
      hasFailed: (...checks) =>
        report.findings.some(({ check, severity }) => severity === 'error' && checks.some((name) => name === check)),
    };

    const checks: CheckResult[] = [];
    const tasksOf = (lane: readonly CheckName[]): Task[] =>
      lane
        .filter((name) => names.includes(name))
        .map((name) => ({
          title: `Checking: ${name}`,
          run: async () => {
            const result = await runCheck(name, context);
            checks.push(result);
            return result.status === 'passed' ? undefined : result.status.replaceAll('-', ' ');
          },
        }));
    await ui.runTasks(...LANES.map(tasksOf));
    // Files that never came are no finding about them.
    await folder;
    await ui.runTasks(tasksOf(['inspect', 'install']));

    const order: string[] = [...CHECK_NAMES, ...INSPECT_CHECKS];
    const rank = (name: string): number => order.indexOf(name);
    return {
      checks: checks.sort((a, b) => rank(a.name) - rank(b.name)),
      findings: report.findings.sort((a, b) => rank(a.check) - rank(b.check) || compareText(a.file, b.file)),
    };
  };
  return withTemporaryFolder((scratch) => Workers.lend(subject.jobs, (workers) => checkAll(scratch, workers)));
}

async function runCheck(name: CheckName, context: Context): Promise<CheckResult> {
  const { report } = context;
  try {
    const outcome = await CHECKS[name](context);
    if (typeof outcome !== 'string') {
      return 'status' in outcome
        ? { name, ...outcome }
        : { name, status: 'not-applicable', summary: outcome.notApplicable };
    }
    return context.hasFailed(name)
      ? { name, status: 'failed', summary: '' }
      : { name, status: 'passed', summary: outcome };
  } catch (error) {
    if (!(error instanceof WavecutError)) throw error;
    report.error(name, context.location, `this check could not run: ${error.message}`);
    return { name, status: 'could-not-run', summary: error.message };
  }
}
