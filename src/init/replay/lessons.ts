import type { Config } from '../../config/schema.js';
import { isInside } from '../../git/tree.js';
import type { Package } from '../../packages/package.js';
import { linesLike } from '../../prepare/edits/version-lines.js';
import { isSameVersion, isVersion } from '../../python/versions.js';
import { groupBy, unique } from '../../support/collections.js';
import { count, someOf } from '../../support/words.js';
import type { Difference, Replay } from './replay.js';

type VersionLine = Config['versions']['lines'][number];

const LONGEST_LINE = 200;
const LISTS_DEPENDENCIES = /(^|\/)(pyproject\.toml|uv\.lock)$/;

export interface Lessons {
  lines: VersionLine[];
  byHand: string[];
  notes: string[];
}

/** The repository as it is now. */
export interface Today {
  changelogs: readonly string[];
  /** Of the files that differ in some replay. One that is gone has none. */
  texts: ReadonlyMap<string, string>;
  /** The versions that a line may have, if it is in step with a package. */
  versionsOf(pkg: Package): string[];
}

/** What the differences teach: lines that only follow a version, and files that change with every release in another way. */
export function lessonsOf(replays: readonly Replay[], today: Today): Lessons {
  const played = replays.filter(({ fault }) => fault === undefined);
  const judged = played.flatMap((replay) =>
    replay.differences
      .filter(({ file }) => today.texts.has(file) && !today.changelogs.includes(file))
      .map((difference) => ({ replay, ...explain(difference, replay, today) })),
  );
  const lines = [
    ...groupBy(
      judged.flatMap((one) => one.lines),
      ({ file, line }) => `${file}\n${line}`,
    ).values(),
  ];
  // A bound that one release raised by chance must not move with every release.
  const isHabit = ({ file, line, package: id }: VersionLine): boolean =>
    played
      .filter(({ versions }) => versions.some(({ pkg }) => pkg.id === id))
      .slice(0, 2)
      .every((replay) =>
        judged.some((one) => one.replay === replay && one.lines.some((own) => own.file === file && own.line === line)),
      );
  const learnt = lines.flatMap((same) => same.slice(0, 1)).filter(isHabit);

  // Other work is often committed with a release, so a change counts only if it recurs or names the version.
  const open = judged.filter(({ rest }) => rest.length > 0);
  const byHand = [...groupBy(open, ({ file }) => file)].flatMap(([file, ones]) => {
    const shapes = ones.flatMap(({ rest }) => unique(rest.filter((line) => /\d/.test(line)).map(shapeOf)));
    const namesVersion = ones.some((one) => one.namesVersion);
    if (LISTS_DEPENDENCIES.test(file)) return namesVersion && ones.length > 1 ? file : [];
    // Code changes all the time, so there the very line must recur.
    if (!file.endsWith('.py')) return ones.length > 1 || namesVersion ? file : [];
    return unique(shapes).length < shapes.length || (namesVersion && played.length === 1) ? file : [];
  });

  const notes = replays.map((replay) => {
    const name = someOf(
      replay.versions.map(({ pkg, version }) => `${pkg.id} ${version}`),
      2,
    );
    const lacking = open.filter((one) => one.replay === replay).map(({ file }) => file);
    if (replay.fault !== undefined) return `The release of ${name} could not be replayed: ${replay.fault}`;
    const result = lacking.length === 0 ? 'all its edits' : `all its edits but those of ${someOf(lacking, 3)}`;
    return `Replayed the release of ${name}: apart from the changelog, prepare makes ${result}`;
  });
  const carriers = unique(learnt.map(({ file }) => file));
  if (learnt.length > 0) notes.push(`Releases also set the version in ${someOf(carriers)}, as prepare now will`);
  if (byHand.length > 0) {
    const files = `${count(byHand.length, 'file')} that wavecut cannot update (${someOf(byHand)})`;
    notes.push(`Releases change ${files}; prepare names each until a hook changes it`);
  }
  return { lines: learnt, byHand, notes };
}

/** Parts a difference into the lines in which only a version moved, and the rest. */
function explain(
  { file, removed, added }: Difference,
  { versions }: Replay,
  today: Today,
): { file: string; lines: VersionLine[]; rest: string[]; namesVersion: boolean } {
  const isNearest = ({ pkg }: Replay['versions'][number]): number => Number(isInside(file, pkg.dir)) * pkg.dir.length;
  const owners = versions.toSorted((a, b) => isNearest(b) - isNearest(a));
  const lineOf = (text: string): VersionLine | undefined => {
    const fitting = owners.filter(({ version }) => text.includes(version) && text.length <= LONGEST_LINE);
    const owner = fitting.find(({ pkg }) => text.includes(pkg.packageName)) ?? fitting[0];
    if (!owner) return undefined;
    const line = text.replaceAll(owner.version, '{version}');
    const matchesIn = (whole: string): string[] => [...whole.matchAll(linesLike(line))].map(([, one = '']) => one);
    const [then, now] = [matchesIn(removed.join('\n')), matchesIn(today.texts.get(file) ?? '')];
    // A lock file has the same line for packages of others, whose versions may happen to be the same.
    const isInStep = (stated: string): boolean =>
      isVersion(stated) && today.versionsOf(owner.pkg).some((one) => isSameVersion(one, stated));
    const isSound = then.length > 0 && now.length === then.length && now.every(isInStep);
    return isSound ? { file, line, package: owner.pkg.id } : undefined;
  };
  const lines = added.flatMap((text) => lineOf(text) ?? []);
  const rest = [...removed, ...added].filter(
    (text) => text !== '' && !lines.some(({ line }) => linesLike(line).test(text)),
  );
  const namesVersion = rest.some(
    (text) => added.includes(text) && owners.some(({ version }) => text.includes(version)),
  );
  return { file, lines, rest, namesVersion };
}

function shapeOf(line: string): string {
  return line.replace(/\d[\w.]*/g, '0');
}
