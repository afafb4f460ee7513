import type { RemoteIndexConfig } from '../../config/schema.js';
import type { Trust } from '../../net/trust.js';
import { StepError } from '../../support/errors.js';
import type { Ui } from '../../support/ui.js';
import type { Refusal } from '../twine.js';
import { attest, checkCanAttest, chooseSigstore, type Sigstore } from './attestations.js';
import type { Identity } from './identity.js';
import { TrustedPublisher, type Destination } from './publisher.js';

// In Warehouse's words.
const EXPIRED = /token is expired|Invalid or non-existent authentication/i;
const FIXES: [RegExp, string][] = [
  [/not valid for project|isn't allowed to upload/i, "add this job to that project's trusted publishers"],
  [/cannot create new projects/i, 'add a pending publisher for the project; PyPI holds one at a time for a workflow'],
];

/** Uploads in the name of a CI job: with its tokens, and with attestations. */
export class TrustedUploads {
  private attestations = new Map<string, string>();

  private constructor(
    private readonly publisher: TrustedPublisher,
    private readonly sigstore: Sigstore | undefined,
    private readonly ui: Ui,
  ) {}

  static async open(
    identity: Identity,
    to: Destination,
    config: RemoteIndexConfig,
    trust: Trust,
    ui: Ui,
  ): Promise<TrustedUploads> {
    const publisher = await TrustedPublisher.open(identity, to, trust, ui).catch((error: unknown) => {
      if (!(error instanceof StepError) || error.code !== 'no-identity') throw error;
      const cause = `twine has no credentials for ${to.url}; set TWINE_USERNAME and TWINE_PASSWORD`;
      throw new StepError('no-credentials', `${cause}, or use trusted publishing, for which ${error.message}`);
    });
    const sigstore = chooseSigstore(config.attestations, to);
    if (sigstore) checkCanAttest(identity);
    const log = sigstore?.kind === 'own' ? `the log of ${sigstore.file}` : "Sigstore's public log";
    ui.info(`Uploads use trusted publishing, ${sigstore ? `with attestations in ${log}` : 'without attestations'}`);
    return new TrustedUploads(publisher, sigstore, ui);
  }

  /** The token comes first, so that a job which may not publish leaves nothing in the log. */
  async prepare(files: readonly string[]): Promise<void> {
    await this.publisher.token();
    if (this.sigstore) this.attestations = await attest(files, this.sigstore, this.publisher.identity, this.ui);
  }

  async upload(file: string, send: (more: object) => Promise<Refusal>): Promise<Refusal> {
    const { publisher } = this;
    const attestation = this.attestations.get(file);
    let answer = await send({ token: await publisher.token(), attestation });
    if (answer.status === 403 && EXPIRED.test(answer.error ?? '')) {
      if (!publisher.identity.isRenewable) {
        const cause = "the index no longer takes this job's token, which lasts 15 minutes, and GitLab gives no second";
        throw new StepError('token-expired', `${cause}; retry the job (${answer.error ?? ''})`);
      }
      answer = await send({ token: await publisher.renew(), attestation });
    }
    const [, fix] = FIXES.find(([words]) => words.test(answer.error ?? '')) ?? [];
    return fix === undefined ? answer : { ...answer, error: `${answer.error ?? ''}; ${fix}` };
  }
}
