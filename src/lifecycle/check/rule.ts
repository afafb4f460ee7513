import type { Code } from '../../code/code.js';
import type { Config } from '../../config/schema.js';
import type { RuleName } from '../../config/sections/check.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import type { Edits } from '../../support/edits.js';
import type { InputError } from '../../support/errors.js';
import type { Finding } from '../../support/findings.js';
import type { Ui } from '../../support/ui.js';

/** What a rule found. `fix` is there when mending it takes no judgement. */
export interface Issue extends Omit<Finding, 'check'> {
  /** The class, module, package or provider that it is about, by which the config can tolerate it. */
  subject?: string;
  fix?: (edits: Edits) => void;
  /** A fix that builds on the others. Issues may share one, which then runs once. */
  lastFix?: (edits: Edits) => Promise<void>;
}

export interface Context {
  config: Config;
  /** Every provider, by normalised package name. */
  packages: ReadonlyMap<string, Package>;
  code: Code;
  isReleased: (pkg: Package) => boolean;
  bytes: (file: string) => Buffer | undefined;
  read: (file: string) => string | undefined;
  exists: (file: string) => boolean;
}

export type Rule = (pkg: Package, context: Context) => Iterable<Issue>;

/** What is about to be checked, for a rule that is quicker when it sees all of it first. */
export interface Inspection {
  selected: readonly Package[];
  all: readonly Package[];
  code: Code;
  isOn: (rule: RuleName, id: string) => boolean;
}

declare module '../../packages/preset.js' {
  interface Preset {
    rules(project: Project, inspection: Inspection, ui: Ui): Promise<[RuleName, Rule][]>;
  }
}

type Details = Pick<Issue, 'subject' | 'fix' | 'lastFix'>;

export function error(file: string, line: number | undefined, message: string, more?: Details): Issue {
  return { severity: 'error', file, line, message, ...more };
}

export function warning(file: string, line: number | undefined, message: string, more?: Details): Issue {
  return { severity: 'warning', file, line, message, ...more };
}

/** The `file:line: cause` lines of an error about files. An error about something else is thrown on. */
export function issuesOf(failure: InputError): Issue[] {
  const places = [...failure.message.matchAll(/^(?: +- )?(\S[^:\n]*\.\w+)(?::(\d+))?: (.+)$/gm)];
  if (places.length === 0) throw failure;
  return places.map(([, file = '', line, message = '']) => error(file, line ? Number(line) : undefined, message));
}
