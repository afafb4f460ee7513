import { shellLine } from '../../support/process.js';
import { count, someOf } from '../../support/words.js';
import { error, FOLDER_FLOWS, idsOf, warning, type Rule } from './rule.js';

export const COMMIT_COMMAND = 'git add --all && git commit';

export const isComplete: Rule = {
  title: 'the clone has all history and tags',
  check: 'clone',
  except: {
    flows: ['voted', 'stage', 'upload'],
    because: "these choose no version, and a wave's tags are fetched first",
  },
  judge: ({ facts: { clone, remote } }) => {
    const unshallow = 'git fetch --unshallow --tags';
    const found = clone.isShallow
      ? [error(clone.root, `is a shallow clone; run ${unshallow}`, { next: unshallow })]
      : [];
    if (!remote || remote.unfetched.length === 0) return found;
    const { name, unfetched, tagCount } = remote;
    const cause = clone.hasTags
      ? `lacks ${count(unfetched.length, 'tag')} of ${name} (${someOf(unfetched, 3)})`
      : `is a clone with no tags, but ${name} has ${tagCount}`;
    const next = shellLine(['git', 'fetch', '--tags', name]);
    return [...found, error(clone.root, `${cause}; run ${next}`, { next })];
  },
};

export const commitIsPushed: Rule = {
  title: 'the commit is on the remote',
  check: 'commit',
  sparesTrials: true,
  except: { flows: ['voted', ...FOLDER_FLOWS], because: 'these tag the commit of a candidate, which need not be HEAD' },
  judge: ({ facts: { commit, remote } }) =>
    !remote || remote.hasCommit ? [] : [error(commit, explainUnpushed(remote.label))],
};

export function explainUnpushed(remote: string): string {
  return `is on no branch of ${remote}; push it, or fetch if it is there already`;
}

export const remoteIsUpstream: Rule = {
  title: 'the remote is no fork',
  check: 'remote',
  sparesTrials: true,
  except: { flows: ['stage', 'upload'], because: 'these push nothing' },
  judge: ({ facts: { remote } }) =>
    remote?.forkOf === undefined ? [] : [error(remote.label, explainFork(remote.forkOf))],
};

export function explainFork(repository: string): string {
  return `is not ${repository}; pass --remote, or set git.remote or github.repository`;
}

export const bumpIsCommitted: Rule = {
  title: 'a version bump is committed',
  check: 'uncommitted',
  judge: ({ facts, staying }) => {
    const ids = idsOf(facts.packages.filter((pkg) => pkg.isBumpUncommitted && !staying.includes(pkg)));
    const message = `The version bump is not committed for ${someOf(ids)}; commit it and push it, then run this again`;
    return ids.length > 0 ? [error('HEAD', message, { next: COMMIT_COMMAND })] : [];
  },
};

export const changesAreCommitted: Rule = {
  title: 'uncommitted changes are named',
  check: 'commit',
  judge: ({ facts: { clone } }) => {
    const files = clone.uncommitted;
    const message = `lacks ${count(files.length, 'uncommitted change')}, which will not be released: ${someOf(files, 3)}`;
    return files.length > 0 ? [warning('HEAD', message)] : [];
  },
};

export const indexIsReal: Rule = {
  title: 'a new folder is no index for a real remote',
  check: 'index-folder',
  sparesTrials: true,
  isJudgement: true,
  except: { flows: ['stage', 'upload'], because: 'these push no tag that would claim a release' },
  judge: ({ facts: { remote, newIndexFolder }, going }) => {
    if (newIndexFolder === undefined || !remote || remote.isFolder || going.length === 0) return [];
    const cause = `the index is ${newIndexFolder}, a folder that does not exist, while the tags would go to ${remote.label}`;
    return [error('HEAD', `${cause}; set index.simple and index.upload in the config, or make that folder`)];
  },
};
