import { checkInputs } from '../../build/ignored-inputs.js';
import { isUrl } from '../../config/load.js';
import type { Store } from '../../dist/store.js';
import { SvnStore } from '../../dist/svn-store.js';
import type { Project } from '../../packages/project.js';
import { basePython } from '../../python/environment.js';
import { openSigner } from '../../signing/open-signer.js';
import { signingAhead } from '../../signing/sign-ahead.js';
import { judgeKey } from '../../signing/signature.js';
import type { Signer } from '../../signing/signer.js';
import { allEnded } from '../../support/collections.js';
import { isoDate } from '../../support/dates.js';
import { attempt, findTool } from '../../support/process.js';
import { valueIfThere } from '../../support/reading.js';
import type { Report } from '../../support/report.js';
import type { Ui } from '../../support/ui.js';
import { loadKeys } from '../../verify/keys.js';
import { checkGenerated } from './generated.js';
import type { Run, Stage } from './run.js';

const TWO_WEEKS_MS = 14 * 24 * 3600 * 1000;

/** Checks the machine, and what a build would miss in the commit. */
export const preflight: Stage = async ({ flow, world: { project }, tree, all, going, wave, report, access }) => {
  const isNew = flow === 'direct' || (flow === 'cut' && !wave?.state?.tagged);
  const packages = isNew ? going : [];
  await allEnded([checkTools(project, report), checkInputs(project, tree, packages, report)]);
  if (flow !== 'cut' || packages.length === 0) return [];
  // The whole manifest goes into the sdist, and so far only its head has been parsed.
  for (const pkg of packages) await report.attempt('manifest', pkg.versionSource.file, () => pkg.manifest);
  await checkGenerated(project, { tree, packages, all }, report, access.ui);
  return [];
};

/** Opens the key of a new wave. With nothing to stage, only the wave's tag is signed, and only on request. */
export const openKey: Stage = async (run) => {
  const { world, wave, options, report } = run;
  const { ui } = run.access;
  const { dev, keys } = world.project.config.dist;
  const key =
    dev === undefined ? await namedKey(run) : await report.attempt('key', 'signing key', () => openSigner(options, ui));
  if (dev !== undefined && key) await checkKey(key, options.keys ?? keys, report, ui);
  // A question for the passphrase must not meet another one on the terminal, or outlast a failed check.
  const mayAsk = ui.interactive && process.env.WAVECUT_PASSPHRASE === undefined;
  const signsAhead = options.isAgreed === true && !mayAsk && wave?.state?.staged?.files.length === 0;
  run.cut.signer = key && signingAhead(key, () => signsAhead && report.ok);
  return [];
};

/** The key that the flags name, if they name one. */
export async function namedKey({ options, report, access }: Run): Promise<Signer | undefined> {
  if ((options.key ?? options.keyFile) === undefined) return undefined;
  return report.attempt('key', 'signing key', () => openSigner(options, access.ui));
}

async function checkTools({ config }: Project, report: Report): Promise<void> {
  const python = basePython();
  const probe = await report.attempt('tools', python, () =>
    attempt(python, ['-c', 'import sys; sys.exit(sys.version_info < (3, 10))']),
  );
  if (probe?.ok === false) report.error('tools', python, 'is older than 3.10; set WAVECUT_PYTHON to a newer one');
  const needsSubversion = [config.dist.dev, config.dist.release].some(
    (location) => location !== undefined && isUrl(location),
  );
  for (const tool of needsSubversion ? ['svn', 'svnmucc'] : []) {
    if (!findTool(tool)) report.error('tools', tool, 'was not found; install Subversion');
  }
}

/** Voters can check a signature only with the published key. */
async function checkKey(signer: Signer, keys: string | undefined, report: Report, ui: Ui): Promise<void> {
  const published = await report.attempt('key', keys ?? 'KEYS', () => loadKeys(keys, ui));
  if (!published) return;
  const { lookUp, location } = published;
  const found = await lookUp(signer.keyId);
  const [key] = valueIfThere(found) ?? [];
  if (!key) {
    const lacks = `lacks the key ${signer.keyId} of ${signer.name}; publish it there first`;
    report.error('key', location, found.state === 'unknown' ? found.cause.message : lacks);
    return;
  }
  const { verdict, message } = judgeKey(key, new Date());
  if (verdict !== 'good') report.error('key', location, message);
  else if (key.expires && key.expires.getTime() < Date.now() + TWO_WEEKS_MS) {
    report.warn(
      'key',
      location,
      `the key of ${signer.name} expires on ${isoDate(key.expires)}, perhaps during the vote`,
    );
  }
}

export function checkStoreCredentials(store: Store, report: Report, ui: Ui): void {
  if (store instanceof SvnStore && !store.client.hasCredentials() && !ui.interactive) {
    report.warn(
      'credentials',
      store.location,
      'no Subversion password is known; if it needs one, set SVN_USERNAME and SVN_PASSWORD',
    );
  }
}
