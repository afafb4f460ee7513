import type { Severity } from '../../support/findings.js';
import type { ComingFacts, Facts, Flow, PackageFacts, Request } from '../model.js';

export type Coming = PackageFacts & ComingFacts;

export interface Situation {
  facts: Facts;
  request: Request;
  /** The packages that go out, as far as the earlier rules have left them in. */
  going: Coming[];
  /** Those of them that are not on the index yet. What has begun must be finished, whatever was found since. */
  unpublished: Coming[];
  /** Those of them that no wave has either. A wave's members were judged when it was cut, and then by its voters. */
  fresh: Coming[];
  /** Those that were excluded or withdrawn. */
  staying: PackageFacts[];
}

export interface Objection {
  /** A note is only said, and is no finding. */
  severity: Severity | 'note';
  /** A package's id, a file, a tag or HEAD. */
  about: string;
  line?: number;
  message: string;
  /** The id that `--accept RULE:ID` takes, where it is not what the objection is about. */
  package?: string;
  /** The ids of the packages that do not go out because of it. */
  leavesOut?: readonly string[];
  /** The command that `status` proposes. */
  next?: string;
}

export interface Rule {
  /** What it demands, in a few words. Its tests are found by this. */
  title: string;
  /** The name of its findings. Several rules may share one. */
  check: string;
  /** Whether its errors are a matter of judgement, which `--accept` may overrule. */
  isJudgement?: boolean;
  /** The flows in which it does not apply, and why not. */
  except?: { flows: readonly Flow[]; because: string };
  /** Whether it only protects the tags and the real index, which a trial does not touch. */
  sparesTrials?: boolean;
  judge(situation: Situation): Objection[];
}

export const FOLDER_FLOWS = ['stage', 'upload', 'tag'] as const;

type More = Omit<Objection, 'severity' | 'about' | 'message'>;

export function objection(severity: Objection['severity'], about: string, message: string, more: More = {}): Objection {
  return { severity, about, message, ...more };
}

export function error(about: string, message: string, more?: More): Objection {
  return objection('error', about, message, more);
}

export function warning(about: string, message: string, more?: More): Objection {
  return objection('warning', about, message, more);
}

/** An error for a package that was named, and a warning for one that merely was due. */
export function severityFor({ isNamed }: Request): Severity {
  return isNamed ? 'error' : 'warning';
}

export function idsOf(packages: readonly { id: string }[]): string[] {
  return packages.map(({ id }) => id);
}

export function prepareCommand({ wave }: Facts): string {
  return wave ? `wavecut prepare --date ${wave.date}` : 'wavecut prepare';
}
