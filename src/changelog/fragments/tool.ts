import type { Edits } from '../../support/edits.js';
import type { Ui } from '../../support/ui.js';
import type { ChangeType } from '../change-types.js';
import { sectionTitled } from '../sections.js';

/** The files that a folder of fragments has beside them. */
export const NO_FRAGMENT = /(?:^|\/)(?:\.[^/]*|(?:readme|_?template)\b[^/]*)$|\.(?:j2|jinja2?|pyi?|ini)$/i;

export interface Fragment {
  file: string;
  type: ChangeType;
}

export interface NotesRequest {
  version: string;
  date: string;
  /** Those of other groups, for a changelog whose headings have several. */
  otherVersions?: readonly string[];
}

/** What one tool's settings say. Paths are from the repository's root. */
export interface ToolSetup {
  name: 'towncrier' | 'changie' | 'scriv';
  config: string;
  changelog: string;
  /** The fragments that wait for a release. */
  waiting: Fragment[];
  /** The files among the fragments that the tool would leave out. */
  strays?: string[];
  /** The files that the tool reads. */
  inputs: string[];
  /** Runs the tool in a copy of those files. */
  run(copy: string, request: NotesRequest, ui: Ui): Promise<void>;
}

export interface FragmentTool extends Omit<ToolSetup, 'inputs' | 'run'> {
  /** Of the waiting fragments; none if none waits. */
  strongest: ChangeType | undefined;
  /** Adds to `edits` all that the tool would write and remove. */
  plan(edits: Edits, request: NotesRequest, ui: Ui): Promise<void>;
}

/** What a kind of fragment means, by the names that a repository gives it. */
export function typeNamed(...names: string[]): ChangeType {
  const words = names.join(' ');
  if (/(?<!non-?)breaking|incompatible|\bmajor\b/i.test(words)) return 'breaking';
  // Projects file these under minor releases too, so they do not prove a major one.
  if (/remov|deprecat|significant|improve(?!d doc)|enhance|\bminor\b/i.test(words)) return 'feature';
  if (/security|\bbug|\bpatch\b/i.test(words)) return 'bugfix';
  return names.map(sectionTitled).find(Boolean) ?? 'misc';
}
