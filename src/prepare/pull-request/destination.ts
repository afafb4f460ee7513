import type { Project } from '../../packages/project.js';
import type { Remote } from '../../packages/tags/remote.js';
import { InputError } from '../../support/errors.js';
import type { Ui } from '../../support/ui.js';

export interface Branches {
  /** What the pull request goes into, as the remote has it. */
  base: { name: string; commit: string };
  branch: string;
  /** Of that branch, if the remote has it. */
  tip?: string;
}

/** The base is the one that is named, or else the branch that is checked out, or else the remote's main one. */
export async function findBranches(
  { git, config }: Project,
  remote: Remote,
  named: string | undefined,
  ui: Ui,
): Promise<Branches> {
  const { repository = '', pullRequestBranch } = config.github;
  if (remote.isForkOf(repository)) {
    throw new InputError('no-remote', `${remote.label} is not ${repository}; set git.remote or github.repository`);
  }
  const branchFor = (base: string): string => pullRequestBranch.replaceAll('{base}', base);
  const current = (await git.text(['branch', '--show-current'])) || undefined;
  // Whoever has just reworded an entry is still on the release branch.
  const bases = [...remote.branches.keys()].filter((one) => one !== current && branchFor(one) === current);
  const own = current !== undefined && branchFor(current) === current ? undefined : (bases[0] ?? current);
  const name = named ?? own ?? (await remote.defaultBranch());
  const commit = name === undefined ? undefined : await remote.peekAtBranch(name);
  if (name === undefined || commit === undefined) {
    const cause = name === undefined ? 'names no main branch' : `has no branch ${name}`;
    throw new InputError('unknown-ref', `${remote.label} ${cause}; name the one to release from with --base-branch`);
  }
  const branch = branchFor(name);
  if (branch === name || !(await git.attempt(['check-ref-format', `refs/heads/${branch}`])).ok) {
    const cause = `github.pullRequestBranch in the config gives ${branch}, which cannot be merged into ${name}`;
    throw new InputError('invalid-value', `${cause}; choose another name`);
  }
  if (name === current && !(await git.isAncestor('HEAD', commit))) {
    ui.warn(`${name} has commits that ${remote.name} lacks, and the pull request leaves them out; push them first`);
  }
  return { base: { name, commit }, branch, tip: await remote.peekAtBranch(branch) };
}
