import { copyFileSync, existsSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import { Git, GIT_ENVIRONMENT } from '../../git/git.js';
import { WorkTree } from '../../git/tree.js';
import type { Project } from '../../packages/project.js';
import type { Remote } from '../../packages/tags/remote.js';
import { Tags } from '../../packages/tags/tags.js';
import { writeAtomically } from '../../support/files.js';
import { changesFileIn } from '../places.js';

const ACTIONS_BOT = { name: 'github-actions[bot]', email: '41898282+github-actions[bot]@users.noreply.github.com' };
// A forge credits a commit to whoever owns its address, and nobody can own one under .invalid.
const NOBODY = { name: 'wavecut', email: 'wavecut@wavecut.invalid' };

/** A repository in a scratch folder, with the user's objects and settings and the remote's tags. Theirs is not written to. */
export class Workshop {
  private constructor(
    private readonly origin: Project,
    readonly git: Git,
  ) {}

  static async open(project: Project, remote: Remote, folder: string): Promise<Workshop> {
    const own = async (name: string): Promise<string> =>
      path.resolve(project.root, await project.git.text(['rev-parse', '--git-path', name]));
    mkdirSync(folder, { recursive: true });
    const git = new Git(folder, { ...GIT_ENVIRONMENT, GIT_LFS_SKIP_SMUDGE: '1', ...(await identityOf(project.git)) });
    const format = await project.git.text(['rev-parse', '--show-object-format']);
    await git.bytes(['init', '--quiet', '--template=', `--object-format=${format}`]);
    writeAtomically(path.join(folder, '.git/objects/info/alternates'), `${await own('objects')}\n`);
    if (await project.git.isShallow()) copyFileSync(await own('shallow'), path.join(folder, '.git/shallow'));
    const included = `[include]\npath = ${JSON.stringify(await own('config'))}\n`;
    const overrides = '[core]\nbare = false\nhooksPath = /dev/null\nsparseCheckout = false\nfsmonitor = false\n';
    writeAtomically(path.join(folder, '.git/included'), `${included}${overrides}[gc]\nauto = 0\n`);
    await git.bytes(['config', 'include.path', 'included']);

    // What is released is what the remote says, however old this clone's tags are.
    const local = await Tags.read(project);
    const shared = local.all.filter(({ name, commit }) => remote.commitOfTag(name) === commit);
    const names = new Set(shared.map(({ name }) => name));
    const absent = remote.tagNames.filter((name) => !names.has(name));
    const tags = [...shared, ...(absent.length > 0 ? await remote.peekAtTags(absent) : [])];
    const input = tags.map(({ name, object }) => `create refs/tags/${name} ${object}\n`).join('');
    await git.bytes(['update-ref', '--stdin'], { input });
    return new Workshop(project, git);
  }

  /** The project as that commit has it, with the user's config and, unless one is committed, their changes file. */
  async checkOut(commit: string): Promise<Project> {
    const { git, origin } = this;
    await git.bytes(['checkout', '--quiet', '--force', '--no-recurse-submodules', '--detach', commit]);
    await git.bytes(['clean', '-qfdx']);
    const name = changesFileIn(origin.root);
    const [theirs, ours] = [path.join(origin.root, name), path.join(git.root, changesFileIn(git.root))];
    if (existsSync(theirs) && !existsSync(ours)) copyFileSync(theirs, path.join(git.root, name));
    return { ...origin, root: git.root, git, workTree: new WorkTree(git) };
  }

  /** The tree of what is checked out, with these files as they are now. */
  async treeWith(files: readonly string[]): Promise<string> {
    const input = files.map((file) => `${file}\0`).join('');
    await this.git.bytes(['update-index', '--add', '--remove', '-z', '--stdin'], { input });
    return this.git.text(['write-tree']);
  }

  async commit(tree: string, parents: readonly string[], message: string): Promise<string> {
    const signs = (await this.git.attempt(['config', '--type=bool', 'commit.gpgSign'])).stdout.toString() === 'true\n';
    const options = [...parents.flatMap((parent) => ['-p', parent]), ...(signs ? ['-S'] : [])];
    return this.git.text(['commit-tree', ...options, tree], { input: message });
  }

  /** Copies a commit's objects to the user's repository, which has the way to the remote. It makes no ref there. */
  async handOver(commit: string): Promise<void> {
    await this.git.bytes(['update-ref', 'refs/heads/made', commit]);
    const quiet = ['--quiet', '--no-tags', '--no-recurse-submodules', '--no-write-fetch-head', '--no-auto-gc'];
    await this.origin.git.bytes(['fetch', ...quiet, '--', this.git.root, 'refs/heads/made']);
  }
}

/** The user's, which may depend on where their repository is. A CI job often has none. */
async function identityOf(git: Git): Promise<NodeJS.ProcessEnv> {
  const environment: NodeJS.ProcessEnv = {};
  const fallback = process.env.GITHUB_ACTIONS ? ACTIONS_BOT : NOBODY;
  for (const role of ['AUTHOR', 'COMMITTER']) {
    const known = await git.attempt(['-c', 'user.useConfigOnly=true', 'var', `GIT_${role}_IDENT`]);
    const [, name = fallback.name, email = fallback.email] = /^(.+) <(.*)>/.exec(known.stdout.toString()) ?? [];
    Object.assign(environment, { [`GIT_${role}_NAME`]: name, [`GIT_${role}_EMAIL`]: email });
  }
  return environment;
}
