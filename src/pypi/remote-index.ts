import path from 'node:path';
import type { RemoteIndexConfig } from '../config/schema.js';
import { silenceSeconds } from '../net/send.js';
import { lazy } from '../support/collections.js';
import { InputError, StepError } from '../support/errors.js';
import { PassingFault, Throttled } from '../support/retry.js';
import { registerSecret } from '../support/secrets.js';
import { MIB } from '../support/text.js';
import type { Ui } from '../support/ui.js';
import { splitCredentials, type Credentials } from '../support/urls.js';
import { NameTaken, type IndexFile, type PackageIndex } from './package-index.js';
import { configuredLogin } from './read-login.js';
import { SimpleReader } from './simple-reader.js';
import { jobIdentity } from './trusted/identity.js';
import type { Destination } from './trusted/publisher.js';
import type { TrustedUploads } from './trusted/uploads.js';
import { Twine, type Refusal } from './twine.js';

// How PyPI, GitLab, Nexus and Artifactory say it. Others answer 409.
const NAME_TAKEN = /already exist|already been taken|updating asset|cannot be updated|overwrite artifact/i;
// An index may think for a while before it answers an upload.
const UPLOAD_SILENCE_SECONDS = 120;
const TOKEN_USER = '__token__';

interface Connection extends Credentials, Destination {
  isPublic: boolean;
  /** In place of a login. */
  trusted?: TrustedUploads;
}

/** An index that is read over HTTP and written through twine. */
export class RemoteIndex implements PackageIndex {
  readonly location: string;
  readonly isPublic: boolean;
  readonly maxFileBytes: number;
  readonly twine: Twine;
  private readonly reader: SimpleReader;
  private readonly trust = lazy(async () => new (await import('./index-trust.js')).IndexTrust(this.config));
  private readonly twineTrust = lazy(async () => (await this.trust()).forTwine());

  private readonly storedLogin = lazy(() => this.connect(null));

  private readonly connection = lazy(async (): Promise<Connection> => {
    const found = await this.storedLogin();
    if (found.password !== undefined) return found;
    const identity = jobIdentity();
    // Whoever names a user means to give a password too.
    if (identity && (found.username || TOKEN_USER) === TOKEN_USER) {
      const { TrustedUploads } = await import('./trusted/uploads.js');
      const trusted = await TrustedUploads.open(identity, found, this.config, await this.trust(), this.ui);
      return { ...found, username: undefined, trusted };
    }
    if (found.username === undefined || !this.ui.interactive) {
      const fix = 'set TWINE_USERNAME and TWINE_PASSWORD, or add it to ~/.pypirc';
      throw new StepError('no-credentials', `twine has no credentials for ${found.url}; ${fix}`);
    }
    return this.connect(await this.ui.askSecret(`Password or token of ${found.username} at ${found.url}`));
  });

  constructor(
    simple: string,
    private readonly config: RemoteIndexConfig,
    private readonly ui: Ui,
    likelyProjects: () => Promise<string[]>,
  ) {
    this.twine = new Twine(ui);
    this.reader = new SimpleReader(simple, {
      trust: this.trust,
      login: () => configuredLogin(simple, config),
      uploadLogin: () => this.loginForReading(),
      confirmed: config.confirmed,
      likelyProjects,
    });
    this.location = this.reader.location;
    this.isPublic = config.repository === 'pypi' || config.repository === 'testpypi';
    this.maxFileBytes = config.maxFileMiB * MIB;
  }

  filesOf(packageName: string): Promise<IndexFile[] | undefined> {
    return this.reader.filesOf(packageName);
  }

  async destination(): Promise<string> {
    const connection = await this.connection();
    const { url, trusted } = connection;
    if (!connection.isPypi) await this.reader.borrow(connection);
    if (this.config.attestations === true && !trusted) {
      const fix = 'upload from a CI job that has no password for it, or take that key out';
      throw new InputError('no-identity', `index.attestations is set, which needs trusted publishing; ${fix}`);
    }
    return url;
  }

  async isTrustedPublishing(): Promise<boolean> {
    return (await this.connection()).trusted !== undefined;
  }

  async beforeUploads(files: readonly string[]): Promise<void> {
    await (await this.connection()).trusted?.prepare(files);
  }

  async upload(file: string): Promise<void> {
    const { url, trusted } = await this.connection();
    const trust = /^https:/i.test(url) ? await this.twineTrust() : {};
    const request = { action: 'upload', file, silence: silenceSeconds(UPLOAD_SILENCE_SECONDS), ...trust };
    const send = (more = {}): Promise<Refusal> => this.twine.ask<Refusal>({ ...request, ...more });
    const { error, status, retryAfter } = await (trusted ? trusted.upload(file, send) : send());
    if (error === undefined) return;
    const message = `${url} did not take ${path.basename(file)}: ${status ? `${status} ` : ''}${error}`;
    if (status === 409 || ((status === 400 || status === 403) && NAME_TAKEN.test(error))) {
      throw new NameTaken('upload-refused', message);
    }
    if (status === undefined || (status > 0 && status < 500 && status !== 429)) {
      throw new StepError('upload-refused', message);
    }
    const retryAfterMs = Number(retryAfter) * 1000 || 0;
    if (status === 429) throw new Throttled('rate-limited', message, retryAfterMs);
    throw new PassingFault('upload-failed', message, retryAfterMs);
  }

  /** A job's identity serves uploads only, so it is no way out for a read. */
  private async loginForReading(): Promise<Connection | undefined> {
    if ((this.config.upload ?? this.config.repository) === undefined) return undefined;
    const found = await this.storedLogin();
    return found.username !== undefined && this.ui.interactive && !jobIdentity() ? this.connection() : found;
  }

  private async connect(password: string | null): Promise<Connection> {
    const { upload: url = null, repository = null, simple } = this.config;
    if (url === null && repository === null) {
      throw new InputError('no-destination', 'the config has no index.upload or index.repository; add one');
    }
    registerSecret(splitCredentials(url ?? '').password);
    const answer = await this.twine.ask<Connection & Refusal>({
      action: 'connect',
      url,
      repository,
      password,
      has_identity: jobIdentity() !== undefined,
    });
    if (answer.error !== undefined) throw new StepError('twine-settings', answer.error);
    registerSecret(answer.password);
    // Comparing with one index and uploading to another would defeat every check.
    if (simple === undefined && !answer.isPublic) {
      throw new InputError('twine-settings', `.pypirc sends "pypi" to ${answer.url}; set index.simple to match it`);
    }
    const chosen = process.env.TWINE_REPOSITORY;
    if (repository !== null && chosen && chosen !== repository) {
      throw new InputError(
        'twine-settings',
        `TWINE_REPOSITORY is ${chosen}, but the config has ${repository}; make them agree`,
      );
    }
    return answer;
  }
}
