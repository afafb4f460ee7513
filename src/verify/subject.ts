import type { Workers } from '../build/workers.js';
import type { Config } from '../config/schema.js';
import type { CommitTree } from '../git/tree.js';
import type { Package } from '../packages/package.js';
import type { Preset } from '../packages/preset.js';
import type { Project } from '../packages/project.js';
import type { Tag } from '../packages/tags/tags.js';
import type { TaggedWave, WaveMember } from '../packages/tags/wave.js';
import { StepError } from '../support/errors.js';
import type { Report } from '../support/report.js';
import type { Ui } from '../support/ui.js';
import type { Announced } from './announced.js';
import type { CheckName } from './check-names.js';
import type { Inspection, Inspector } from './inspect.js';
import type { PublishedKeys } from './keys.js';

/** The commit that the files claim to be built from. */
export interface Source {
  project: Project;
  tree: CommitTree;
  allPackages: readonly Package[];
  /** The providers with a candidate tag; none where the commit was only named. */
  members: readonly WaveMember[];
  /** The wave's tag, when it is on another commit than the one that was named. */
  contradictedBy?: Tag;
  wave?: TaggedWave;
  /** What the tags of waves on this commit say of files that were made elsewhere. */
  elsewhere?: TaggedWave['elsewhere'];
}

/** What is being verified. */
export interface Subject {
  config: Config;
  /** Where the files come from, fit to be shown. */
  location: string;
  /** A local folder with the files. The rebuild starts while they are still on their way. */
  folder: string | Promise<string>;
  files: readonly string[];
  folders: readonly string[];
  /** The commit, or why there is none. */
  source: Source | { missing: string };
  /** In a release folder, which mixes waves, each archive has a commit of its own. */
  sources?: ReadonlyMap<string, Source>;
  /** The providers that must be there, when a release leaves some out. Default: all members. */
  expected?: readonly WaveMember[];
  /** The members that have left the wave, which no other may need. */
  departed?: readonly WaveMember[];
  /** The releases that the vote mail lists. */
  announced?: readonly Announced[];
  /** Why the tags and the list do not show that nobody is missing, and what would. */
  unproven?: string;
  allowsYanked?: boolean;
  keys?: string;
  /** A key that has expired since signing is an error, as it is before a vote. */
  demandCurrentKey?: boolean;
  jobs?: number;
  /** Where some of the files may have been read already, in this run. */
  inspector?: Inspector;
  ratJar?: string;
  presets?: readonly Preset[];
  /** The checks that the user named. */
  demanded?: readonly CheckName[];
  /** The errors of `wavecut inspect` that are intended, as CHECK[:PACKAGE]. */
  accept?: readonly string[];
}

export interface Context extends Subject {
  folder: Promise<string>;
  workers: Workers;
  publishedKeys: () => Promise<PublishedKeys>;
  /** The sdists, wheels and source tarballs. */
  archives: readonly string[];
  /** Those, and the attachments of other kinds. */
  signed: readonly string[];
  report: Report;
  scratch: string;
  ui: Ui;
  /** Each archive is read once, for all checks. */
  inspect(archive: string): Promise<Inspection>;
  hasFailed(...checks: CheckName[]): boolean;
}

/**
 * Adds its findings to the report, and returns what it has established, in words fit for a vote.
 * It throws when it cannot run. A check whose findings have other names than its own returns its status.
 */
export type Check = (
  context: Context,
) => Promise<string | { notApplicable: string } | { status: 'failed' | 'could-not-run'; summary: string }>;

export function needSource({ source }: Subject): Source {
  if ('missing' in source) throw new StepError('no-source', source.missing);
  return source;
}

export function sourceIfKnown({ source }: Pick<Subject, 'source'>): Source | undefined {
  return 'missing' in source ? undefined : source;
}

/** The commit that one archive claims to be built from. */
export function sourceOf(subject: Subject, archive: string): Source | undefined {
  return subject.sources ? subject.sources.get(archive) : sourceIfKnown(subject);
}
