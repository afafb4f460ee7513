import type { Project } from '../../packages/project.js';
import { prepareWave } from '../../prepare/prepare.js';
import { withTemporaryFolder } from '../../support/files.js';
import { takeReading } from '../../support/reading.js';
import type { Ui } from '../../support/ui.js';
import { scratchCopy } from '../../trial/scratch-copy.js';
import type { ReleaseCommit } from './releases.js';

/** What a release commit did to a file, and `prepare` did not. */
export interface Difference {
  file: string;
  removed: string[];
  added: string[];
}

export interface Replay extends ReleaseCommit {
  differences: Difference[];
  /** Why `prepare` refused to run there. */
  fault?: string;
}

/** Runs `prepare` on the parent of each release commit, in a scratch copy. The commits come newest first. */
export function replayReleases(original: Project, releases: readonly ReleaseCommit[], ui: Ui): Promise<Replay[]> {
  const silent: Ui = {
    interactive: false,
    willAsk: false,
    info: ignore,
    warn: ignore,
    progress: ignore,
    runTasks: (...lanes) => ui.runTasks(...lanes),
    confirm: () => Promise.resolve(),
    askSecret: (question) => ui.askSecret(question),
  };
  return withTemporaryFolder(async (folder) => {
    const { project } = await scratchCopy(original, folder, releases[0]?.parent);
    const { git, config } = project;
    await git.bytes(['remote', 'remove', config.git.remote]);
    const replays: Replay[] = [];
    for (const release of releases) {
      const { commit, parent } = release;
      await original.git.complete(parent);
      await git.bytes(['checkout', '--quiet', '--force', '--no-recurse-submodules', '--detach', parent]);
      await git.bytes(['clean', '-qfdx']);
      const later = await git.text([
        'for-each-ref',
        '--format=delete %(refname)',
        `--no-merged=${parent}`,
        'refs/tags',
      ]);
      await git.bytes(['update-ref', '--stdin'], { input: later && `${later}\n` });

      // The words of an entry cannot be compared, and a fragment tool would have to be installed for them.
      const versions = new Map(release.versions.map(({ pkg, version }) => [pkg.id, version]));
      const options = {
        selection: { names: [...versions.keys()], states: ['ready' as const] },
        versions,
        skipChangelog: true,
      };
      const past = { ...project, config: { ...config, index: undefined, hooks: [] } };
      const outcome = await takeReading(() => prepareWave(past, options, silent));
      if (outcome.state === 'unknown') {
        replays.push({ ...release, differences: [], fault: outcome.cause.message.split('\n')[0] });
        continue;
      }
      const changed = await git.records(['diff-tree', '-r', '-z', '--name-only', '--diff-filter=M', parent, commit]);
      const flags = ['-R', '--unified=0', '--no-ext-diff', '--no-textconv', '--no-renames', '--no-prefix'];
      const differences = differencesIn(await git.text(['diff', ...flags, commit]));
      replays.push({ ...release, differences: differences.filter(({ file }) => changed.includes(file)) });
    }
    return replays;
  });
}

function ignore(): void {
  // What `prepare` says of a past release is of no use today.
}

function differencesIn(diff: string): Difference[] {
  return diff
    .split(/^diff --git /m)
    .slice(1)
    .map((part) => {
      const [header = '', ...hunks] = part.split(/^@@.*\n/m);
      const lines = hunks.flatMap((hunk) => hunk.split('\n'));
      const having = (mark: string): string[] =>
        lines.filter((line) => line.startsWith(mark)).map((line) => line.slice(1).trim());
      // The first line has the name twice.
      const names = header.slice(0, header.indexOf('\n'));
      return { file: names.slice(0, (names.length - 1) / 2), removed: having('-'), added: having('+') };
    });
}
