import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { recordsOf } from '../../packages/tags/records.js';
import type { Remote } from '../../packages/tags/remote.js';
import { packageTagName, type Tags } from '../../packages/tags/tags.js';
import { candidateVersion, type TaggedWave, type WaveMember } from '../../packages/tags/wave.js';
import type { Report } from '../../support/report.js';
import { count, someOf } from '../../support/words.js';

/** What is due, and which rcN is free, can only be told from a clone that has the remote's tags. */
export async function checkClone(
  project: Project,
  { tags, remote }: { tags: Tags; remote: Remote | undefined },
  commit: string,
  packages: readonly Package[],
  report: Report,
): Promise<void> {
  const { git, config, root } = project;
  if (await git.isShallow()) report.error('clone', root, 'is a shallow clone; run git fetch --unshallow --tags');
  if (!remote) return;

  const absent = remote.namesBeside(config, tags).filter(({ name }) => !tags.get(name));
  const ours = [...absent.waves(), ...recordsOf(absent), ...packages.flatMap((pkg) => absent.versions(pkg))];
  if (ours.length > 0) {
    const names = ours.map(({ name }) => name);
    const cause =
      tags.all.length === 0
        ? `is a clone with no tags, but ${remote.name} has ${absent.all.length}`
        : `lacks ${count(ours.length, 'tag')} of ${remote.name} (${someOf(names, 3)})`;
    report.error('clone', root, `${cause}; run git fetch --tags ${remote.name}`);
  }
  if (!(await remote.contains(commit))) {
    report.error('commit', commit, `is on no branch of ${remote.label}; push it, or fetch if it is there already`);
  }
  checkUpstream(project, remote, report);
}

export function checkUpstream({ config }: Project, remote: Remote, report: Report): void {
  const { repository } = config.github;
  if (!remote.isForkOf(repository)) return;
  report.error(
    'remote',
    remote.label,
    `is not ${repository ?? ''}; pass --remote, or set git.remote or github.repository`,
  );
}

/** What people voted on is what the remote's tags say, not ours. */
export function checkWaveTags(
  { config }: Project,
  wave: TaggedWave,
  going: readonly WaveMember[],
  remote: Remote,
  report: Report,
): void {
  const candidates = going.map((member) => packageTagName(config, member.pkg, candidateVersion(member)));
  for (const name of [wave.tag.name, ...candidates]) {
    const theirs = remote.commitOfTag(name);
    if (theirs === undefined) {
      report.error('tags', name, `is not on ${remote.name}; finish with wavecut cut --date ${wave.date}`);
    } else if (theirs !== wave.tag.commit) {
      const values = `there: ${theirs}\nhere:  ${wave.tag.commit}`;
      report.error('tags', name, `differs from that on ${remote.name}; delete the local tag\n${values}`);
    }
  }
}
