import { StepError } from '../support/errors.js';
import type { Twine } from './twine.js';

export interface IndexFile {
  file: string;
  /** pip takes it only for an exact pin. */
  isYanked?: boolean;
  /** A folder index has the file, so its name is taken, but the page that pip reads lacks it. */
  isUnlisted?: boolean;
  /** Its project is archived, and takes no uploads. */
  isArchived?: boolean;
  uploadedAt?: Date;
  /** Downloads the file where the index states no SHA-256. */
  sha256(): Promise<string>;
  saveAs(target: string): Promise<void>;
}

export interface PackageIndex {
  /** Where pip reads it. Fit to be shown. */
  readonly location: string;
  /** The public index has rules of its own, such as a limit on new projects. */
  readonly isPublic: boolean;
  readonly maxFileBytes: number;
  /** The one that will upload. */
  readonly twine?: Twine;
  /** A project's files as they are now; `undefined` only for a project that is proved to be new. */
  filesOf(packageName: string): Promise<IndexFile[] | undefined>;
  /** Makes sure that there are credentials, and says where uploads go. */
  destination(): Promise<string>;
  isTrustedPublishing?(): Promise<boolean>;
  /** Does what can fail for all of these files before the first goes up. */
  beforeUploads?(files: readonly string[]): Promise<void>;
  upload(file: string): Promise<void>;
}

/** The index refused an upload because it has a file of that name. */
export class NameTaken extends StepError {}
