import { SPECIAL_BITS, type Member } from '../../archive/member.js';
import { isMetadataFile, parseMetadata } from '../../archive/metadata.js';
import { parseRequirement, specifierOf } from '../../python/requirements.js';
import { unique } from '../../support/collections.js';
import { count, listOf, someOf } from '../../support/words.js';
import { shortDiff } from '../differences.js';
import type { Contents } from './contents.js';

export const RESULTS = ['identical', 'equivalent', 'different', 'unchecked'] as const;

export interface Verdict {
  result: (typeof RESULTS)[number];
  /** What matters most comes first. */
  differences: string[];
  /** How many members differ. */
  distance: number;
  /** The members, other than metadata, that only the published file has. Unset unless all else that differs is generated. */
  unexplained?: string[];
}

/** What the commit and its submodules track. */
export interface Tracked {
  hasContent(content: Buffer): boolean;
  /** Whether a file's path ends in this one. */
  hasPath(name: string): boolean;
}

const CODE =
  /\.(py[cdiowx]?|pth|so(\.\d+)*|dll|dylib|exe|[cm]?js|wasm|jar|sh|bat|ps1|c|cc|cpp|h|rs|zip|whl|egg|pkl|pickle)$|(^|\/)(entry_points\.txt|pyproject\.toml|setup\.cfg)$|\.data\/scripts\//i;
const RECORD = /^[^/]+\.dist-info\/RECORD$/;
const METADATA = /^[^/]+\.dist-info\/|\.egg-info(\/|$)/;
const MOST_NAMED = 10;
const DIFFS_SHOWN = 3;
const SIDES: [string, string] = ['rebuilt:  ', 'published:'];

/** Judges two archives whose bytes differ. */
export async function compareContents(published: Contents, rebuilt: Contents, commit: Tracked): Promise<Verdict> {
  const [theirs, ours] = [substanceOf(published), substanceOf(rebuilt)];
  // The folders that hold the version may differ, which is said once and not for each member.
  const [theirRoot, ourRoot] = [rootOf(published), rootOf(rebuilt)];
  const asOurs = (name: string): string => (name.startsWith(theirRoot) ? ourRoot + name.slice(theirRoot.length) : name);
  const twins = new Map(ours.map((member) => [member.name, member]));
  const twinOf = ({ name }: Member): Member | undefined => twins.get(asOurs(name));
  const present = new Set(theirs.map(({ name }) => asOurs(name)));

  const added = theirs.filter((member) => !twinOf(member));
  const missing = ours.filter(({ name }) => !present.has(name));
  // Over all members, so that the first of two with one name is compared too.
  const unequal = theirs.filter((member) => !isSame(member, twinOf(member) ?? member));
  const wanted = unique([...added, ...unequal, ...missing].map(({ name }) => name));
  const [after, before] =
    wanted.length > 0
      ? [await published.read(new Set(wanted)), await rebuilt.read(new Set(wanted.map(asOurs)))]
      : [new Map<string, Buffer>(), new Map<string, Buffer>()];
  const isRepeated = (name: string): boolean => theirs.filter((member) => member.name === name).length > 1;
  const changed = unequal.filter(
    ({ name }) => !RECORD.test(name) || isRepeated(name) || !hasSameLines(after.get(name), before.get(asOurs(name))),
  );
  const renamed =
    theirRoot === ourRoot ? [] : [`its metadata is under ${theirRoot}, and the rebuild's under ${ourRoot}`];
  const distance = added.length + missing.length + changed.length + renamed.length;
  if (distance === 0) return { result: 'equivalent', differences: packingDifferences(theirs, ours), distance };

  const isInCommit = (content: Buffer | undefined): boolean => content !== undefined && commit.hasContent(content);
  const tracked = new Set(added.filter(({ name, size }) => size > 0 && isInCommit(after.get(name))));
  const foreign = added.filter((member) => !tracked.has(member));
  // RECORD only repeats what else differs.
  const edited = changed.filter(({ name }) => distance === 1 || !RECORD.test(name));
  const diffsOf = (members: readonly Member[]): string[] =>
    members.slice(0, DIFFS_SHOWN).flatMap(({ name }) => {
      const old = twins.has(asOurs(name)) ? before.get(asOurs(name)) : Buffer.alloc(0);
      if (isRepeated(name)) return `${name} is in the published file more than once`;
      const [was, is] = [old, after.get(name)].map((one) => one?.toString('latin1').replaceAll('\r\n', '\n'));
      if (is && was === is) return `${name} has other line ends`;
      return shortDiff(name, old, after.get(name), SIDES).join('\n') || [];
    });
  const named = (what: string, members: readonly Member[]): string[] =>
    members.length > 0 ? [`${what}: ${someOf(unique(members.map(({ name }) => name)), MOST_NAMED)}`] : [];
  const [foreignCode, editedCode] = [foreign.filter(isCode), edited.filter(isCode)];
  const editedRest = edited.filter((member) => !isCode(member));
  const metadata = edited.find(({ name }) => isMetadataFile(name))?.name ?? '';
  const differences = [
    ...named('code that is published and not in the repository', foreignCode),
    ...named('code that is published with other content', editedCode),
    ...dependencyChanges(before.get(asOurs(metadata)), after.get(metadata)),
    ...named(
      'published and not in the repository',
      foreign.filter((member) => !isCode(member)),
    ),
    ...named('published with other content', editedRest),
    ...named('published and in the repository, but not in the rebuild', [...tracked]),
    ...named('in the rebuild and not published', missing),
    ...renamed,
    ...diffsOf([...foreignCode.slice(0, 1), ...editedCode, ...editedRest]),
  ];

  const inProject = (name: string): string => (published.isWheel ? name : name.replace(/^[^/]+\//, ''));
  const isGenerated = ({ name, type }: Member): boolean =>
    type === 'file' &&
    !name.endsWith('/entry_points.txt') &&
    !isInCommit(before.get(asOurs(name))) &&
    // A large file is not read, so it could be any tracked file of its name.
    !commit.hasPath(before.has(asOurs(name)) ? inProject(name) : name.replace(/.*\//, ''));
  // Backends have moved licences and added files there over time.
  const isMetadata = (member: Member): boolean => METADATA.test(member.name) && !isCode(member);
  const isSourceIntact =
    edited.every((member) => isGenerated(member) && !RECORD.test(member.name)) &&
    !changed.some(({ name }) => isRepeated(name)) &&
    missing.every(
      (member) => isGenerated(member) || (isMetadata(member) && added.some((one) => isSame(one, member))),
    ) &&
    foreign.every((member) => isMetadata(member) || !commit.hasPath(inProject(member.name))) &&
    spelling(theirRoot) === spelling(ourRoot) &&
    dependenciesIn(before.get(asOurs(metadata))) === dependenciesIn(after.get(metadata));
  const unexplained = added.filter((member) => !isMetadata(member)).map(({ name }) => inProject(name));
  return { result: 'different', differences, distance, unexplained: isSourceIntact ? unexplained : undefined };
}

function spelling(text: string): string {
  return text
    .toLowerCase()
    .replace(/[-_.]+/g, '-')
    .replace(/[\s"'()]/g, '');
}

/** In one form, since versions of a backend order and space them differently. */
function dependenciesIn(metadata: Buffer | undefined): string {
  const forms = ((metadata && parseMetadata(metadata).get('requires-dist')) ?? []).map((text) => {
    const one = parseRequirement(text);
    return one
      ? [one.name, one.extras.sort(), specifierOf(one).split(',').sort(), one.url, spelling(one.marker ?? '')].join(' ')
      : text;
  });
  return forms.sort().join('\n');
}

/** Its members, less the folders that other members imply. */
function substanceOf({ members }: Contents): Member[] {
  const parents = new Set(
    members.flatMap(({ name }) => [...name.matchAll(/\/(?=.)/g)].map(({ index }) => name.slice(0, index))),
  );
  return members
    .map((member) => (member.type === 'folder' ? { ...member, name: member.name.replace(/\/$/, '') } : member))
    .filter(({ type, name }) => type !== 'folder' || !parents.has(name));
}

function rootOf({ members }: Contents): string {
  return members.find(({ name }) => isMetadataFile(name))?.name.replace(/[^/]+$/, '') ?? '/';
}

function isSame(a: Member, b: Member): boolean {
  return a.sha256 === b.sha256 && a.type === b.type && a.linkTarget === b.linkTarget && a.isHardLink === b.isHardLink;
}

function isCode({ name, type }: Member): boolean {
  return type !== 'folder' && (type !== 'file' || CODE.test(name));
}

// RECORD lists the members in their order.
function hasSameLines(a: Buffer | undefined, b: Buffer | undefined): boolean {
  const [left, right] = [a, b].map((content) => content?.toString('latin1').split('\n').sort().join('\n'));
  return left !== undefined && left === right;
}

function dependencyChanges(rebuilt: Buffer | undefined, published: Buffer | undefined): string[] {
  const [ours = [], theirs = []] = [rebuilt, published].map((one) => one && parseMetadata(one).get('requires-dist'));
  const sides = [
    ['dependencies that only the published file has', theirs.filter((one) => !ours.includes(one))],
    ['dependencies that only the rebuild has', ours.filter((one) => !theirs.includes(one))],
  ] as const;
  return sides.flatMap(([what, some]) => (some.length > 0 ? `${what}: ${someOf(some, MOST_NAMED)}` : []));
}

function packingDifferences(theirs: readonly Member[], ours: readonly Member[]): string[] {
  const twins = new Map(ours.map((member) => [member.name, member]));
  const differing = (aspect: (member: Member) => number): Member[] =>
    theirs.filter((member) => aspect(member) !== aspect(twins.get(member.name) ?? member));
  const special = differing(({ mode }) => mode & SPECIAL_BITS).map(({ name }) => name);
  const modes = differing(({ mode }) => mode).length;
  const aspects = [
    ...(differing(({ time }) => time).length > 0 ? ['time stamps'] : []),
    ...(theirs.some(({ name }, at) => name !== ours[at]?.name) ? ['positions'] : []),
    ...(modes > 0 ? [`the modes of ${count(modes, 'member')}`] : []),
  ];
  return [
    ...(special.length > 0 ? [`setuid, setgid or sticky in only one: ${someOf(special)}`] : []),
    `only ${listOf(aspects) || 'compression or headers'} differ`,
  ];
}
