export interface IndexFile {
  file: string;
  /** pip takes it only for an exact pin. */
  isYanked?: boolean;
  /** Downloads the file where the index states no SHA-256. */
  sha256(): Promise<string>;
}

export interface PackageIndex {
  /** Where pip reads it. Fit to be shown. */
  readonly location: string;
  /** The public index has rules of its own, such as a limit on new projects. */
  readonly isPublic: boolean;
  readonly maxFileBytes: number;
  /** A project's files as they are now; `undefined` for a project that the index does not know. */
  filesOf(packageName: string): Promise<IndexFile[] | undefined>;
  /** Makes sure that there are credentials, and says where uploads go. */
  destination(): Promise<string>;
  upload(file: string): Promise<void>;
}
