import type { When } from '../code/module-facts.js';
import type { Requirement } from '../python/requirements.js';
import type { Severity } from '../support/findings.js';

/** `import module`, or `from module import name`. */
export interface ModuleImport {
  module: string;
  name?: string;
  line: number;
  when: When;
  /** Whether it is in Python's standard library. */
  isStandard?: boolean;
}

export interface ModuleFacts {
  imports: ModuleImport[];
  names: string[];
  /** Whether it may have more names than its source shows. */
  isOpen: boolean;
  /** A checksum of each declaration. A module that keeps them all has lost nothing from its API. */
  surface: number[];
  /** `python` is the minor version of the Python 3 that refuses the source. */
  syntax?: { line: number; message: string; python: number; isOnlyTooNew: boolean };
}

export interface WheelModule extends ModuleFacts {
  /** Its path once installed, and its name in the archive. */
  file: string;
  member: string;
  /** Empty for a compiled module. */
  source: Buffer;
}

export interface EntryPoint {
  group: string;
  name: string;
  module: string;
  /** The dotted name in that module; empty for the module itself. */
  attribute: string;
}

export interface Wheel {
  path: string;
  /** What it installs into site-packages. */
  files: string[];
  /** Its scripts, headers and shared data, such as `scripts/kiln`. */
  dataFiles: string[];
  modules: Map<string, WheelModule>;
  entryPoints: EntryPoint[];
  requirements: Requirement[];
  requiresPython: string;
  /** The backend that built it. */
  generator: string;
}

export interface InspectedRelease {
  name: string;
  version: string;
  /** The names of all its files; undefined where they are not known, as for a release that was built from its tag. */
  fileNames?: string[];
  wheel: Wheel;
}

/** The files that a release was built from, relative to the package's folder. */
export interface SourceFiles {
  place: 'repository' | 'sdist';
  files: string[];
}

/** A module that does not import, or an entry point that does not load. */
export interface ImportFailure {
  target: string;
  error: string;
  /** The module that was not found, if that is the cause. */
  missing: string | null;
  /** The installed package whose module was being imported. */
  raisedIn: string | null;
}

/** One installation of a wheel in a clean environment. */
export interface Trial {
  /** Of every installed package, by normalised name. */
  versions: ReadonlyMap<string, string>;
  targets: string[];
  failures: ImportFailure[];
}

/** What uv said when it could not install or build. */
export interface UvFailure {
  failure: string;
}

/** What a check has to say about one release. `unknown` means that it could not tell. */
export interface Observation {
  severity: Severity | 'unknown';
  evidence: string;
  /** The likely cause, and what to do about it. */
  advice?: string;
}
