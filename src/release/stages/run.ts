import type { Access } from '../../dist/open.js';
import type { Selection } from '../../packages/load.js';
import type { Package } from '../../packages/package.js';
import type { TaggedWave, WaveMember } from '../../packages/tags/wave.js';
import type { IndexView } from '../../pypi/index-view.js';
import type { KeyChoice } from '../../signing/open-signer.js';
import type { EagerSigner } from '../../signing/sign-ahead.js';
import type { Report } from '../../support/report.js';
import type { Step } from '../../support/steps.js';
import type { CheckName } from '../../verify/check-names.js';
import type { Scope } from '../facts/scope.js';
import type { Facts, Plan } from '../model.js';

/** What the flags of a command say. Each flow has only some. */
export interface Options extends KeyChoice {
  selection?: Selection;
  date?: string;
  ref?: string;
  remote?: string;
  branch?: string;
  exclude?: readonly string[];
  include?: readonly string[];
  accept?: readonly string[];
  /** Checks of the built files to leave out. */
  skip?: readonly CheckName[];
  /** Whether `inspect` may install and import the packages. */
  install?: boolean;
  keys?: string;
  jobs?: number;
  hours?: number;
  wait?: number;
  /** The folder of the files that were made elsewhere. */
  from?: string;
  /** The folder that a single step works on, or that the two jobs hand over. */
  folder?: string;
  withoutVote?: boolean;
  /** An upload with no tag and no hooks: to another index, or with a suffix on each version. */
  trial?: { index?: IndexView; suffix?: string };
  dryRun?: boolean;
  /** Whether the steps will run with no question asked, if the checks pass. */
  isAgreed?: boolean;
}

/** A plan on its way through the stages of a flow. */
export interface Run extends Scope {
  facts: Facts;
  plan: Plan;
  /** The packages of the plan, each at the version that goes out. */
  going: Package[];
  staying: Package[];
  options: Options;
  report: Report;
  access: Access;
  /** The paths of the files that the earlier stages have made or found. */
  files: {
    /** With their final versions, and with all that goes with them. */
    final: string[];
    /** For the index. */
    uploads: string[];
  };
  /** Of `cut`: each member with its rcN, the SHA-256 of each file from elsewhere, the key and the staged folder. */
  cut: { members: WaveMember[]; elsewhere: ReadonlyMap<string, string>; signer?: EagerSigner; staged?: string };
  manualSteps: string[];
}

/**
 * Does its part as far as that changes nothing outside the scratch folder, and gives the steps that do the rest.
 * What is wrong goes into the report, so that all of it is shown before the first step runs.
 */
export type Stage = (run: Run) => Promise<Step[]>;

export function dateOf({ wave }: Run): string {
  return wave?.date ?? '';
}

/** The run's wave, if it is tagged on the run's commit. */
export function taggedWaveOf({ wave, tree }: Run): TaggedWave | undefined {
  const tagged = wave?.state?.tagged;
  return tagged?.tag.commit === tree.commit ? tagged : undefined;
}

/** Its members that go out. */
export function goingMembers(run: Run): WaveMember[] {
  return taggedWaveOf(run)?.candidates.filter(({ pkg }) => run.plan.going.includes(pkg.id)) ?? [];
}
