import path from 'node:path';
import type { Config } from '../config/schema.js';
import type { BuildSystem } from '../python/pyproject.js';
import { normalizeName, type Requirement } from '../python/requirements.js';
import type { VersionSource } from './sources/version-source.js';

export const STATES = ['ready', 'not-ready', 'suspended', 'removed'] as const;
export type State = (typeof STATES)[number];

/** Paths from the repository's root. Those that are not optional say where the file belongs; it may be missing. */
export interface PackagePaths {
  /** A file beside pyproject.toml that defines the package: its state, and every version that it has had. */
  manifest?: string;
  /** Without one, the package cannot be built by itself. */
  pyproject?: string;
  /** The folder of the Python package. */
  code: string;
  docs: string;
  readme: string;
  changelog: string;
  /** Where the last commit that needed no release is noted. */
  marker: string;
}

/** A Python package's folder, or a module's file less its ending. */
export interface ImportRoot {
  module: string;
  path: string;
}

/** A requirement as its file has it. Start and end enclose its text. */
export interface WrittenRequirement {
  value: string;
  start: number;
  end: number;
  isOptional: boolean;
}

/** For a package whose published files neither `uv build` nor a build of its folder alone gives. */
export interface BuildRules {
  /** Files of the commit that the backend must not see. */
  hidden: string[];
  /** What its asset step declares, and never makes. */
  neverMade: string[];
  /** Its pyproject.toml for a build with a suffix, less the version. `suffixOf` tells that of a sibling in the wave. */
  withSuffix(pyproject: string, suffix: string, suffixOf: (name: string) => string | undefined): string;
}

/** How a package is kept. Its source decides, so that no other code has to ask what kind of package it is. */
export interface Conventions {
  /** `versions` has every version that it has had, and its state is declared. Otherwise only the tags know its past. */
  listsVersions: boolean;
  /** Its pins on siblings move with their versions. Otherwise a comment says which bounds are to move. */
  pinsFollow: boolean;
  /** 1.0.0b1 is followed by 1.0.0b2. Otherwise each bump keeps the b1. */
  countsPrereleases: boolean;
  /** Contributors may write its changelog, by hand or as fragments. Otherwise it always lists the commits. */
  takesWrittenNotes: boolean;
  /** Its pyproject.toml and its pages are generated, and only repeat what another file defines. */
  isGenerated: boolean;
  /** Built as `uv build` builds it, or from a plain export of its folder. */
  recipe: 'standard' | 'export';
}

export const USUAL_CONVENTIONS: Conventions = {
  listsVersions: false,
  pinsFollow: true,
  countsPrereleases: true,
  takesWrittenNotes: true,
  isGenerated: false,
  recipe: 'standard',
};

/** One distribution of the repository. Its source has answered every question of how the repository is arranged. */
export interface Package {
  id: string;
  packageName: string;
  displayName: string;
  description: string;
  state: State;
  lifecycle?: string;
  /** The newest version, released or not. */
  version: string;
  /** Newest first. Unless it lists its versions, only the current one is known. */
  versions: string[];
  versionSource: VersionSource;
  /** The places that repeat the version. Their files may be missing. */
  versionCopies: VersionSource[];
  /** The time stamp of its files, where it states one. */
  epoch?: number;
  /** Its folder; "." for the root. */
  dir: string;
  /** The folders whose commits are its own: that one, and where it used to be. */
  folders: string[];
  /** The files and folders outside its folder that its wheel packs. Their commits are its own too. */
  packed: string[];
  conventions: Conventions;
  paths: PackagePaths;
  /** The import name, with dots. */
  module: string;
  /** All that its wheel has, that one first. */
  importRoots: ImportRoot[];
  notCode: {
    /** Folders in its code that hold only examples. */
    examples: string[];
    /** Files that only repeat its manifest. */
    generated: string[];
    /** Keys of its manifest, at any depth, that have no effect at run time. */
    manifestKeys?: string[];
  };
  requirements: Requirement[];
  extras: Record<string, Requirement[]>;
  requirementsFile: { file: string; find(text: string): WrittenRequirement[] };
  /** The lower bound on the core package, as written. */
  minCore?: string;
  buildSystem?: BuildSystem;
  buildRules?: BuildRules;
  /** The whole manifest and pyproject.toml, parsed; empty where there is none. */
  manifest: Record<string, unknown>;
  pyproject: Record<string, unknown>;
  /** The package as it is with other texts in its files. */
  reread(textOf: (file: string) => string | undefined): Package;
}

export type Named = Pick<Package, 'id' | 'packageName'> & { dir?: string };

export const DOC_ONLY_MARKER = '.latest-doc-only-change.txt';

/** `cloud.queue` is `cloud-queue` in tags and package names. */
export function dashedId(id: string): string {
  return id.replaceAll('.', '-');
}

/** The providers by normalised package name, which is how requirements name them. */
export function byPackageName(pkgs: readonly Package[]): Map<string, Package> {
  return new Map(pkgs.map((pkg) => [normalizeName(pkg.packageName), pkg]));
}

/** Requirements and those of every extra. */
export function allRequirements(pkg: Package): Requirement[] {
  return [...pkg.requirements, ...Object.values(pkg.extras).flat()];
}

/** A chicken-egg provider needs a core version that is not out yet, and says so with a `.dev0` bound. */
export function isChickenEgg(pkg: Package): boolean {
  return pkg.minCore?.endsWith('.dev0') ?? false;
}

export function isRetired({ state }: Pick<Package, 'state'>): boolean {
  return state === 'suspended' || state === 'removed';
}

/** The package's name, followed by those it had before. */
export function namesOverTime({ packages }: Config, pkg: Named): Named[] {
  const former = Object.hasOwn(packages.formerNames, pkg.id) ? packages.formerNames[pkg.id] : undefined;
  return [pkg, ...(former ?? []).map((id) => ({ id, packageName: packages.prefix + dashedId(id) }))];
}

/** The README and the first page of the docs, which may repeat the version and the requirements. */
export function pagesOf({ paths }: Package): string[] {
  return [paths.readme, path.posix.join(paths.docs, 'index.rst')];
}

export function initFileOf({ paths }: Pick<Package, 'paths'>): string {
  return path.posix.join(paths.code, '__init__.py');
}

export function isExample({ notCode }: Package, file: string): boolean {
  return notCode.examples.some((folder) => file.includes(`/${folder}/`));
}
