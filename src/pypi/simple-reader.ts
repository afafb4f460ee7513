import path from 'node:path';
import { LIMITS } from '../archive/member.js';
import { httpDownload, httpGet, isUnauthorized, type Page, type RequestOptions } from '../net/http.js';
import type { Trust } from '../net/trust.js';
import { normalizeName } from '../python/requirements.js';
import { lazy } from '../support/collections.js';
import { StepError } from '../support/errors.js';
import { hashFile, withTemporaryFolder } from '../support/files.js';
import { takeReading } from '../support/reading.js';
import { splitCredentials, type Credentials } from '../support/urls.js';
import { LISTING_TYPES, parseListing, type ListedFile } from './listing.js';
import type { IndexFile } from './package-index.js';
import { isSameOrigin, type ReadLogin } from './read-login.js';
import { parseRootPage, ROOT_PAGE_BYTES } from './root-page.js';

const PROJECTS_TRIED_AT_ONCE = 8;
const ROOT_LINKS_TRIED = 8;
const LOGIN_FIX =
  'set WAVECUT_INDEX_USERNAME and WAVECUT_INDEX_PASSWORD, add the host to ~/.netrc, or put user:password@ into index.simple';

type UploadLogin = Credentials & { url: string };

export interface ReaderAccess {
  trust: () => Promise<Trust>;
  login: () => Promise<ReadLogin | undefined>;
  /** Where uploads go, with their credentials. Finding them takes twine. */
  uploadLogin: () => Promise<UploadLogin | undefined>;
  /** An address that the user has confirmed to be an index. */
  confirmed?: string;
  /** Projects that the index may have. */
  likelyProjects: () => Promise<string[]>;
}

/** Reads a simple index over HTTP, and calls a project new only once the address has shown itself to be an index. */
export class SimpleReader {
  readonly location: string;
  private readonly configuredLogin = lazy(() => this.access.login());
  private borrowedLogin?: ReadLogin;
  private isProven: boolean;
  private readonly pagesAsked: Promise<unknown>[] = [];

  /** Gives what is wrong with the root page, which matters if the proof fails. */
  private readonly seekProof = lazy(async (): Promise<string> => {
    const root = await takeReading(async () => {
      const page = await this.page(this.location, ROOT_PAGE_BYTES);
      return page && parseRootPage(page);
    });
    if (root.state === 'there') {
      this.isProven ||= root.value.isIndex;
      await this.tryProjects(root.value.projects.slice(0, ROOT_LINKS_TRIED));
    }
    await this.tryProjects((await this.access.likelyProjects()).map(normalizeName));
    if (root.state === 'unknown') return root.cause.message;
    return root.state === 'there' ? 'its root page is no list of projects' : 'it has no root page of its own';
  });

  constructor(
    address: string,
    private readonly access: ReaderAccess,
  ) {
    const { url } = splitCredentials(address);
    this.location = url;
    this.isProven = [process.env.WAVECUT_EMPTY_INDEX, access.confirmed].some(
      (one) => one?.replace(/\/*$/, '/') === url,
    );
  }

  /** Reads with the upload's login from now on, if there is no other. A stranger may not see what an upload would replace. */
  async borrow(login: UploadLogin): Promise<void> {
    if (!(await this.configuredLogin()) && this.mayUse(login)) this.borrowedLogin = login;
  }

  private mayUse({ url, username, password }: UploadLogin): boolean {
    return username !== undefined && password !== undefined && isSameOrigin(url, this.location);
  }

  async filesOf(packageName: string): Promise<IndexFile[] | undefined> {
    const project = normalizeName(packageName);
    const listed = await this.listing(project);
    if (!listed?.length) await this.demandProof(project);
    return listed?.map(({ url, sha256, ...file }) => ({
      ...file,
      sha256: lazy(async () => sha256 ?? this.hash(url)),
      saveAs: (target) => this.download(url, target),
    }));
  }

  private listing(project: string): Promise<ListedFile[] | undefined> {
    const reading = this.page(`${this.location}${project}/`).then((page) => {
      const files = page && parseListing(page, project);
      if (files?.length) this.isProven = true;
      return files;
    });
    this.pagesAsked.push(reading);
    return reading;
  }

  private async demandProof(project: string): Promise<void> {
    // The answer must not hang on which project's page came first.
    if (!this.isProven) await Promise.allSettled(this.pagesAsked);
    const doubt = this.isProven ? undefined : await this.seekProof();
    if (this.isProven) return;
    throw new StepError(
      'unproven-index',
      `${this.location} has not shown itself to be a package index (${doubt ?? ''}), so it is unknown whether ` +
        `${project} is new; check index.simple in the config. ` +
        `If the index is private, ${LOGIN_FIX}. If it is empty and has no root page, ` +
        `add "confirmed: ${this.location}" under index in the config`,
    );
  }

  private async tryProjects(projects: readonly string[]): Promise<void> {
    for (let from = 0; from < projects.length && !this.isProven; from += PROJECTS_TRIED_AT_ONCE) {
      const some = projects.slice(from, from + PROJECTS_TRIED_AT_ONCE);
      await Promise.all(some.map((project) => takeReading(() => this.listing(project))));
    }
  }

  // An index that lacks a project may send us on to the public one, whose files are not ours.
  private page(url: string, firstBytes?: number): Promise<Page | undefined> {
    const headers = { accept: LISTING_TYPES, 'cache-control': 'max-age=0' };
    return this.withLogin(url, (options) => httpGet(url, { ...options, headers, firstBytes, stayOnServer: true }));
  }

  private hash(url: string): Promise<string> {
    return withTemporaryFolder(async (folder) => {
      const file = path.join(folder, `download${path.extname(new URL(url).pathname)}`);
      await this.download(url, file);
      return hashFile(file);
    });
  }

  private async download(url: string, file: string): Promise<void> {
    const maxBytes = LIMITS.archiveBytes;
    const isThere = await this.withLogin(url, (options) => httpDownload(url, file, { ...options, maxBytes }));
    if (!isThere) throw new StepError('bad-index', `${url} is listed, but cannot be downloaded`);
  }

  private async withLogin<Result>(url: string, read: (options: RequestOptions) => Promise<Result>): Promise<Result> {
    const trust = await this.access.trust();
    if (!isSameOrigin(url, this.location)) return read({ trust, isForeign: true });
    const credentials = this.borrowedLogin ?? (await this.configuredLogin());
    try {
      return await read({ trust, credentials });
    } catch (error) {
      if (!isUnauthorized(error)) throw error;
      // A private index usually takes the upload's credentials for reading too. They go to no other server.
      const login = credentials?.isExplicit ? undefined : await this.access.uploadLogin();
      const isSame = login?.username === credentials?.username && login?.password === credentials?.password;
      if (!login || isSame || !this.mayUse(login)) {
        const check = credentials ? 'check the user and the password for the index. To read with another login, ' : '';
        throw new StepError(error.code, `${error.message}; ${check}${LOGIN_FIX}`);
      }
      this.borrowedLogin = login;
      return this.withLogin(url, read);
    }
  }
}
