import { mkdirSync } from 'node:fs';
import path from 'node:path';
import type { Artifact, Target } from '../../build/build.js';
import { buildConstraints, constrained } from '../../build/constraints.js';
import { listWithSubmodules, neededSubmodules } from '../../build/submodules.js';
import { blobId, isInside } from '../../git/tree.js';
import type { Project } from '../../packages/project.js';
import { parseArtifactName, type ArtifactKind } from '../../packages/artifacts.js';
import type { IndexFile } from '../../pypi/package-index.js';
import { compareVersions } from '../../python/versions.js';
import { lazy, unique } from '../../support/collections.js';
import { StepError, WavecutError } from '../../support/errors.js';
import { hashFile } from '../../support/files.js';
import { takeReading, valueIfThere } from '../../support/reading.js';
import type { Ui } from '../../support/ui.js';
import { listOf } from '../../support/words.js';
import { compareContents, RESULTS, type Tracked, type Verdict } from './compare.js';
import { readContents, type Contents } from './contents.js';
import type { Origin } from './origins.js';
import type { Published } from './published.js';
import { hookRequirements, pinsAsOf, unpinned } from './requirements.js';
import { isSettledBy, learnedWays, pinsFor, usualWay, type Way } from './ways.js';

interface Subject {
  listed: IndexFile;
  kind: ArtifactKind;
  contents: () => Promise<Contents>;
  /** The best so far. */
  verdict?: Verdict;
  isSettled?: boolean;
}

export function unchecked(reason: string): Verdict {
  return { result: 'unchecked', differences: [reason], distance: Infinity };
}

/** Tries ways to build one release, until each file is matched or none is left. A file keeps its closest match. */
export class Inquiry {
  private readonly subjects: Subject[];
  private ways?: Way[];
  /** A key for each way and kind of file: those of the last target, and those that were built. */
  private trying?: string[];
  private readonly tried = new Set<string>();
  /** Why a likelier way than the one that was compared gave no file. */
  private setback?: string;

  /** Why the build tools may not be the publisher's. */
  private toolDoubt?: string;
  /** The submodules that this clone lacks, each with its path from the package's folder. */
  private absent: { place: string; problem: string; isNeeded: boolean }[] = [];

  private readonly tracked = lazy(async (): Promise<Tracked> => {
    const { tree } = this.origin;
    const { files } = await listWithSubmodules(this.project.git, tree);
    const ids = new Set(files.map(({ id }) => id));
    return {
      hasContent: (content) => ids.has(blobId(content, tree.commit)),
      hasPath: (name) => files.some((file) => `/${file.path}`.endsWith(`/${name}`)),
    };
  });

  constructor(
    private readonly project: Project,
    private readonly release: Published,
    readonly origin: Origin,
    private readonly folder: string,
    private readonly ui: Ui,
  ) {
    this.subjects = release.files.flatMap((listed) => {
      const { kind } = parseArtifactName(listed.file) ?? {};
      const contents = lazy(() => download(listed, folder));
      return kind && !isCompiled(listed.file) ? { listed, kind, contents } : [];
    });
  }

  /** What to build next; nothing when the inquiry is over. */
  async next(): Promise<Target | undefined> {
    const usual = this.trying ? undefined : usualWay(this.origin);
    if (this.open().length === 0) return undefined;
    const ways = usual ? [usual] : (this.ways ??= await this.learn());
    for (let way = ways.shift(); way; way = ways.shift()) {
      const { mayMendBytes = false, pins, epoch, kinds: possible, ...how } = way;
      const keyOf = (kind: ArtifactKind): string => JSON.stringify([kind, pins, epoch, how]);
      const inNeed = this.open().filter(({ verdict }) => mayMendBytes || verdict?.result !== 'equivalent');
      const kinds = unique(inNeed.map(({ kind }) => kind)).filter((kind) => possible.includes(kind));
      if (kinds.every((kind) => this.tried.has(keyOf(kind)))) continue;
      this.trying = kinds.map(keyOf);
      const { pkg, suffix } = this.origin;
      const buildSystem = pkg.buildSystem && { ...pkg.buildSystem, requires: [...pkg.buildSystem.requires, ...pins] };
      return { pkg: { ...pkg, epoch, buildSystem }, suffix, imitation: { ...how, kinds } };
    }
    return undefined;
  }

  /** Takes what the last target gave. */
  async judge(built: readonly Artifact[], failure: string | undefined): Promise<void> {
    if (this.tried.size === 0) this.setback ??= failure?.split('\n').slice(0, 2).join(' ');
    if (failure === undefined) for (const key of this.trying ?? []) this.tried.add(key);
    for (const subject of this.open()) {
      const twin = built.find(({ file }) => parseArtifactName(file)?.kind === subject.kind);
      if (twin) await this.settling(subject, async () => keepBest(subject, await this.compare(subject, twin)));
      else if (failure !== undefined) subject.verdict ??= unchecked(`it could not be rebuilt: ${failure}`);
    }
  }

  verdictOf({ file }: IndexFile): Verdict {
    const subject = this.subjects.find(({ listed }) => listed.file === file);
    if (!subject) {
      return unchecked(
        isCompiled(file)
          ? 'it is a compiled wheel, which wavecut does not rebuild'
          : 'only wheels and .tar.gz files are rebuilt',
      );
    }
    const { pkg, suffix, tag = 'the commit' } = this.origin;
    let verdict = subject.verdict ?? unchecked('the build made no such file');
    if (verdict.result === 'different') verdict = this.withDoubts(verdict);
    if (compareVersions(pkg.version + suffix, this.release.version) === 0) return verdict;
    const cause = `${tag} has version ${pkg.version}: it was moved, or the version was set outside the repository`;
    return {
      ...verdict,
      result: 'different',
      differences: [...verdict.differences.filter((one) => !one.includes('\n')), cause],
    };
  }

  /** A difference that may come from our own build accuses nobody. */
  private withDoubts(verdict: Verdict): Verdict {
    const { unexplained, differences } = verdict;
    const setbacks = this.setback === undefined ? [] : [`a likelier build failed: ${this.setback}`];
    // A build may copy a submodule that it needs to anywhere, or generate code from it.
    const covers = ({ place, isNeeded }: (typeof this.absent)[number], name: string): boolean =>
      isNeeded || isInside(`${name}/`, place);
    const absent = this.absent.filter((one) => one.isNeeded || unexplained?.some((name) => covers(one, name)));
    const doubts = [
      ...absent.map(({ problem }) => problem),
      ...(unexplained?.length === 0 && this.toolDoubt ? [this.toolDoubt] : []),
    ];
    const isExcused =
      doubts.length + setbacks.length > 0 && unexplained?.every((name) => absent.some((one) => covers(one, name)));
    return isExcused
      ? { ...verdict, result: 'unchecked', differences: [...doubts, ...differences, ...setbacks] }
      : { ...verdict, differences: [...differences, ...absent.map(({ problem }) => problem), ...setbacks] };
  }

  private async learn(): Promise<Way[]> {
    const { git, config } = this.project;
    const { pkg, tree } = this.origin;
    const published = await this.downloads();
    const declared = [...(pkg.buildSystem?.requires ?? []), ...hookRequirements(pkg.pyproject)];
    const requires = constrained(declared, await buildConstraints(pkg, tree));
    const generator = published.find(({ isWheel }) => isWheel)?.generator;
    const unknown = unpinned(requires).filter((name) => !isSettledBy(generator, name));
    // Files that were added later were built later, so the first upload counts.
    const files = this.release.files.toSorted((a, b) => Number(a.uploadedAt) - Number(b.uploadedAt) || 0);
    const compiled = generator === undefined && unknown.length > 0 && files.find(({ file }) => isCompiled(file));
    const witness = compiled ? valueIfThere(await takeReading(() => download(compiled, this.folder))) : undefined;
    const named = pinsFor(generator ?? witness?.generator ?? '', pkg);
    const time = files[0]?.uploadedAt;
    const dated = time && unknown.length > 0 ? await pinsAsOf(time, [...requires, ...named], this.ui) : [];
    if (unknown.length > 0) {
      const tried =
        dated.length > 0 ? 'Those of the upload time were tried' : 'Those of the upload time could not be found';
      this.toolDoubt = `Only generated files differ, and the publisher may have had other versions of ${listOf(unknown)}. ${tried}; read the differences below.`;
    }

    const { submodules } = await listWithSubmodules(git, tree);
    const needed = await neededSubmodules(git, tree, pkg);
    this.absent = submodules.flatMap((one) =>
      one.problem === undefined
        ? []
        : { place: path.posix.relative(pkg.dir, one.path), problem: one.problem, isNeeded: needed.includes(one) },
    );
    const hasSubmodules = submodules.some(({ problem }) => problem === undefined);
    return learnedWays(this.origin, published, { named, dated, hasSubmodules }, config);
  }

  private open(): Subject[] {
    return this.subjects.filter(({ isSettled, verdict }) => !isSettled && verdict?.result !== 'identical');
  }

  // All of them, since a wheel that matches still tells how the sdist was made.
  private async downloads(): Promise<Contents[]> {
    const found = await Promise.all(this.subjects.map((subject) => this.settling(subject, subject.contents)));
    return found.filter((contents) => contents !== undefined);
  }

  private async compare({ listed, contents }: Subject, twin: Artifact): Promise<Verdict> {
    if (twin.sha256 === (await listed.sha256())) return { result: 'identical', differences: [], distance: 0 };
    return compareContents(await contents(), await readContents(twin.path), await this.tracked());
  }

  /** A file that cannot be fetched or read is tried no further. */
  private async settling<Result>(subject: Subject, work: () => Promise<Result>): Promise<Result | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof WavecutError)) throw error;
      const result = error.code === 'unsound-download' ? 'different' : 'unchecked';
      if (subject.verdict?.result !== 'identical') subject.verdict = { ...unchecked(error.message), result };
      subject.isSettled = true;
      return undefined;
    }
  }
}

function keepBest(subject: Subject, verdict: Verdict): void {
  const rankOf = ({ result, unexplained }: Verdict): number =>
    2 * RESULTS.indexOf(result) + Number(unexplained?.length !== 0);
  const best = subject.verdict;
  if (!best || (rankOf(verdict) - rankOf(best) || verdict.distance - best.distance) < 0) {
    subject.verdict = verdict;
  }
}

function isCompiled(file: string): boolean {
  return file.endsWith('.whl') && !file.endsWith('-none-any.whl');
}

async function download(listed: IndexFile, folder: string): Promise<Contents> {
  const file = path.join(folder, listed.file);
  mkdirSync(folder, { recursive: true });
  await listed.saveAs(file);
  if ((await hashFile(file)) !== (await listed.sha256())) {
    throw new StepError('bad-index', 'the download does not have the hash that the index lists; try again');
  }
  return readContents(file).catch((error: unknown) => {
    throw error instanceof StepError ? new StepError('unsound-download', `the published file ${error.message}`) : error;
  });
}
