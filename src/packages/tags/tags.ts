import type { Config } from '../../config/schema.js';
import { CommitTree, type Tree } from '../../git/tree.js';
import { compareVersions, isVersion, normalizeVersion, splitCandidate } from '../../python/versions.js';
import { remembered } from '../../support/collections.js';
import { isFarAhead, WAVE_DATE } from '../../support/dates.js';
import { compareText, escapeRegExp, fillPattern } from '../../support/words.js';
import type { Named, Package } from '../package.js';
import type { Project } from '../project.js';
import { tagPatternOf, tagPatternsOf } from '../units.js';

export interface Tag {
  name: string;
  commit: string;
  /** The tag's own object; for a lightweight tag, its commit. */
  object: string;
  /** When the tag was made; for a lightweight tag, when its commit was. */
  date: Date;
}

export interface VersionTag extends Tag {
  /** As in the tag, with any rcN. */
  version: string;
}

export interface WaveTag extends Tag {
  waveDate: string;
}

interface CandidateTag extends Tag {
  /** The name of the tag that its release gets. */
  final: string;
  candidate: number;
}

/** For a package that is not tagged, the name that stands for its release. */
export function packageTagName(config: Config, pkg: Named, version: string): string {
  return fillPattern(tagPatternOf(config, pkg) ?? `${pkg.packageName}=={version}`, { version });
}

export function waveTagName(config: Config, date: string): string {
  return fillPattern(config.tags.wave, { date });
}

/** A repository's tags, read once and looked up by provider. */
export class Tags {
  private readonly byName: Map<string, Tag>;
  private readonly byPattern = new Map<string, VersionTag[]>();

  constructor(
    private readonly config: Config,
    readonly all: readonly Tag[],
    /** By id, the releases that the names of tags alone do not tell. */
    private readonly ledger: ReadonlyMap<string, VersionTag[]> = new Map(),
  ) {
    this.byName = new Map(all.map((tag) => [tag.name, tag]));
  }

  /** All tags, or only those named, which is quicker among thousands. */
  static async read(
    { git, config }: Project,
    names: readonly string[] = [''],
    filters: readonly string[] = [],
  ): Promise<Tags> {
    const refs = (config.tags.former.length > 0 ? [''] : names).map((name) => `refs/tags/${name}`);
    const format = '--format=%(refname:strip=2) %(creatordate:unix) %(objectname) %(*objectname)';
    const tags = (await git.records(['for-each-ref', format, ...filters, ...refs])).map((record) => {
      const [name = '', seconds, object = '', peeled] = record.split(' ');
      return { name, commit: peeled || object, object, date: new Date(Number(seconds) * 1000) };
    });
    return new Tags(config, tags);
  }

  /** Those in the history of a tree. */
  static readMerged(project: Project, tree: Tree): Promise<Tags> {
    return Tags.read(project, undefined, [`--merged=${tree instanceof CommitTree ? tree.commit : 'HEAD'}`]);
  }

  withReleases(ledger: ReadonlyMap<string, VersionTag[]>): Tags {
    return new Tags(this.config, this.all, ledger);
  }

  filter(isKept: (tag: Tag) => boolean): Tags {
    return new Tags(
      this.config,
      this.all.filter(isKept),
      new Map([...this.ledger].map(([id, tags]) => [id, tags.filter(isKept)])),
    );
  }

  get(name: string): Tag | undefined {
    return this.byName.get(name);
  }

  /** The tag of exactly this version. */
  of(pkg: Named, version: string): Tag | undefined {
    const exact = this.ledger.has(pkg.id) ? undefined : this.get(packageTagName(this.config, pkg, version));
    return exact ?? this.versions(pkg).find((tag) => normalizeVersion(tag.version) === normalizeVersion(version));
  }

  /** A provider is due while its newest version has no final tag. */
  isReleased(pkg: Package): boolean {
    const isBehind = (): boolean => this.releases(pkg).some(({ version }) => compareVersions(version, pkg.version) > 0);
    return this.of(pkg, pkg.version) !== undefined || (this.config.versions.behindTags && isBehind());
  }

  /** Final tags, newest version first. */
  releases(pkg: Named): VersionTag[] {
    return this.versions(pkg).filter((tag) => splitCandidate(tag.version).candidate === undefined);
  }

  /** The rcN tags of one version, highest first. */
  candidates(pkg: Named, version: string): (VersionTag & { candidate: number })[] {
    return this.versions(pkg).flatMap((tag) => {
      const { base, candidate } = splitCandidate(tag.version);
      return base === normalizeVersion(version) && candidate !== undefined ? [{ ...tag, candidate }] : [];
    });
  }

  /** The N of the rcN that a commit has as the newest candidate, or else would get. */
  candidateFor(pkg: Package, commit: string): number {
    const [newest] = this.candidates(pkg, pkg.version);
    return (newest?.candidate ?? 0) + (newest?.commit === commit ? 0 : 1);
  }

  /** Every candidate's tag, of whatever package. */
  allCandidates(): CandidateTag[] {
    const { tags, packages } = this.config;
    const patterns = [tags.package, ...Object.values(tags.own), ...packages.groups.map(({ tag }) => tag)].filter(
      (one) => typeof one === 'string',
    );
    const expressions = patterns.map((pattern) => {
      const [before = '', after = ''] = pattern.split('{version}').map((part) =>
        part
          .split(/\{\w+\}/)
          .map(escapeRegExp)
          .join('.+'),
      );
      return new RegExp(`^(${before})(\\d[^/@]*)(${after})$`);
    });
    return this.all.flatMap((tag) => {
      const [, start = '', version = '', end = ''] = expressions.map((one) => one.exec(tag.name)).find(Boolean) ?? [];
      const { base, candidate } = splitCandidate(version);
      return candidate === undefined ? [] : [{ ...tag, final: start + base + end, candidate }];
    });
  }

  /** Wave tags, newest first. One whose date is far ahead, as after a slip, has its place by when it was made. */
  waves(): WaveTag[] {
    const waves = this.matching(waveTagName(this.config, '\0'), WAVE_DATE.source)
      .map(([tag, waveDate]) => ({ ...tag, waveDate }))
      .sort((a, b) => compareText(b.waveDate, a.waveDate));
    const sound = waves.filter(({ waveDate, date }) => !isFarAhead(waveDate, date));
    const rankOf = (wave: WaveTag): string =>
      sound.includes(wave)
        ? wave.waveDate
        : `${sound.find(({ date }) => date < wave.date)?.waveDate ?? ''}+${wave.date.toISOString()}`;
    return waves.sort((a, b) => compareText(rankOf(b), rankOf(a)));
  }

  /** Final and candidate tags, newest version first. */
  versions(pkg: Named): VersionTag[] {
    const patterns = tagPatternsOf(this.config, pkg);
    return (
      this.ledger.get(pkg.id) ??
      remembered(this.byPattern, patterns.join('\0'), () =>
        patterns
          .flatMap((pattern) => this.matching(fillPattern(pattern, { version: '\0' }), '\\d[^/]*'))
          .flatMap(([tag, version]) => (isVersion(version) ? [{ ...tag, version: normalizeVersion(version) }] : []))
          .sort((a, b) => compareVersions(b.version, a.version)),
      )
    );
  }

  /** The tags that fit a name with a NUL for its variable part, each with that part. */
  private matching(name: string, part: string): [Tag, string][] {
    const pattern = new RegExp(`^${escapeRegExp(name).replace('\0', `(${part})`)}$`);
    const found: [Tag, string][] = [];
    for (const tag of this.all) {
      const variable = pattern.exec(tag.name)?.[1];
      if (variable !== undefined) found.push([tag, variable]);
    }
    return found;
  }
}
