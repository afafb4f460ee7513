import { existsSync } from 'node:fs';
import path from 'node:path';
import { cachedEnvironment } from '../../python/environment.js';
import { scriptArguments } from '../../python/script.js';
import { TOOLS } from '../../python/tools.js';
import { InputError, StepError, WavecutError } from '../../support/errors.js';
import { JsonLines } from '../../support/json-lines.js';
import { start } from '../../support/process.js';
import { PassingFault, withRetries } from '../../support/retry.js';
import { secretVariables } from '../../support/secret-variables.js';
import type { Ui } from '../../support/ui.js';
import type { Identity } from './identity.js';
import type { Destination } from './publisher.js';

const AUDIENCE = 'sigstore';
const WITHOUT = 'to upload without attestations, set index.attestations to false';

/** Whose services sign: the public ones, or those of a trust config. */
export type Sigstore = { kind: 'public' } | { kind: 'own'; file: string };

interface Signed {
  attestation?: string;
  error?: string;
  mayPass?: boolean;
  needsIdentity?: boolean;
}

/** The public log keeps a repository's name for good, so it is the default only for files that are public too. */
export function chooseSigstore(wanted: boolean | undefined, { isPypi }: Destination): Sigstore | undefined {
  if (wanted === false) return undefined;
  const file = process.env.WAVECUT_SIGSTORE_CONFIG;
  if (file) {
    if (existsSync(file)) return { kind: 'own', file: path.resolve(file) };
    throw new InputError('no-sigstore', `WAVECUT_SIGSTORE_CONFIG names ${file}, which does not exist; correct it`);
  }
  if (isPypi) return { kind: 'public' };
  if (wanted === undefined) return undefined;
  const fix = "name a Sigstore client's trust config in WAVECUT_SIGSTORE_CONFIG";
  throw new InputError('no-sigstore', `index.attestations is set, and the index is not PyPI; ${fix}`);
}

export function checkCanAttest(identity: Identity): void {
  try {
    identity.check(AUDIENCE);
  } catch (error) {
    throw error instanceof WavecutError ? new StepError(error.code, `${error.message}; or, ${WITHOUT}`) : error;
  }
}

/** The PEP 740 attestation of each file, as JSON. */
export async function attest(
  files: readonly string[],
  sigstore: Sigstore,
  identity: Identity,
  ui: Ui,
): Promise<Map<string, string>> {
  const { python } = await cachedEnvironment([TOOLS.pypiAttestations], ui);
  const args = [...scriptArguments('attest_worker.py'), sigstore.kind === 'own' ? sigstore.file : '--public'];
  const worker = new JsonLines(start(python, args, { env: secretVariables() }));
  const sign = async (file: string): Promise<string> => {
    let answer = await worker.ask<Signed>({ file });
    if (answer.needsIdentity) answer = await worker.ask<Signed>({ file, identity: await identity.token(AUDIENCE) });
    if (answer.attestation !== undefined) return answer.attestation;
    const message = `${path.basename(file)} could not be attested: ${answer.error ?? ''}`;
    throw answer.mayPass
      ? new PassingFault('attestation-failed', message)
      : new StepError('attestation-failed', message);
  };

  const attestations = new Map<string, string>();
  try {
    for (const file of files) {
      ui.progress(`Attesting ${path.basename(file)} (${attestations.size} of ${files.length} done)`);
      attestations.set(file, await withRetries(() => sign(file)));
    }
    return attestations;
  } catch (error) {
    if (!(error instanceof WavecutError)) throw error;
    throw new StepError(error.code, `${error.message}\nThis run uploaded nothing. Run it again; or, ${WITHOUT}`);
  } finally {
    await worker.close();
  }
}
