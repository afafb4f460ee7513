import type { ChangeType } from '../changelog/change-types.js';
import type { Config } from '../config/schema.js';
import type { MaintenanceBranch } from '../packages/series.js';
import type { Interrupted } from '../pypi/interrupted.js';
import type { Finding } from '../support/findings.js';
import type { Claim } from './state/claims.js';
import type { Progress } from './state/standing.js';

/** `direct` releases with no vote. `voted` takes a wave that was cut further. The last three work on a folder of files. */
export type Flow = 'direct' | 'cut' | 'voted' | 'stage' | 'upload' | 'tag';

/** What the user asked for. Packages are given by id. */
export interface Request {
  flow: Flow;
  /** Whether the packages were named, as against all that are ready. */
  isNamed: boolean;
  /** The upload is no release: it goes to another index, or is a snapshot. No tag is made. */
  isTrial?: boolean;
  exclude: readonly string[];
  /** Members of a wave that go ahead, although they were left out before, are yanked or have lost their files. */
  include: readonly string[];
  /** Each as RULE or RULE:SUBJECT. */
  accept: readonly string[];
}

/** All that a plan depends on, as plain data. */
export interface Facts {
  commit: string;
  versions: Pick<Config['versions'], 'scheme' | 'breaking'>;
  /** The selected ones, with the other members of their groups. */
  packages: PackageFacts[];
  clone: { root: string; isShallow: boolean; hasTags: boolean; uncommitted: string[] };
  /** None where there is no remote, or it could not be read. */
  remote?: RemoteFacts;
  /** Why a remote that exists could not be read. */
  remoteFault?: string;
  /** None until something is due at a commit that the remote has. */
  branch?: BranchFacts;
  /** The index, if it is a folder that does not exist yet. */
  newIndexFolder?: string;
  wave?: WaveFacts;
}

export interface RemoteFacts {
  name: string;
  label: string;
  isFolder: boolean;
  hasCommit: boolean;
  tagCount: number;
  /** Its tags of releases and waves that this clone lacks. */
  unfetched: string[];
  /** The repository that it is a fork of. */
  forkOf?: string;
}

export interface BranchFacts {
  /** The remote's branch that has the commit. */
  name?: string;
  /** None where the remote does not say. */
  main?: string;
  /** What `--branch` said. */
  asked?: string;
  isMerged: boolean;
  maintenance?: MaintenanceBranch;
  /** The commits after this one on that branch. */
  behind?: {
    commits: number;
    /** Those that change a package which goes out, each as its short hash and subject. */
    touching: string[];
    /** The ids of the packages that they have removed, or put back to an older version. */
    takenBack: string[];
    /** The commit was chosen by its hash or a ref, as in CI. */
    isPinned: boolean;
  };
}

export interface WaveFacts {
  date: string;
  tag: string;
  /** The commit that its tag is on, and its members, once it has one. */
  tagged?: { commit: string; hasExclusions: boolean; members: string[] };
  /** By name, the commit that the remote has for each tag of the wave and its candidates. */
  remoteTags: { name: string; id?: string; commit?: string }[];
  /** Another date, which `prepare` was given and no wave has used. */
  prepared?: { date: string; file: string };
  lastDate?: string;
  today: string;
  isFarAhead: boolean;
}

export interface PackageFacts {
  id: string;
  /** The id of the package whose version its group goes by; its own, if it is in no group. */
  lead: string;
  /** The one that the commit asks for. */
  version: string;
  versionFile: string;
  /**
   * - prepared: the version is ready to go out
   * - development: a .dev version
   * - undated: its changelog calls the version unreleased
   * - released: the version is out, or its tag would give the version and nothing calls for a new one
   */
  readiness: 'prepared' | 'development' | 'undated' | 'released';
  /** The tag that its release makes. A member of a group may have none of its own. */
  tag?: string;
  /** That tag, or its group's, is on this commit already. */
  taggedHere?: 'local' | 'pushed';
  /** Why no candidate of it can be tagged. */
  noCandidates?: string;
  /** No tag shows a release of it. */
  isFirst: boolean;
  /** It is a first release beside released packages, and no file declares it ready. */
  isNewcomer?: boolean;
  /** The version is bumped in the working tree, and not in the commit. */
  isBumpUncommitted?: boolean;
  /** It is on the index, and its tag is not on the remote. */
  interrupted?: Interrupted;
  /** Its newest tag, which the index lacks although it has earlier releases. */
  unpublished?: { tag: string; version: string; isHere: boolean; isStated: boolean };
  /** A package with no tags whose version is on the index: what differs there, and whether that lacks the sdist. */
  onIndex?: { file: string; differing: string[]; isAltered: boolean; lacksSdist: boolean };
  /** What another wave has to say about it. */
  claim?: Claim;
  /** Where it stands in the wave that the command is about. */
  standing?: StandingFacts;
  /** The rest is read only for a package that may go out. */
  coming?: ComingFacts;
}

export interface StandingFacts {
  progress: Progress;
  /** Such as 1.2.0rc2. A wave with no tag yet has none. */
  candidate?: string;
  isYanked?: boolean;
  newer?: { version: string; commit: string };
  /** It was released, and a later release has pruned its files. */
  isPruned?: boolean;
}

export interface ComingFacts {
  previous?: string;
  /** Its other tags, the most recent first. */
  releases: PastRelease[];
  published: Published[];
  /** The version that the main branch is heading for, seen from a maintenance branch. */
  mainVersion?: string;
  isInReleaseFolder?: boolean;
  countsPrereleases: boolean;
  /** All since the previous release, the newest first. */
  changes: ChangeFacts[];
  changelog?: {
    file: string;
    /** The coming entry lists commits, as `prepare` writes it. */
    listsCommits: boolean;
    /** The version that heads the coming entry, where no entry is headed with the package's own. */
    otherHeading?: string;
    /** Lines stand above the coming entry, as under "Unreleased". */
    hasLooseLines?: boolean;
    /** The tool that writes the entry from fragments, and the fragments of notable changes that it has not taken in. */
    tool?: { name: string; hasWritten: boolean; waiting: string[] };
    /** What is wrong with the entry of the previous release, and whether `prepare` can put it right. */
    previousEntry?: { fault: 'lost' | 'wrong'; tag: string; isMendable: boolean };
  };
  pyproject: string;
  requirements: SiblingRequirement[];
  /** The lines that still say "# use next version". */
  nextVersionLines: number[];
  /** A build requirement with no == pin. */
  looseBackend?: string;
  /** A .dev0 bound on the core package. */
  chickenEgg?: string;
}

export interface PastRelease {
  version: string;
  tag: string;
  /** `history`: the commit descends from it. `later`: it descends from the commit. */
  place: 'history' | 'later' | 'beside';
  isOnMain?: boolean;
}

export interface Published {
  version: string;
  isYanked?: boolean;
}

export interface ChangeFacts {
  subject: string;
  /** What a person chose in the review or the changelog, or else the suggestion. */
  type: ChangeType;
  /** `marked`: its message or a review says so. `sure`: several signs agree. */
  evidence: 'marked' | 'sure' | 'guess';
  /** A person chose this version for it, whatever its type calls for. */
  isChosen?: boolean;
  /** `own`: it edited the changelog itself. `unneeded`: `prepare` would write no line. `stale`: it is listed, and reverted. */
  line: 'listed' | 'own' | 'missing' | 'unneeded' | 'stale';
  /** It came after the last edit of the changelog or the version. */
  isLate?: boolean;
  /** Its line would be known by its pull request's number alone, and `prepare` seems to have written one. */
  mayBeDeleted?: boolean;
}

export interface SiblingRequirement {
  text: string;
  specifier: string;
  line?: number;
  isOptional: boolean;
  /** Its id, or its name if it is no package that wavecut releases. */
  sibling: string;
  /** The folder of a sibling that wavecut does not release. */
  excludedFolder?: string;
  available: Published[];
}

export type ReleaseState = 'due' | 'staged' | 'uploaded' | 'released' | 'withdrawn';

/** A package, or a group in lockstep, as it goes out. */
export interface Release {
  packages: string[];
  version: string;
  previous: string | null;
  commit: string;
  tags: string[];
  state: ReleaseState;
}

export interface PlanFinding extends Finding {
  /** It would have stopped the release, and `--accept` overruled it. */
  accepted?: boolean;
}

/** What `--json` shows of a plan. */
export interface ShownPlan {
  releases: Release[];
  findings: PlanFinding[];
}

export interface Plan extends ShownPlan {
  /** The ids of the packages that go out. */
  going: string[];
  /** Those that were excluded or withdrawn. */
  staying: string[];
  /** Why something was left out, where that is no cause for a warning. */
  notes: string[];
  /** The command that deals with the first finding that has one. */
  next?: string;
}
