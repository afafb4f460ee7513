import type { Config } from '../config/schema.js';
import { parseArtifactNames, sourceTarballDate } from '../packages/artifacts.js';
import { findPackage } from '../packages/load.js';
import type { Project } from '../packages/project.js';
import { recordsOf } from '../packages/tags/records.js';
import { Remote } from '../packages/tags/remote.js';
import { Tags } from '../packages/tags/tags.js';
import { candidateVersion, findMembers, type TaggedWave, type WaveMember } from '../packages/tags/wave.js';
import { normalizeName } from '../python/requirements.js';
import { unique } from '../support/collections.js';
import { InputError, mapInputs } from '../support/errors.js';
import { takeReading, valueIfThere } from '../support/reading.js';
import type { Ui } from '../support/ui.js';
import { someOf } from '../support/words.js';
import type { Announced } from './announced.js';
import { sourceIfKnown, type Source, type Subject } from './subject.js';

/** Who must be in the folder, and how that is known. */
export interface Membership extends Pick<Subject, 'expected' | 'departed' | 'announced' | 'unproven'> {
  /** Who has left the wave, in words fit for a vote. */
  gone: string[];
  /** The names of the packages whose files are not looked at. */
  ignored: string[];
}

interface Claims {
  announced?: readonly Announced[];
  exclude?: readonly string[];
}

const WAYS = "run git fetch --tags, or pass --packages-file with the vote mail's list";

export async function membershipOf(
  { config, source, files }: Pick<Subject, 'config' | 'source' | 'files'>,
  { announced, exclude = [] }: Claims,
  ui: Ui,
): Promise<Membership> {
  const known = sourceIfKnown({ source });
  const named = [...(announced ?? []), ...parseArtifactNames(files)].map(({ name }) => name);
  const ignored = unique(mapInputs(exclude, (name) => packageNamed(name, known, named, config)));
  const nameOf = ({ pkg }: WaveMember): string => normalizeName(pkg.packageName);
  const withdrawn = [...(known?.wave?.withdrawn.keys() ?? [])].map(nameOf);
  const stays = (name: string): boolean => !ignored.includes(name) && !withdrawn.includes(name);

  const hasTarball = config.build.sourceTarball === false || files.some((file) => sourceTarballDate(config, file));
  const remote = known?.wave && valueIfThere(await takeReading(() => Remote.find(known.project, undefined, ui)));
  let unproven = known?.wave && (await doubtAboutFate(known.project, known.wave, remote));
  if (!announced) unproven ??= await doubtAboutTags(known, remote);
  else if (!known?.wave && !hasTarball) {
    unproven = "the wave's source tarball is not there; run git fetch --tags to learn which it is";
  }
  return {
    expected: known?.members.filter((member) => stays(nameOf(member))),
    departed: known?.members.filter((member) => !stays(nameOf(member))),
    announced: announced?.filter(({ name }) => stays(name)),
    unproven,
    ignored,
    gone: [
      ...withdrawn.map((name) => `${name} (withdrawn)`),
      ...ignored.filter((name) => !withdrawn.includes(name)).map((name) => `${name} (left out with --exclude)`),
    ],
  };
}

function packageNamed(
  name: string,
  source: Source | undefined,
  named: readonly string[],
  { packages }: Config,
): string {
  if (source?.wave?.candidates.length) {
    return normalizeName(findMembers(source.project, source.wave, [name])[0]?.pkg.packageName ?? '');
  }
  if (source) return normalizeName(findPackage(source.project, source.allPackages, name).packageName);
  const found = named.find((one) => [name, packages.prefix + name].map(normalizeName).includes(one));
  if (found !== undefined) return found;
  throw new InputError(
    'unknown-provider',
    `--exclude ${name} is in neither the folder nor the list; give its package's name`,
  );
}

/** A wave may have been cancelled since this clone last fetched, or have lost its place to a later one. */
async function doubtAboutFate(
  project: Project,
  wave: TaggedWave,
  remote: Remote | undefined,
): Promise<string | undefined> {
  const local = await Tags.read(project);
  const tags = remote?.namesBeside(project.config, local) ?? local;
  const record = recordsOf(tags, wave.date).find(({ name }) => !local.get(name));
  if (record) return `the remote has ${record.name}, which this clone lacks; run git fetch --tags`;
  const replaced = wave.members.find(
    (member) => tags.candidates(member.pkg, member.pkg.version)[0]?.candidate !== member.candidate,
  );
  return (
    replaced && `${replaced.pkg.id} has a newer candidate than ${candidateVersion(replaced)}; verify that one's wave`
  );
}

/** Candidate tags that are there say nothing of those that are not. Something has to show that none is missing. */
async function doubtAboutTags(source: Source | undefined, remote: Remote | undefined): Promise<string | undefined> {
  const wave = source?.wave;
  if (!source || !wave?.candidates.length) return `no tag here says which packages the wave has; ${WAYS}`;
  if (wave.isListed) return undefined;

  const { project } = source;
  const tags = await Tags.read(project);
  const others = wave.allPackages.filter((pkg) => !wave.candidates.some((one) => one.pkg === pkg));
  const couldBelong = others.filter(
    (pkg) => (tags.of(pkg, pkg.version)?.commit ?? wave.tag.commit) === wave.tag.commit,
  );
  if (couldBelong.length === 0) return undefined;

  // Only a remote that has the wave can vouch for it.
  if (remote?.commitOfTag(wave.tag.name) === wave.tag.commit && !remote.isForkOf(project.config.github.repository)) {
    const absent = remote
      .namesBeside(project.config, tags)
      .allCandidates()
      .filter(({ name }) => !tags.get(name));
    if (!absent.some(({ commit }) => commit === wave.tag.commit)) return undefined;
  }
  const ids = someOf(couldBelong.map(({ id }) => id));
  return `${wave.tag.name} does not list its packages, and nothing shows that ${ids} did not belong; ${WAYS}`;
}
