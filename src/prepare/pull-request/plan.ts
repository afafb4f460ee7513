import path from 'node:path';
import type { GitHub } from '../../github/github.js';
import { openGitHub } from '../../github/open.js';
import { findPulls, type Pull, type Pulls } from '../../github/pulls.js';
import type { Project } from '../../packages/project.js';
import { Remote } from '../../packages/tags/remote.js';
import { StepError } from '../../support/errors.js';
import type { Finding } from '../../support/findings.js';
import type { Step } from '../../support/steps.js';
import type { Ui } from '../../support/ui.js';
import { count, someOf } from '../../support/words.js';
import type { Prepared, PrepareOptions } from '../prepare.js';
import { attemptAt, type Attempt, type Settled } from './attempt.js';
import { mergeBase, readBranch, sealed, type BranchWork } from './branch.js';
import { findBranches, type Branches } from './destination.js';
import { commitMessageOf, isOurPullRequest, wordsOf, type Coming } from './text.js';
import { Workshop } from './workshop.js';

export interface PullRequestPlan {
  /** Its files, and with --dry-run its diff, are those of the whole pull request. */
  prepared: Prepared;
  /** The number and the address of a new one are filled in when its step has run. */
  pullRequest: { branch: string; base: string; number: number | null; url: string | null };
  steps: Step[];
  /** For when there are no steps. */
  nothingToDo: string;
}

interface Situation extends Branches {
  github: GitHub;
  remote: Remote;
  workshop: Workshop;
  pulls: Pulls;
  work: BranchWork;
  /** Prepares on top of a commit. */
  attempt(commit: string, ...settled: Settled[]): Promise<Attempt>;
}

type Contents = Attempt & { findings: Finding[] };

interface Options extends PrepareOptions {
  /** Builds the coming releases of a checkout, and gives what is wrong with them. */
  inspect(project: Project, coming: readonly Coming[]): Promise<Finding[]>;
}

/** Works on the remote's branches, in a scratch folder: the user's files, HEAD and branches play no part. */
export async function planPullRequest(
  project: Project,
  options: Options,
  scratch: string,
  ui: Ui,
): Promise<PullRequestPlan> {
  const github = await openGitHub(project.config, '--pull-request', 'write the pull requests', ui);
  const remote = await Remote.open(project, undefined, ui);
  const branches = await findBranches(project, remote, options.baseBranch, ui);
  const { base, branch, tip } = branches;
  const pulls = await findPulls(github, branch, base.name);
  const { open, merged, declined } = pulls;
  await project.git.complete(base.commit);
  const workshop = await Workshop.open(project, remote, path.join(scratch, 'work'));
  const work = await readBranch(workshop.git, tip, [base.commit, ...(merged ? [merged.head.sha] : [])]);
  const decided = merged?.merge_commit_sha ? [{ upTo: merged.merge_commit_sha }] : [];
  const attempt = (commit: string, ...settled: Settled[]): Promise<Attempt> => {
    const own = { ...options, baseBranch: base.commit, baseName: base.name };
    return attemptAt(workshop, commit, { options: own, settled: [...decided, ...settled] }, ui);
  };
  const situation: Situation = { ...branches, github, remote, workshop, pulls, work, attempt };
  const pullRequest = { branch, base: base.name, number: open?.number ?? null, url: open?.html_url ?? null };

  const fresh = await attempt(base.commit);
  if (!fresh.hasNews) {
    const waiting = someOf(fresh.coming.map(({ id, next }) => `${id} ${next}`));
    return {
      prepared: { providers: [], bounds: [], files: [] },
      pullRequest,
      steps: planClosing(situation, options, ui),
      nothingToDo: waiting
        ? `${base.name} is ready for the release of ${waiting}`
        : `no package is due on ${base.name}`,
    };
  }

  const { commit, made } = await comingCommit(situation, fresh);
  made.speak();
  const difference = ['diff', '--no-ext-diff', '--no-renames', base.commit, commit];
  const prepared = {
    ...made.prepared,
    files: await workshop.git.records([...difference, '-z', '--name-only']),
    ...(options.dryRun && { diff: await workshop.git.text(difference) }),
  };
  if (!open && declined?.head.sha === commit) {
    const nothingToDo = `${declined.html_url} was closed, and ${base.name} has not changed since; reopen it to release`;
    return { prepared, pullRequest, steps: [], nothingToDo };
  }
  const findings = await options.inspect(await workshop.checkOut(commit), made.coming);
  for (const { file, message } of findings) ui.warn(`${file}: ${message}`);
  const contents = { ...made, findings };
  const steps = [
    ...(commit === tip ? [] : [pushStep(situation, commit, prepared.files)]),
    ...planWords(situation, contents, ({ number, html_url }) => Object.assign(pullRequest, { number, url: html_url })),
  ];
  return { prepared, pullRequest, steps, nothingToDo: 'the pull request is up to date' };
}

/** What the branch should have. Our own commits are made anew; those of people stay, and the base is merged into them. */
async function comingCommit(situation: Situation, fresh: Attempt): Promise<{ commit: string; made: Attempt }> {
  const { workshop, base, branch, tip, work, pulls, remote } = situation;
  const { git } = workshop;
  const { kept, touched, preparedUpTo } = work;
  const isKnown = work.commits.some(({ hasSeal }) => hasSeal) || Object.values(pulls).some(isOurs);
  if (kept !== undefined && !isKnown) {
    const cause = `${branch} on ${remote.name} is not a branch that wavecut made`;
    throw new StepError('foreign-branch', `${cause}; delete it, or set github.pullRequestBranch to another name`);
  }
  const commitOn = async (parent: string, made: Attempt): Promise<{ commit: string; made: Attempt }> => {
    const isSame = made.tree === (await git.text(['rev-parse', `${parent}^{tree}`]));
    const message = sealed(commitMessageOf(made.coming), made.tree);
    return { commit: isSame ? parent : await workshop.commit(made.tree, [parent], message), made };
  };
  const settled = preparedUpTo === undefined ? [] : [{ upTo: preparedUpTo, changelogs: touched }];
  // A branch that is up to date is only added to: made anew, its dates and time stamps would differ every time.
  const isCurrent = tip !== undefined && work.commits.length > 0 && (await git.isAncestor(base.commit, tip));
  if (isCurrent && (kept !== undefined || work.commits[0]?.message === commitMessageOf(fresh.coming))) {
    return commitOn(tip, await situation.attempt(tip, ...settled));
  }
  if (kept === undefined) return commitOn(base.commit, fresh);

  const merge = await mergeBase(workshop, { kept, touched }, base, fresh.tree);
  if ('commit' in merge) return commitOn(merge.commit, await situation.attempt(merge.commit, ...settled));
  const cause = `${base.name} clashes with what was pushed to ${branch}, in ${someOf(merge.clashes)}, so nothing was changed`;
  const fix = `merge ${base.name} into that branch and push it, or delete the branch to start anew; then run this again`;
  throw new StepError('branch-conflict', `${cause}; ${fix}`);
}

function isOurs(pull: Pull | undefined): boolean {
  return pull !== undefined && isOurPullRequest(pull);
}

function pushStep({ remote, workshop, branch, work }: Situation, commit: string, files: string[]): Step {
  const theirs = work.commits.filter(({ isOurs }) => !isOurs).length;
  return {
    action: 'stage',
    description: `Push ${branch} to ${remote.label}${theirs > 0 ? `, keeping ${count(theirs, 'commit')} made there` : ''}`,
    items: files,
    destination: remote.label,
    run: async () => {
      await workshop.handOver(commit);
      await remote.pushBranch(branch, commit);
    },
  };
}

function planWords({ github, pulls, branch, base }: Situation, made: Contents, onOpened: (pull: Pull) => void): Step[] {
  const words = wordsOf(made.coming, made.entries, pulls.open, made.findings);
  if (words.title === pulls.open?.title && words.body === pulls.open.body) return [];
  const findOpen = async (): Promise<Pull | undefined> => (await findPulls(github, branch, base.name)).open;
  const description = pulls.open
    ? `Update ${pulls.open.html_url}`
    : `Open a pull request into ${base.name} of ${github.repository}`;
  return [
    pullStep(github, description, words.title, async () => {
      // Read again: someone may have edited, opened or merged it while we worked or asked.
      const open = await findOpen();
      if (pulls.open && !open) {
        throw new StepError('branch-moved', `${pulls.open.html_url} was closed meanwhile; run the command again`);
      }
      onOpened(
        await (open
          ? github.write<Pull>('PATCH', `pulls/${open.number}`, wordsOf(made.coming, made.entries, open, made.findings))
          : github.write('POST', 'pulls', { ...words, head: branch, base: base.name }, findOpen)),
      );
    }),
  ];
}

/** With nothing to release, a pull request is closed only if all of it is ours, and all packages were looked at. */
function planClosing({ github, pulls: { open }, work }: Situation, options: PrepareOptions, ui: Ui): Step[] {
  if (!open) return [];
  const isPartial = options.selection.names.length > 0 || options.changes !== undefined;
  if (isPartial || work.kept !== undefined || !isOurs(open)) {
    const cause = isPartial ? 'only some packages were looked at' : "it holds someone's work";
    ui.warn(`${open.html_url} stays open, since ${cause}; close it if it is not needed`);
    return [];
  }
  const close = (): Promise<undefined> => github.write('PATCH', `pulls/${open.number}`, { state: 'closed' });
  return [pullStep(github, `Close ${open.html_url}, since nothing is left to prepare`, open.title, close)];
}

function pullStep(github: GitHub, description: string, title: string, run: Step['run']): Step {
  const destination = `the pull requests of ${github.repository} at ${github.api}`;
  return { action: 'draft', description, items: [title], destination, run };
}
