import { SPECIAL_BITS, type Member } from '../../archive/member.js';
import { isMetadataFile, parseMetadata } from '../../archive/metadata.js';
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
  /** Whether more differs than WHEEL, which names the backend. */
  isGrave?: boolean;
}

const CODE =
  /\.(py[cdiowx]?|pth|so(\.\d+)*|dll|dylib|exe|[cm]?js|wasm|jar|sh|bat|ps1|c|cc|cpp|h|rs|zip|whl|egg|pkl|pickle)$|(^|\/)(entry_points\.txt|pyproject\.toml|setup\.cfg)$|\.data\/scripts\//i;
const RECORD = /^[^/]+\.dist-info\/RECORD$/;
const WHEEL = /^[^/]+\.dist-info\/WHEEL$/;
const MOST_NAMED = 10;
const DIFFS_SHOWN = 3;
const SIDES: [string, string] = ['rebuilt:  ', 'published:'];

/** Judges two archives whose bytes differ. */
export async function compareContents(
  published: Contents,
  rebuilt: Contents,
  isInCommit: (content: Buffer) => Promise<boolean>,
): Promise<Verdict> {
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
  const wanted = unique([...added, ...unequal].map(({ name }) => name));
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

  const tracked = new Set<Member>();
  for (const member of added) {
    const content = after.get(member.name);
    if (content?.length && (await isInCommit(content))) tracked.add(member);
  }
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
  const isGrave = distance > changed.length || !edited.every(({ name }) => WHEEL.test(name));
  return { result: 'different', differences, distance, isGrave };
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
