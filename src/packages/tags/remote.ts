import type { Config } from '../../config/schema.js';
import type { Git } from '../../git/git.js';
import { InputError, messageOf, StepError } from '../../support/errors.js';
import { failureText, type RunResult } from '../../support/process.js';
import { PassingFault, withRetries } from '../../support/retry.js';
import type { Ui } from '../../support/ui.js';
import { splitCredentials } from '../../support/urls.js';
import { repositoryOnGithub } from '../links.js';
import type { Project } from '../project.js';
import { Tags, type Tag } from './tags.js';

const PASSING =
  /hung up|connection (reset|refused|timed out|closed)|unexpected disconnect|early EOF|RPC failed|couldn't connect|failed to connect|unable to connect|empty reply|returned error: (5\d\d|429)/i;
const PUSH_SIDE = 'wavecut-push-side';
const REFUSED =
  /\[(remote )?rejected\]|permission denied|authentication failed|does not support|access denied|not allowed|not exported/i;

type Pushed = Pick<Tag, 'name' | 'commit'>;

/** The git remote that holds the tags. Nothing here can force, move or delete one. */
export class Remote {
  /** The commit of each tag and branch, by full ref name. */
  private readonly refs = new Map<string, string>();
  /** What each ref points to directly. */
  private readonly objects = new Map<string, string>();
  private takesAtomicPush = true;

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

  /** A repository with no remote at all has none to ask. */
  static async find(project: Project, chosen: string | undefined, ui: Ui): Promise<Remote | undefined> {
    const hasAny = (await project.git.records(['remote'])).length > 0;
    return hasAny ? Remote.open(project, chosen, ui) : undefined;
  }

  /** A fork takes tags just as well, but nobody would find them there, and it need not have all. */
  isForkOf(repository: string | undefined): boolean {
    const onGithub = repositoryOnGithub(this.url)?.toLowerCase();
    return onGithub !== undefined && repository !== undefined && onGithub !== repository.toLowerCase();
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

  /** The tip of each branch, by name. */
  get branches(): Map<string, string> {
    const heads = [...this.refs].filter(([ref]) => ref.startsWith('refs/heads/'));
    return new Map(heads.map(([ref, tip]) => [ref.slice('refs/heads/'.length), tip]));
  }

  /** The one that its HEAD names. A bare repository's may name none, and then only custom tells. */
  async defaultBranch(): Promise<string | undefined> {
    const head = await withRetries(() =>
      this.talk(['ls-remote', '--symref', '--', this.source, 'HEAD'], 'could not be read'),
    );
    const named = /^ref: refs\/heads\/(.+)\tHEAD$/m.exec(head.stdout.toString())?.[1];
    const names = [...this.branches.keys()];
    return names.length === 1 ? names[0] : [named, 'main', 'master'].find((name) => names.includes(name ?? ''));
  }

  /** Gives a branch's tip, which it fetches if need be. It makes no ref. */
  async peekAtBranch(name: string): Promise<string | undefined> {
    const tip = this.branches.get(name);
    if (tip !== undefined && !(await this.git.findCommit(tip))) await this.fetch([`refs/heads/${name}`]);
    return tip;
  }

  /** This clone's tags and those that it lacks, of which only the name and the commit are known. */
  namesBeside(config: Config, tags: Tags): Tags {
    const absent = this.tagNames.filter((name) => !tags.get(name));
    const named = absent.map((name) => ({ name, commit: this.commitOfTag(name) ?? '', object: '', date: new Date() }));
    return new Tags(config, [...tags.all, ...named]);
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

  async fetchTags(names: readonly string[]): Promise<void> {
    await this.fetch(names.map(refspecOf));
  }

  /** Fetches what some tags point to, and makes no ref. */
  async peekAtTags(names: readonly string[]): Promise<Tag[]> {
    await this.fetch(names.map((name) => `refs/tags/${name}`));
    const tags = names.map((name) => ({
      name,
      commit: this.commitOfTag(name) ?? '',
      object: this.objects.get(`refs/tags/${name}`) ?? '',
    }));
    const objects = await this.git.readObjects(tags.map(({ object }) => object));
    return tags.map((tag, at) => {
      const seconds = /^(?:tagger|committer) .* (\d+) [+-]\d+$/m.exec(objects[at]?.content.toString() ?? '')?.[1];
      return { ...tag, date: new Date(Number(seconds ?? 0) * 1000) };
    });
  }

  /** Finds out whether this user may push, and how. What a hook will say, only a real push shows. */
  async rehearsePush({ name, commit }: Pushed): Promise<void> {
    const rehearse = (): Promise<RunResult> =>
      withRetries(() =>
        this.push(
          ['--dry-run', '--no-verify'],
          [`${commit}:refs/tags/${name}`],
          'will not take your tags; get access, or pass --remote',
        ),
      );
    await rehearse().catch((error: unknown) => {
      if (!messageOf(error).includes('does not support --atomic')) throw error;
      this.takesAtomicPush = false;
      return rehearse();
    });
  }

  /** All the tags arrive, or none. Where the remote cannot promise that, the last one follows only once all others are there. */
  async pushTags(tags: readonly Pushed[]): Promise<void> {
    for (const batch of this.takesAtomicPush || tags.length === 1 ? [tags] : [tags.slice(0, -1), tags.slice(-1)]) {
      const push = async (): Promise<void> => {
        try {
          await this.push(
            [],
            batch.map(({ name }) => refspecOf(name)),
            'did not take the tags',
          );
          for (const { name, commit } of batch) this.refs.set(`refs/tags/${name}`, commit);
        } catch (error) {
          // The connection may have dropped after the remote took them.
          await this.refresh().catch(() => undefined);
          if (!batch.every(({ name, commit }) => this.commitOfTag(name) === commit)) throw error;
        }
      };
      await withRetries(push, (fault) => this.ui.warn(`${fault.message}\nTrying again`));
    }
  }

  /** Moves a branch only from where this run saw it, so that nobody's push is overwritten unseen. */
  async pushBranch(name: string, commit: string): Promise<void> {
    const ref = `refs/heads/${name}`;
    const seen = this.refs.get(ref);
    this.takesAtomicPush = false;
    await withRetries(async () => {
      try {
        await this.push([`--force-with-lease=${ref}:${seen ?? ''}`], [`${commit}:${ref}`], `did not take ${name}`);
      } catch (error) {
        await this.refresh().catch(() => undefined);
        if (this.refs.get(ref) === commit) return;
        if (this.refs.get(ref) === seen) throw error;
        const message = `someone pushed to ${name} meanwhile, and that push stays; run the command again`;
        throw new StepError('branch-moved', message);
      }
    });
  }

  private push(options: readonly string[], refspecs: readonly string[], failure: string): Promise<RunResult> {
    const always = [...(this.takesAtomicPush ? ['--atomic'] : []), '--no-follow-tags', '--recurse-submodules=no'];
    return this.talk(['push', ...options, ...always, '--', this.name, ...refspecs], failure);
  }

  private async fetch(refspecs: readonly string[]): Promise<void> {
    const quiet = ['--quiet', '--no-tags', '--no-prune', '--no-recurse-submodules', '--no-write-fetch-head'];
    const options = [...quiet, '--no-auto-gc', '--refmap=', '--stdin'];
    const input = refspecs.map((refspec) => `${refspec}\n`).join('');
    await withRetries(() => this.talk(['fetch', ...options, '--', this.source], 'could not be read', input));
  }

  /** Reads its branches and tags again. */
  async refresh(): Promise<void> {
    const listing = await withRetries(() =>
      this.talk(['ls-remote', '--heads', '--tags', '--', this.source], 'could not be read'),
    );
    this.refs.clear();
    this.objects.clear();
    // The peeled line of an annotated tag follows its own, and so wins.
    for (const [, commit = '', ref = ''] of listing.stdout.toString().matchAll(/^(\w+)\t(.+?)(?:\^\{\})?$/gm)) {
      this.refs.set(ref, commit);
      if (!this.objects.has(ref)) this.objects.set(ref, commit);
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
