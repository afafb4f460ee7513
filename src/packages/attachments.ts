import type { Config } from '../config/schema.js';
import { normalizeName } from '../python/requirements.js';
import { normalizeVersion } from '../python/versions.js';
import { escapeRegExp, fillPattern } from '../support/words.js';
import {
  archiveOf,
  isArchive,
  parseArtifactName,
  parseArtifactNames,
  sourceTarballName,
  type ArtifactName,
} from './artifacts.js';
import type { Package } from './package.js';

type Attachment = Config['build']['attachments'][string][number];

/** The release that a file is part of. The name is normalised. */
export type Owner = Pick<ArtifactName, 'name' | 'version'>;

const VERSION = String.raw`(\d+(?:\.\d+)*(?:(?:a|b|rc)\d+)?(?:\.post\d+)?(?:\.dev\d+)?)`;

export function attachmentsOf({ build }: Config, { packageName }: Package): Attachment[] {
  return Object.entries(build.attachments).flatMap(([name, all]) =>
    normalizeName(name) === normalizeName(packageName) ? all : [],
  );
}

/** What the config says of a file, if one of its patterns has that name. */
export function attachmentNamed({ build }: Config, file: string): (Owner & { of: Attachment }) | undefined {
  if (archiveOf(file) !== file) return undefined;
  for (const [name, attachments] of Object.entries(build.attachments)) {
    for (const one of attachments) {
      const pattern = escapeRegExp(one.name).replaceAll('\\*', '.*').replaceAll('\\{version\\}', VERSION);
      const version = new RegExp(`^${pattern}$`).exec(file)?.[1];
      if (version === undefined) continue;
      return { name: normalizeName(name), version: normalizeVersion(version), of: one };
    }
  }
  return undefined;
}

/** Of an archive, a signature or a checksum. */
export function releaseOfFile(config: Config, file: string): Owner | undefined {
  return attachmentNamed(config, archiveOf(file)) ?? parseArtifactName(archiveOf(file));
}

/** Whether wavecut takes a file as it was given, and so cannot build it again. */
export function isFromElsewhere(config: Config, file: string): boolean {
  return attachmentNamed(config, file)?.of.source === false;
}

export function isSigned(config: Config, file: string): boolean {
  return isArchive(file) || attachmentNamed(config, file) !== undefined;
}

/** Whether wavecut knows what such a file must hold. A chart may be named just like an sdist. */
export function isOfKnownKind(config: Config, file: string): boolean {
  return isArchive(file) && (file.endsWith('.whl') || !isFromElsewhere(config, file));
}

/** The sdists and wheels among some files: all that an index may get. */
export function pythonFiles(config: Config, files: readonly string[]): ArtifactName[] {
  return parseArtifactNames(files.filter((file) => isOfKnownKind(config, file)));
}

export function hasWheelsFromElsewhere(config: Config, pkg: Package): boolean {
  return attachmentsOf(config, pkg).some(({ name }) => name.endsWith('.whl'));
}

export function ownSourceTarballs(config: Config, pkg: Package): string[] {
  const { version } = pkg;
  return attachmentsOf(config, pkg).flatMap(({ name, source }) => (source ? fillPattern(name, { version }) : []));
}

/** The wave's source tarball, and those of its packages. */
export function sourceTarballNames(config: Config, date: string, packages: readonly Package[]): string[] {
  return [sourceTarballName(config, date) ?? [], ...packages.map((pkg) => ownSourceTarballs(config, pkg))].flat();
}
