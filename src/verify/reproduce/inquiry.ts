import { mkdirSync } from 'node:fs';
import path from 'node:path';
import type { Artifact, Target } from '../../build/build.js';
import { blobId } from '../../git/tree.js';
import type { Project } from '../../packages/project.js';
import { parseArtifactName, type ArtifactKind } from '../../packages/artifacts.js';
import type { IndexFile } from '../../pypi/package-index.js';
import { compareVersions } from '../../python/versions.js';
import { lazy, unique } from '../../support/collections.js';
import { StepError, WavecutError } from '../../support/errors.js';
import { hashFile } from '../../support/files.js';
import { compareContents, RESULTS, type Verdict } from './compare.js';
import { readContents, type Contents } from './contents.js';
import type { Origin } from './origins.js';
import type { Published } from './published.js';
import { learnedWays, usualWay, type Way } from './ways.js';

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

  private readonly blobs = lazy(async () => {
    const entries = await this.project.git.records(['ls-tree', '-r', this.origin.tree.commit]);
    return new Set(entries.map((entry) => entry.split(/\s/)[2]));
  });

  constructor(
    private readonly project: Project,
    private readonly release: Published,
    readonly origin: Origin,
    folder: string,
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
    const ways = usual
      ? [usual]
      : (this.ways ??= learnedWays(this.origin, await this.downloads(), this.project.config));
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
    if (verdict.result === 'different' && this.setback !== undefined) {
      // Another version of the backend gives another WHEEL, so that alone proves nothing.
      const result = verdict.isGrave === false ? 'unchecked' : 'different';
      verdict = {
        ...verdict,
        result,
        differences: [...verdict.differences, `a likelier build failed: ${this.setback}`],
      };
    }
    if (compareVersions(pkg.version + suffix, this.release.version) === 0) return verdict;
    const cause = `${tag} has version ${pkg.version}: it was moved, or the version was set outside the repository`;
    return {
      ...verdict,
      result: 'different',
      differences: [...verdict.differences.filter((one) => !one.includes('\n')), cause],
    };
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
    const isInCommit = async (content: Buffer): Promise<boolean> =>
      (await this.blobs()).has(blobId(content, this.origin.tree.commit));
    return compareContents(await contents(), await readContents(twin.path), isInCommit);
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
  const { result = 'unchecked', distance = Infinity } = subject.verdict ?? {};
  if ((RESULTS.indexOf(verdict.result) - RESULTS.indexOf(result) || verdict.distance - distance) < 0) {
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
