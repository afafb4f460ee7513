import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { remembered } from '../support/collections.js';
import { InputError, StepError } from '../support/errors.js';
import { writeAtomically } from '../support/files.js';
import { attemptQuickly } from '../support/launcher.js';
import { attempt, failureText, outputOf, start, type RunOptions, type RunResult } from '../support/process.js';

// A user's settings must not change what we parse, and reading must not write to the index.
const SETTINGS = ['core.quotePath=false', 'log.showSignature=false', 'color.ui=never', 'i18n.logOutputEncoding=UTF-8'];
export const GIT_ENVIRONMENT = { GIT_OPTIONAL_LOCKS: '0', GIT_NO_REPLACE_OBJECTS: '1', LC_ALL: 'C' };

// These run no hook and talk to no remote, so a shell can start them.
const QUICK =
  /^(branch|cat-file|check-(ignore|ref-format)|config|diff(-tree)?|for-each-ref|grep|log|ls-(files|tree)|merge-base|mktag|remote|rev-(list|parse)|status|symbolic-ref|var|write-tree)$/;
const REMOTE = /^(fetch|ls-remote|push)$/;

// The first with --config-env.
const LEAST_VERSION = '2.31';

export class Git {
  private readonly completed = new Map<string, Promise<void>>();

  constructor(
    readonly root: string,
    /** What any process needs that reads this repository. */
    readonly environment: NodeJS.ProcessEnv = GIT_ENVIRONMENT,
  ) {}

  /** The repository around a folder, if there is one. */
  static async find(folder: string): Promise<Git | undefined> {
    if (!existsSync(folder)) return undefined;
    const [result] = await Promise.all([
      attemptQuickly('git', ['-C', folder, 'rev-parse', '--show-toplevel'], { env: GIT_ENVIRONMENT }),
      checkVersion(),
    ]);
    if (result.ok) return new Git(result.stdout.toString().replace(/\n$/, ''));
    if (result.stderr.includes('dubious ownership')) throw new InputError('not-a-repository', result.stderr.trim());
    return undefined;
  }

  async bytes(args: readonly string[], options: RunOptions = {}): Promise<Buffer> {
    return outputOf('git', await this.attempt(args, options));
  }

  /** The output, less its last line end. */
  async text(args: readonly string[], options: RunOptions = {}): Promise<string> {
    return (await this.bytes(args, options)).toString().replace(/\n$/, '');
  }

  /** The output's lines, or its NUL-ended records when the arguments have `-z`. */
  async records(args: readonly string[], options: RunOptions = {}): Promise<string[]> {
    const output = (await this.bytes(args, options)).toString();
    return output.split(args.includes('-z') ? '\0' : '\n').filter(Boolean);
  }

  async attempt(args: readonly string[], options: RunOptions = {}): Promise<RunResult> {
    const verb = args.find((word, at) => !word.startsWith('-') && args[at - 1] !== '-c') ?? '';
    const [words, settings] = this.invocation(args, { mayAsk: REMOTE.test(verb), ...options });
    return (QUICK.test(verb) ? attemptQuickly : attempt)('git', words, settings);
  }

  /** For output that is too long to hold. */
  start(args: readonly string[]): ChildProcessWithoutNullStreams {
    return start('git', ...this.invocation(args, {}));
  }

  async findCommit(ref: string): Promise<string | undefined> {
    const result = await this.attempt(['rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{commit}`]);
    return result.ok ? result.stdout.toString().trim() : undefined;
  }

  async commitOf(ref: string): Promise<string> {
    const commit = await this.findCommit(ref);
    if (commit) return commit;
    const fix = ref === 'HEAD' ? 'commit something first' : 'check the name, or run git fetch --tags';
    throw new InputError('unknown-ref', `${ref} names no commit in ${this.root}; ${fix}`);
  }

  async isAncestor(older: string, newer: string): Promise<boolean> {
    return (await this.attempt(['merge-base', '--is-ancestor', older, newer])).ok;
  }

  async isShallow(): Promise<boolean> {
    return (await this.text(['rev-parse', '--is-shallow-repository'])) === 'true';
  }

  /** Files under some folders that differ from HEAD, untracked ones too. */
  async uncommittedFiles(folders: readonly string[]): Promise<string[]> {
    const args = ['--literal-pathspecs', 'status', '--porcelain', '-z', '--no-renames', '-uall', '--', ...folders];
    return (await this.records(args)).map((record) => record.slice(3));
  }

  /** The same repository, except that new objects go to a folder of their own, and so leave no trace. */
  async withObjectsIn(folder: string): Promise<Git> {
    const own = path.resolve(this.root, await this.text(['rev-parse', '--git-path', 'objects']));
    writeAtomically(path.join(folder, 'info/alternates'), `${own}\n`);
    return new Git(this.root, { ...this.environment, GIT_OBJECT_DIRECTORY: folder });
  }

  /** A partial clone gets a commit's files in one request. Left to itself, git would ask for them one by one. */
  complete(commit: string): Promise<void> {
    return remembered(this.completed, commit, async () => {
      const promisors = await this.attempt([
        'config',
        '--get-regexp',
        '^(remote\\..*\\.promisor|extensions\\.partialclone)$',
      ]);
      const [, marked, named] =
        /^remote\.(.*)\.promisor true|^extensions\.partialclone (.*)/m.exec(promisors.stdout.toString()) ?? [];
      const remote = marked ?? named;
      if (remote === undefined) return;
      const objects = await this.records(['rev-list', '--objects', '--missing=print', '--no-walk', commit]);
      const input = objects.flatMap((line) => (line.startsWith('?') ? `${line.slice(1)}\n` : [])).join('');
      if (input === '') return;
      const options = ['--quiet', '--no-tags', '--no-write-fetch-head', '--recurse-submodules=no', '--stdin'];
      const fetch = [
        '-c',
        'fetch.negotiationAlgorithm=noop',
        'fetch',
        ...options,
        '--filter=blob:limit=1000g',
        '--',
        remote,
      ];
      const result = await this.attempt(fetch, { input });
      if (!result.ok) throw this.lacksObjects(result);
    });
  }

  /** Reads files named as `git cat-file` takes them. A missing one, or a folder, is `undefined`. */
  async readBlobs(names: readonly string[]): Promise<(Buffer | undefined)[]> {
    return (await this.readObjects(names)).map((object) => (object?.type === 'blob' ? object.content : undefined));
  }

  async readObjects(names: readonly string[]): Promise<({ type: string; content: Buffer } | undefined)[]> {
    if (names.length === 0) return [];
    const result = await this.attempt(['cat-file', '--batch'], { input: names.map((name) => `${name}\n`).join('') });
    // git says "missing" of a file that it failed to fetch or to unpack, too.
    if (!result.ok || /^(fatal|error):/m.test(result.stderr)) throw this.lacksObjects(result);
    const output = result.stdout;
    let offset = 0;
    return names.map(() => {
      const headerEnd = output.indexOf('\n', offset);
      const [, type, size] = /^[0-9a-f]+ (\w+) (\d+)$/.exec(output.toString('utf8', offset, headerEnd)) ?? [];
      offset = headerEnd + 1;
      if (type === undefined) return undefined;
      const content = output.subarray(offset, offset + Number(size));
      offset += content.length + 1;
      return { type, content };
    });
  }

  private lacksObjects(result: RunResult): StepError {
    const cause = 'lacks files of a commit: it is a partial clone whose remote is out of reach, or it is damaged';
    return new StepError('incomplete-clone', `${this.root} ${cause}; use a full clone\n${failureText(result)}`);
  }

  private invocation(args: readonly string[], options: RunOptions): [string[], RunOptions] {
    const settings = SETTINGS.flatMap((setting) => ['-c', setting]);
    return [['-C', this.root, ...settings, ...args], { ...options, env: { ...this.environment, ...options.env } }];
  }
}

async function checkVersion(): Promise<void> {
  const output = outputOf('git', await attemptQuickly('git', ['version'], { env: GIT_ENVIRONMENT }));
  const version = /\d+\.\d+/.exec(output.toString())?.[0];
  if (version === undefined || version.localeCompare(LEAST_VERSION, 'en', { numeric: true }) >= 0) return;
  throw new StepError('tool-missing', `git is version ${version}; install git ${LEAST_VERSION} or later`);
}
