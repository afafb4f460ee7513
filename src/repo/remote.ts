import type { Git } from './git.js';
import type { Project } from './project.js';
import { InputError, StepError } from '../support/errors.js';
import { failureText, type RunResult } from '../support/process.js';
import { PassingFault, withRetries } from '../support/retry.js';
import type { Ui } from '../support/ui.js';
import { splitCredentials } from '../support/urls.js';

const PASSING =
  /hung up|connection (reset|refused|timed out|closed)|unexpected disconnect|early EOF|RPC failed|couldn't connect|failed to connect|unable to connect|empty reply|returned error: (5\d\d|429)/i;
const PUSH_SIDE = 'wavecut-push-side';
const REFUSED = /\[(remote )?rejected\]|permission denied|authentication failed/i;

/** The git remote that holds the tags. Nothing here can force, move or delete one. */
export class Remote {
  /** The commit of each tag and branch, by full ref name. */
  private refs = new Map<string, string>();

  private constructor(
    private readonly git: Git,
    readonly name: string,
    /** Fit to be shown. */
    readonly url: string,
    /** Where pushes go, when that is not where the remote is fetched from. We read what we push to. */
    private readonly pushUrl: string | undefined,
    private readonly ui: Ui,
  ) {}

  static async open({ git, config }: Project, chosen: string | undefined, ui: Ui): Promise<Remote> {
    const name = chosen ?? config.git.remote;
    const known = await git.records(['remote']);
    if (!known.includes(name)) {
      const fix =
        known.length > 0
          ? `pass --remote with one of ${known.join(', ')}, or set git.remote`
          : 'add one with git remote add';
      throw new InputError('no-remote', `there is no git remote "${name}"; ${fix}`);
    }
    const [fetchUrl, pushUrl] = [
      await git.text(['remote', 'get-url', name]),
      await git.text(['remote', 'get-url', '--push', name]),
    ];
    const remote = new Remote(git, name, splitCredentials(pushUrl).url, pushUrl === fetchUrl ? undefined : pushUrl, ui);
    await remote.refresh();
    return remote;
  }

  get label(): string {
    return `${this.name} (${this.url})`;
  }

  private get source(): string {
    return this.pushUrl === undefined ? this.name : PUSH_SIDE;
  }

  commitOfTag(tag: string): string | undefined {
    return this.refs.get(`refs/tags/${tag}`);
  }

  get tagNames(): string[] {
    return [...this.refs.keys()].flatMap((ref) => (ref.startsWith('refs/tags/') ? ref.slice('refs/tags/'.length) : []));
  }

  /** Whether a branch or tag there has the commit, as far as this clone can tell. */
  async contains(commit: string): Promise<boolean> {
    const tips = [...this.refs];
    const lookups = await this.git.records(['cat-file', '--batch-check'], {
      input: tips.map(([, tip]) => `${tip}\n`).join(''),
    });
    // A branch that has moved on is known to us only as it was last fetched.
    const known = tips.map(([ref, tip], at) =>
      lookups[at]?.endsWith(' missing') ? ref.replace(/^refs\/heads\//, `refs/remotes/${this.name}/`) : tip,
    );
    const input = known.map((tip) => `^${tip}\n`).join('');
    return (await this.git.text(['rev-list', '-1', '--ignore-missing', '--stdin', commit], { input })) === '';
  }

  async fetchTags(tags: readonly string[]): Promise<void> {
    const options = [
      '--quiet',
      '--no-tags',
      '--no-prune',
      '--no-recurse-submodules',
      '--no-write-fetch-head',
      '--stdin',
    ];
    const input = tags.map((tag) => `${refspecOf(tag)}\n`).join('');
    await withRetries(() => this.talk(['fetch', ...options, '--', this.source], 'could not be read', input));
  }

  /** All the tags arrive, or none. */
  async pushTags(tags: readonly { name: string; commit: string }[]): Promise<void> {
    const options = ['--atomic', '--no-follow-tags', '--recurse-submodules=no'];
    const push = async (): Promise<void> => {
      try {
        await this.talk(
          ['push', ...options, '--', this.name, ...tags.map(({ name }) => refspecOf(name))],
          'did not take the tags',
        );
      } catch (error) {
        // The connection may have dropped after the remote took them.
        await this.refresh().catch(() => undefined);
        if (!tags.every(({ name, commit }) => this.commitOfTag(name) === commit)) throw error;
      }
    };
    await withRetries(push, (fault) => this.ui.warn(`${fault.message}\nTrying again`));
  }

  private async refresh(): Promise<void> {
    const listing = await withRetries(() =>
      this.talk(['ls-remote', '--heads', '--tags', '--', this.source], 'could not be read'),
    );
    this.refs = new Map();
    // The peeled line of an annotated tag follows its own, and so wins.
    for (const [, commit = '', ref = ''] of listing.stdout.toString().matchAll(/^(\w+)\t(.+?)(?:\^\{\})?$/gm)) {
      this.refs.set(ref, commit);
    }
  }

  private async talk(args: readonly string[], failure: string, input?: string): Promise<RunResult> {
    // Through the environment, since the address may hold a password.
    const pushSide = this.pushUrl === undefined ? [] : [`--config-env=remote.${PUSH_SIDE}.url=WAVECUT_PUSH_URL`];
    const env = { WAVECUT_PUSH_URL: this.pushUrl, ...(!this.ui.interactive && { GIT_TERMINAL_PROMPT: '0' }) };
    const result = await this.git.attempt([...pushSide, ...args], { input, env });
    if (result.ok) return result;
    const message = `${this.label} ${failure}:\n${failureText(result)}`;
    const mayPass = PASSING.test(result.stderr) && !REFUSED.test(result.stderr);
    throw mayPass ? new PassingFault('git-failed', message) : new StepError('git-failed', message);
  }
}

function refspecOf(tag: string): string {
  return `refs/tags/${tag}:refs/tags/${tag}`;
}
