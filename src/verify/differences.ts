import { createTwoFilesPatch } from 'diff';
import { SPECIAL_BITS, type Member } from '../archive/member.js';
import { MIB } from '../support/text.js';
import { someOf } from '../support/words.js';

/** Gives the content of some members of one side. */
export type ContentReader = (names: ReadonlySet<string>) => Promise<Map<string, Buffer>>;

export interface Side {
  members: readonly Member[];
  read: ContentReader;
}

const DIFFS_SHOWN = 3;
const DIFF_LINES = 14;

/** How an archive's files differ from those expected; empty when they do not. Order and times play no part. */
export async function describeDifferences(given: Side, expected: Side): Promise<string[]> {
  const filesOf = ({ members }: Side): Map<string, Member> =>
    new Map(members.filter(({ type }) => type !== 'folder').map((member) => [member.name, member]));
  const [ours, theirs] = [filesOf(given), filesOf(expected)];
  const twins = new Map(expected.members.map((member) => [member.name, member]));
  const differing = (differs: (a: Member, b: Member) => boolean): string[] =>
    // Over all members, so that the first of two with one name is compared too.
    given.members.filter((member) => differs(member, twins.get(member.name) ?? member)).map(({ name }) => name);
  // A link's own mode means nothing.
  const inMode = (aspect: (member: Member) => unknown): string[] =>
    differing((a, b) => a.type === b.type && (a.type !== 'link' || a.isHardLink === true) && aspect(a) !== aspect(b));

  const changed = differing(
    (a, b) =>
      a.sha256 !== b.sha256 || a.type !== b.type || a.linkTarget !== b.linkTarget || a.isHardLink !== b.isHardLink,
  );
  // The other bits of a mode depend on the umask of whoever packed the archive.
  const kinds: [string, string[]][] = [
    ['changed', changed],
    ['added', [...ours.keys()].filter((name) => !theirs.has(name))],
    ['missing', [...theirs.keys()].filter((name) => !ours.has(name))],
    ['made executable or not', inMode(({ type, mode }) => type === 'file' && executableBy(mode))],
    ['made setuid, setgid or sticky, or not', inMode(({ mode }) => mode & SPECIAL_BITS)],
    ['made writable for everyone', differing((a, b) => a.type !== 'link' && (a.mode & ~b.mode & 0o002) !== 0)],
  ];
  const lines = kinds.flatMap(([kind, names]) => (names.length > 0 ? [`${kind}: ${someOf(names)}`] : []));

  const shown = new Set(changed.filter((name) => !name.endsWith('/RECORD')).slice(0, DIFFS_SHOWN));
  if (shown.size === 0) return lines;
  const [after, before] = [await given.read(shown), await expected.read(shown)];
  return [...lines, ...[...shown].flatMap((name) => shortDiff(name, before.get(name), after.get(name)))];
}

function executableBy(mode: number): 'owner' | 'others' | 'nobody' {
  return mode & 0o100 ? 'owner' : mode & 0o011 ? 'others' : 'nobody';
}

/** Collects the named members while an archive is read. */
export function contentReader(
  read: (visit: (member: Member, content: Buffer) => void) => Promise<void>,
): ContentReader {
  return async (names) => {
    const contents = new Map<string, Buffer>();
    await read(({ name }, content) => {
      if (names.has(name) && content.length <= MIB) contents.set(name, Buffer.from(content));
    });
    return contents;
  };
}

export function shortDiff(
  name: string,
  before: Buffer | undefined,
  after: Buffer | undefined,
  [old, now] = ['commit:', 'given: '],
): string[] {
  if (!before || !after || before.includes(0) || after.includes(0)) return [];
  const options = { context: 1, maxEditLength: 2000 };
  const patch = createTwoFilesPatch(
    `${old} ${name}`,
    `${now} ${name}`,
    before.toString(),
    after.toString(),
    '',
    '',
    options,
  );
  const lines = (patch ?? '').trimEnd().split('\n').slice(1);
  return [
    ...lines.slice(0, DIFF_LINES).map((line) => line.trimEnd().slice(0, 160)),
    ...(lines.length > DIFF_LINES ? ['...'] : []),
  ];
}
