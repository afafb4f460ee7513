import type { Tree } from '../../git/tree.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { WavecutError } from '../../support/errors.js';
import type { Report } from '../../support/report.js';
import type { Ui } from '../../support/ui.js';

export interface Going {
  tree: Tree;
  packages: readonly Package[];
  all: readonly Package[];
}

declare module '../../packages/preset.js' {
  interface Preset {
    /** The generated files of a commit that no longer follow from their sources. */
    staleFiles(project: Project, going: Going, ui: Ui): Promise<{ file: string; line?: number; cause: string }[]>;
  }
}

export async function checkGenerated(project: Project, going: Going, report: Report, ui: Ui): Promise<void> {
  try {
    for (const { file, line, cause } of (await project.preset?.staleFiles(project, going, ui)) ?? []) {
      report.warn('generated', file, `${cause}; run wavecut prepare --reapply-templates-only, and commit`, line);
    }
  } catch (error) {
    if (!(error instanceof WavecutError)) throw error;
    report.warn('generated', 'generated files', `could not be checked: ${error.message}`);
  }
}
