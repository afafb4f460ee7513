import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import type { Edits } from '../../support/edits.js';
import type { Ui } from '../../support/ui.js';

/** What a repository's own tools write from its packages' definitions, and so must follow them. */
export interface GeneratedFiles {
  followRequirements(pkg: Package, edits: Edits): void;
  /** All else that is generated for packages that go out. `all` are as the edits leave them. */
  followRelease(going: readonly Package[], all: readonly Package[], edits: Edits, ui: Ui): Promise<void>;
  /** What a package must tell its users in its next release, and has not in this text. */
  noticeMissingFrom(text: string, pkg: Package): string | undefined;
  /** Dates a preparation, and those of its packages that this run has changed. */
  stamp(due: readonly Package[], changed: readonly Package[], date: string | undefined, edits: Edits): void;
}

declare module '../../packages/preset.js' {
  interface Preset {
    generatedFiles(project: Project): Promise<GeneratedFiles>;
    /** The least version of the core that a module's guard asks for. */
    minimumIn(text: string): string | undefined;
  }
}

export const NOTHING_GENERATED: GeneratedFiles = {
  followRequirements: () => undefined,
  followRelease: () => Promise.resolve(),
  noticeMissingFrom: () => undefined,
  stamp: () => undefined,
};

export async function generatedFilesOf(project: Project): Promise<GeneratedFiles> {
  return (await project.preset?.generatedFiles(project)) ?? NOTHING_GENERATED;
}

export function asEdited(pkg: Package, edits: Edits): Package {
  return pkg.reread((file) => edits.read(file));
}
