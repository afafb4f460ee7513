import {
  archiveOf,
  parseArtifactNames,
  releaseKey,
  sourceTarballDate,
  sourceTarballName,
  type ArtifactName,
} from '../../packages/artifacts.js';
import { isSigned, pythonFiles, releaseOfFile } from '../../packages/attachments.js';
import { candidateVersion } from '../../packages/tags/wave.js';
import { normalizeName } from '../../python/requirements.js';
import { compareVersions } from '../../python/versions.js';
import { groupBy, unique } from '../../support/collections.js';
import { count, listOf } from '../../support/words.js';
import type { Announced } from '../announced.js';
import { sourceIfKnown, type Check, type Context, type Source } from '../subject.js';
import { checkAttachments } from './attachments.js';
import { checkDeparted } from './departed.js';

/** Six files for each provider, every tagged provider there, and nothing else. */
export const checkFiles: Check = async (context) => {
  const { files, folders, signed, config, report } = context;
  const error = (file: string, message: string): void => report.error('files', file, message);

  for (const folder of folders) error(folder, 'is a folder, and does not belong in a release; remove it');
  for (const file of files) {
    const archive = archiveOf(file);
    const isKnown =
      isSigned(config, archive) && (releaseOfFile(config, archive) ?? sourceTarballDate(config, archive)) !== undefined;
    if (file === 'KEYS') report.warn('files', file, 'is no part of a release; trust only the published one');
    else if (!isKnown) error(file, 'does not belong in a release; remove it');
    else if (/\.(md5|sha1|sig)$/.test(file)) error(file, 'is of a kind that release policy forbids; remove it');
    else if (!files.includes(archive)) error(archive, 'is missing, though its signature or checksum is there');
  }
  for (const archive of signed) {
    if (!files.includes(`${archive}.asc`)) {
      error(`${archive}.asc`, 'is missing; whoever staged the wave adds it with wavecut sign');
    }
    if (!files.includes(`${archive}.sha512`) && !files.includes(`${archive}.sha256`)) {
      error(`${archive}.sha512`, 'is missing; whoever staged the wave adds it with wavecut sign');
    }
  }

  // The release folder keeps an old major beside the new one.
  const keyOf = ({ name, version }: ArtifactName): string => (context.sources ? `${name} ${version}` : name);
  const packages = groupBy(pythonFiles(config, unique(files.map(archiveOf))), keyOf);
  for (const artifacts of packages.values()) {
    const name = artifacts[0]?.name ?? '';
    const versions = unique(artifacts.map(({ version }) => version));
    const stem = `${name.replaceAll('-', '_')}-${versions[0] ?? ''}`;
    const sdists = artifacts.filter(({ kind }) => kind === 'sdist');
    if (versions.length > 1) error(artifacts.at(-1)?.file ?? name, `${name} is there as ${listOf(versions)}; keep one`);
    else if (sdists.length > 1) error(sdists.at(-1)?.file ?? name, `is a second sdist of ${name}; keep one`);
    else if (sdists.length === 0) error(`${stem}.tar.gz`, 'is missing; each package needs an sdist');
    else if (sdists.length === artifacts.length) {
      error(`${stem}-py3-none-any.whl`, 'is missing; each package needs a wheel');
    }
  }

  await checkAttachments(context);
  await checkDeparted(context);
  const claim = `${count(packages.size, 'package')} with sdist, wheel, signatures and checksums`;
  return claim + (context.sources ? checkReleases(context, context.sources) : checkWave(context));
};

function checkReleases(context: Context, sources: ReadonlyMap<string, Source>): string {
  const { archives, report } = context;
  for (const archive of context.signed.filter((one) => !sources.has(one))) {
    report.error('files', archive, 'has no tag that says where it comes from; run git fetch --tags');
  }
  const present = parseArtifactNames(archives);
  const released = unique(sources.values()).flatMap(({ members }) => members.map(({ pkg }) => pkg));
  for (const { id, packageName, version } of released) {
    const name = normalizeName(packageName);
    if (present.some((one) => one.name === name && compareVersions(one.version, version) >= 0)) continue;
    report.error(
      'files',
      sdistName(name, version),
      `is missing with all its files, though ${id} ${version} is released`,
    );
  }
  return ', each with a tag of its own';
}

function checkWave(context: Context): string {
  const { archives, config, report, announced, unproven } = context;
  const source = sourceIfKnown(context);

  if (source?.contradictedBy) {
    const { name, commit } = source.contradictedBy;
    const values = `tagged: ${commit}\nnamed:  ${source.tree.commit}`;
    report.error('files', name, `is not on the commit that --ref names; leave --ref out\n${values}`);
  }
  const tarball = source?.wave && sourceTarballName(config, source.wave.date);
  if (tarball && !archives.includes(tarball)) {
    report.error('files', tarball, 'is missing; the wave needs its source tarball');
  }
  for (const file of tarball ? archives : []) {
    if (file !== tarball && sourceTarballDate(config, file)) {
      report.error('files', file, "is not this wave's source tarball");
    }
  }

  const members = context.expected ?? source?.members ?? [];
  const tagged = members.map((member) => {
    const { id, packageName, version } = member.pkg;
    const evidence = `${id} ${candidateVersion(member)} is tagged; if it has left the wave, run git fetch --tags or pass --exclude ${id}`;
    return { name: normalizeName(packageName), version, candidate: member.candidate, evidence };
  });
  const isTagged = (source?.members.length ?? 0) > 0;
  if (isTagged) {
    compare(context, tagged, 'has no candidate tag in this wave, or was withdrawn; remove it, or run git fetch --tags');
  }
  if (announced) {
    compare(
      context,
      announced.map((one) => ({ ...one, evidence: 'the list of packages has it' })),
      'is not in the list of packages',
    );
  }
  for (const { name, version, candidate } of announced ?? []) {
    const own = tagged.find((one) => one.name === name)?.candidate;
    if (candidate === undefined || own === undefined || own === candidate) continue;
    const fix = 'check that the mail and the folder are of one wave';
    report.error('files', sdistName(name, version), `is listed as rc${candidate}, but this wave has rc${own}; ${fix}`);
  }
  const by = [
    ...(isTagged ? ['tagged'] : []),
    ...(announced ? [isTagged ? 'listed' : 'listed (no tag here shows their rc numbers)'] : []),
  ];
  return unproven === undefined ? `, exactly those that are ${listOf(by)}` : '; whether others belong is not known';
}

function compare(
  { archives, report }: Context,
  expected: readonly (Announced & { evidence: string })[],
  unexpected: string,
): void {
  const artifacts = parseArtifactNames(archives);
  const keysOf = (releases: readonly Announced[]): Set<string> =>
    new Set(releases.map(({ name, version }) => releaseKey(name, version)));
  const [present, wanted] = [keysOf(artifacts), keysOf(expected)];
  for (const { name, version, evidence } of expected) {
    if (present.has(releaseKey(name, version))) continue;
    report.error('files', sdistName(name, version), `is missing with all its files, though ${evidence}`);
  }
  for (const artifact of artifacts) {
    if (!wanted.has(releaseKey(artifact.name, artifact.version))) {
      report.error('files', artifact.file, unexpected);
    }
  }
}

function sdistName(name: string, version: string): string {
  return `${name.replaceAll('-', '_')}-${version}.tar.gz`;
}
