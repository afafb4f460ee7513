import { existsSync, lstatSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { CONFIG_NAMES } from '../config/find.js';
import type { Config } from '../config/schema.js';
import { loadPackages } from '../packages/load.js';
import type { Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import { isDirect } from '../packages/units.js';
import { InputError } from '../support/errors.js';
import { isFolder } from '../support/files.js';
import { shellLine } from '../support/process.js';
import { renderTemplate } from '../support/templates.js';
import { someOf } from '../support/words.js';
import { ownCopy } from './own-copy.js';

const FOLDER = '.github/workflows';
const COPY = '.github/wavecut';
const RELEASE = 'wavecut-release.yml';
const ENVIRONMENT = 'release';
const PUBLISHES = /gh-action-pypi-publish|twine upload|\b(uv|poetry|pdm|hatch|flit) publish|wavecut release/;

export interface Workflows {
  /** New files, by their path from the repository's root. */
  files: Map<string, () => Promise<string | Buffer>>;
  /** Files of these names that are there with other content. */
  kept: string[];
  /** What only a person can do, or should know before pushing. */
  notes: string[];
}

export async function planWorkflows(project: Project, configFile: string): Promise<Workflows> {
  const { config, root } = project;
  const packages = await loadPackages(project);
  // With no file that states a coming version, there is nothing to merge, and every push would release.
  const unstated = packages.filter(
    ({ versionSource, paths }) => versionSource.isTag && !existsSync(path.join(root, paths.changelog)),
  );
  const hasSubmodules = (await project.workTree.readText('.gitmodules')) !== undefined;
  const setup = (isPinned: boolean, usesRemote: boolean): string =>
    renderTemplate('ci/setup', {
      isPinned,
      usesRemote,
      hasSubmodules,
      copy: COPY,
      remote: remoteWord(config.git.remote, configFile),
    }).trimEnd();
  const shared = {
    branch: JSON.stringify(await mainBranch(project)),
    flags: configFlag(root, configFile),
    environment: ENVIRONMENT,
    isOwnServer: isOwnServer(config),
    runner: isOwnServer(config) ? 'self-hosted' : 'ubuntu-24.04',
    indexLogin: renderTemplate('ci/index-login', {}).trimEnd(),
    releasesOnPush: unstated.length === 0,
    setup: { onBranch: setup(false, true), onCommit: setup(true, true), readOnly: setup(false, false) },
  };
  const prepareJob = (follows: string | null): string =>
    renderTemplate('ci/prepare-job', { ...shared, follows }).trimEnd();
  const values = { ...shared, prepareJob: { alone: prepareJob(null), afterPublishing: prepareJob('publish') } };

  const plan: Workflows = { files: new Map(), kept: [], notes: [] };
  const isThere = (file: string): boolean => lstatSync(path.join(root, file), { throwIfNoEntry: false }) !== undefined;
  for (const name of [...(isDirect(config) ? ['wavecut-prepare.yml', RELEASE] : []), 'wavecut-reproduce.yml']) {
    const [file, text] = [`${FOLDER}/${name}`, renderTemplate(`ci/${name}`, values)];
    if (!isThere(file)) plan.files.set(file, () => Promise.resolve(text));
    else if (textOf(path.join(root, file)) !== text) plan.kept.push(file);
  }
  const copy = [...ownCopy()].map(([name, make]) => [`${COPY}/${name}`, make] as const);
  if (!copy.some(([file]) => isThere(file))) for (const [file, make] of copy) plan.files.set(file, make);

  if (isDirect(config)) plan.notes.push(...releaseNotes(project, unstated));
  else plan.notes.push('Waves are voted on here, so no workflow prepares or releases');
  if ((await project.git.attempt(['check-ignore', ...copy.map(([file]) => file)])).ok) {
    plan.notes.push(`git ignores files in ${COPY}, which the workflows install; add them with git add --force`);
  }
  if (isOwnServer(config)) {
    plan.notes.push(
      'The jobs run on self-hosted runners. Use ephemeral ones, so that build code cannot reach a later job',
    );
  }
  if (typeof config.index === 'object' && config.index.simple !== undefined) {
    plan.notes.push(
      'If the index needs a login to read, add a read-only one as the secrets WAVECUT_INDEX_USERNAME and WAVECUT_INDEX_PASSWORD',
    );
  }
  if (packages.some(({ dir }) => dir === '.')) {
    plan.notes.push(`If the sdist of the package at the root takes every tracked file, exclude ${COPY} from it`);
  }
  return plan;
}

function releaseNotes({ config, root }: Project, unstated: readonly Package[]): string[] {
  const folder = path.join(root, FOLDER);
  const rivals = (isFolder(folder) ? readdirSync(folder) : []).filter(
    (name) => /\.ya?ml$/.test(name) && name !== RELEASE && PUBLISHES.test(textOf(path.join(folder, name))),
  );
  return [
    typeof config.index !== 'object' &&
      'Set index in the config to a server, as in "index: {repository: pypi}": a folder on a runner is lost with it',
    config.github.repository === undefined && 'Set github.repository in the config, for the pull request',
    `On the index, give each project a trusted publisher: workflow ${RELEASE}, environment ${ENVIRONMENT}`,
    `On GitHub, let Actions create pull requests, and limit the environment "${ENVIRONMENT}" to your main branch`,
    rivals.length > 0 && `Take the upload out of ${someOf(rivals)}, or two workflows will publish`,
    unstated.length > 0
      ? `Start ${RELEASE} by hand: with no changelog, every push would release ${someOf(unstated.map(({ id }) => id))}`
      : 'From now on, a push releases what is due, which with no tags is everything; see wavecut release --dry-run',
  ].filter((note) => note !== false);
}

async function mainBranch({ git, config }: Project): Promise<string> {
  if (config.git.mainBranch !== undefined) return config.git.mainBranch;
  const prefix = `refs/remotes/${config.git.remote}/`;
  const named = (await git.attempt(['symbolic-ref', '--quiet', `${prefix}HEAD`])).stdout.toString().trim();
  if (named.startsWith(prefix)) return named.slice(prefix.length);
  for (const name of ['main', 'master']) {
    if ((await git.findCommit(prefix + name)) ?? (await git.findCommit(`refs/heads/${name}`))) return name;
  }
  const current = await git.text(['branch', '--show-current']);
  if (current !== '') return current;
  throw new InputError('no-branch', 'the main branch is not known; check it out, and run init again');
}

/** GitHub Enterprise Server has no hosted runners, and runs only version 3 of the artifact actions. */
function isOwnServer({ github }: Config): boolean {
  return !/(^|\.)(github|ghe)\.com$/.test(new URL(github.url).hostname);
}

/** GitHub reads the YAML and expands expressions before the shell sees any quotes. */
function remoteWord(remote: string, configFile: string): string {
  if (!/\$\{\{|[\p{Cc}\u2028\u2029]/u.test(remote)) return shellLine([remote]);
  const cause = `git.remote is ${JSON.stringify(remote)}, which a workflow would not read as plain text`;
  throw new InputError(
    'usage',
    `${configFile}: ${cause}. Rename the remote with git remote rename, and set git.remote.`,
  );
}

function configFlag(root: string, configFile: string): string {
  const file = path.relative(root, configFile);
  if (CONFIG_NAMES.includes(file)) return '';
  if (/^(?!\.\.\/)[\w./-]+$/.test(file)) return ` --config=${file}`;
  throw new InputError(
    'usage',
    `a workflow cannot name ${configFile}; move it into the repository, under a plain name`,
  );
}

function textOf(file: string): string {
  return existsSync(file) && !isFolder(file) ? readFileSync(file, 'utf8').replaceAll('\r\n', '\n') : '';
}
