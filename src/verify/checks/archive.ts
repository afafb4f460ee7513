import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { escapingLinks, isAbsoluteName, membersBelowLinks, plainName } from '../../archive/links.js';
import { SPECIAL_BITS, type Member } from '../../archive/member.js';
import { isMetadataFile, parseMetadata } from '../../archive/metadata.js';
import {
  isReleaseOf,
  parseArtifactName,
  parseArtifactNames,
  releaseKey,
  type ArtifactName,
} from '../../packages/artifacts.js';
import { localRequirementProblems } from '../../python/local-requirements.js';
import { groupBy } from '../../support/collections.js';
import { count, someOf } from '../../support/words.js';
import type { Inspection } from '../inspect.js';
import type { Check, Context } from '../subject.js';

export const checkArchives: Check = async (context) => {
  const { archives, report } = context;
  const readable = new Map<string, Inspection>();
  for (const archive of archives) {
    const inspection = await report.attempt('archive', archive, () => context.inspect(archive));
    if (!inspection) continue;
    readable.set(archive, inspection);
    const artifact = parseArtifactName(archive);
    const problems = [
      ...memberProblems(archive, inspection.members),
      ...(artifact ? metadataProblems(artifact, inspection) : []),
      ...(artifact?.kind === 'wheel' ? recordProblems(inspection) : []),
    ];
    for (const problem of problems) report.error('archive', archive, problem);
  }
  compareWheelsWithSdists(readable, context);
  return `${count(archives.length, 'archive')} whole and safe, with names, metadata and RECORD that agree`;
};

function memberProblems(archive: string, members: readonly Member[]): string[] {
  const top = archive.endsWith('.whl') ? undefined : path.basename(archive, '.tar.gz');
  const firsts = new Map(members.toReversed().map((member) => [plainName(member.name), member]));
  // hatchling packs a folder twice that is both linked and force-included. Whichever copy a tool takes, it is the same.
  const isSecond = (member: Member): boolean => {
    const first = firsts.get(plainName(member.name));
    return first !== member && (top === undefined || member.type !== 'file' || !isDeepStrictEqual(first, member));
  };
  const escaping = top === undefined ? undefined : escapingLinks(members, top);
  const belowLinks = membersBelowLinks(members);
  const rules: [string, (member: Member) => boolean][] = [
    ['members with an absolute path', ({ name }) => isAbsoluteName(name)],
    ['members with ".." in their path', ({ name }) => name.split(/[/\\]/).includes('..')],
    ["macOS's ._ files", ({ name }) => /(^|\/)(\._|__MACOSX\/)/.test(name)],
    ['links that lead out of it', (member) => escaping?.has(member) ?? false],
    ['links, which a wheel cannot have', ({ type }) => top === undefined && type === 'link'],
    ['members below a link', (member) => belowLinks.has(member)],
    ['setuid, setgid or sticky members', ({ mode }) => (mode & SPECIAL_BITS) !== 0],
    ['devices or pipes', ({ type }) => type === 'other'],
    ['members twice', isSecond],
    [`members outside ${top ?? ''}/`, ({ name }) => top !== undefined && name.split('/')[0] !== top],
  ];
  return rules.flatMap(([what, isBroken]) => {
    const names = members.filter(isBroken).map(({ name }) => name);
    return names.length > 0 ? [`holds ${what}: ${someOf(names)}`] : [];
  });
}

function metadataProblems(artifact: ArtifactName, { kept }: Inspection): string[] {
  const [found, ...others] = [...kept].filter(([name]) => isMetadataFile(name));
  if (!found || others.length > 0) {
    return [`does not hold exactly one ${artifact.kind === 'wheel' ? 'METADATA' : 'PKG-INFO'}`];
  }
  const [file, content] = found;
  const fields = parseMetadata(content);
  const [name, version] = ['name', 'version'].map((field) => fields.get(field)?.join(' and ') ?? 'nothing');
  if (!isReleaseOf(artifact, name ?? '', version ?? '')) {
    return [`its name does not agree with ${file}, which says ${name ?? ''} ${version ?? ''}`];
  }
  const folder = parseArtifactName(`${path.posix.dirname(file).replace(/\.dist-info$/, '')}.tar.gz`);
  return folder && isReleaseOf(artifact, folder.name, folder.version)
    ? localRequirementProblems(fields.get('requires-dist'))
    : [`its name does not agree with the folder of ${file}`];
}

function recordProblems({ members, kept }: Inspection): string[] {
  const [recordName, record] = [...kept].find(([name]) => name.endsWith('.dist-info/RECORD')) ?? [];
  if (!record) return ['has no RECORD'];
  const listed = new Map<string, string>();
  for (const line of record.toString().split(/\r?\n/).filter(Boolean)) {
    const [, written = line, rest = ''] = /^(.*),([^,]*,[^,]*)$/.exec(line) ?? [];
    listed.set(/^".*"$/.test(written) ? written.slice(1, -1).replaceAll('""', '"') : written, rest);
  }

  const files = members.filter(({ type, name }) => type !== 'folder' && name !== recordName);
  const entryOf = ({ sha256, size }: Member): string =>
    `sha256=${Buffer.from(sha256, 'hex').toString('base64url')},${size}`;
  const present = new Set(members.map(({ name }) => name));
  const faults: [string, string[]][] = [
    ['RECORD does not list', files.filter(({ name }) => !listed.has(name)).map(({ name }) => name)],
    [
      'RECORD has the wrong hash or size for',
      files.filter((file) => (listed.get(file.name) ?? entryOf(file)) !== entryOf(file)).map(({ name }) => name),
    ],
    ['RECORD lists what the wheel lacks:', [...listed.keys()].filter((name) => !present.has(name))],
  ];
  return faults.flatMap(([what, names]) => (names.length > 0 ? [`${what} ${someOf(names)}`] : []));
}

function compareWheelsWithSdists(readable: ReadonlyMap<string, Inspection>, { report }: Context): void {
  const artifacts = parseArtifactNames(readable.keys());
  const releases = groupBy(artifacts, ({ name, version }) => releaseKey(name, version));
  for (const wheel of artifacts.filter(({ kind }) => kind === 'wheel')) {
    const sdist = releases.get(releaseKey(wheel.name, wheel.version))?.find(({ kind }) => kind === 'sdist');
    if (!sdist) continue;
    // A wheel's path is the end of the sdist's, which has src/ or the like before it.
    const endings = new Set<string>();
    for (const { name } of readable.get(sdist.file)?.members ?? []) {
      for (let slash = name.indexOf('/'); slash !== -1; slash = name.indexOf('/', slash + 1)) {
        endings.add(name.slice(slash + 1));
      }
    }
    const extra = (readable.get(wheel.file)?.members ?? [])
      .filter(({ name, type }) => type !== 'folder' && !/^[^/]+\.(dist-info|data)\//.test(name) && !endings.has(name))
      .map(({ name }) => name);
    if (extra.length > 0) report.warn('archive', wheel.file, `holds files that its sdist lacks: ${someOf(extra)}`);
  }
}
