import { Flags } from '@oclif/core';
import { buildError, type Artifact, type BuildFailure } from '../src/build/build.js';
import { planBuild, runBuild } from '../src/build/request.js';
import { BaseCommand } from '../src/cli/base-command.js';
import { dateFlag, dryRunFlag, jobsFlag, providersArg, selectionFlags, selectionOf } from '../src/cli/flags.js';
import { removeArchives } from '../src/packages/artifacts.js';
import { distFolder } from '../src/packages/folders.js';
import type { About } from '../src/packages/lines.js';
import { parseSuffix } from '../src/python/versions.js';
import type { Problem } from '../src/support/errors.js';
import { displayPath } from '../src/support/files.js';
import { count } from '../src/support/words.js';

interface Result {
  commit: string;
  providers: string[];
  skipped: string[];
  artifacts: Artifact[];
  failures: BuildFailure[];
  error?: Problem;
}

export default class Build extends BaseCommand<typeof Build> {
  static override summary = 'Build reproducible sdists and wheels from a commit.';
  static override description = 'Each provider is built with its own pinned backend. The working tree is not read.';
  static override examples = [
    'wavecut build',
    'wavecut build core client --suffix rc1 --out /tmp/candidates',
    'wavecut build --date 2026-01-13',
  ];
  static override args = providersArg;
  static override flags = {
    out: Flags.string({ helpValue: 'DIR', summary: "Where the files go. Default: the repository's dist/." }),
    ref: Flags.string({ helpValue: 'REF', summary: "The commit. Default: the wave's tag with --date, else HEAD." }),
    suffix: Flags.string({ helpValue: 'SUFFIX', summary: 'Added to each version: rcN, .devN, .postN or +local.' }),
    'next-rc': Flags.boolean({
      dependsOn: ['suffix'],
      summary: 'Give a provider whose rcN is tagged on another commit its next one.',
    }),
    clean: Flags.boolean({ summary: 'First remove the archives, signatures and checksums in the folder.' }),
    format: Flags.option({
      options: ['both', 'sdist', 'wheel'] as const,
      default: 'both',
      summary: 'What to build.',
    })(),
    date: dateFlag({ env: undefined, summary: "Also build the source tarball of this date's wave." }),
    'source-only': Flags.boolean({ dependsOn: ['date'], summary: 'Build the source tarball and nothing else.' }),
    dirty: Flags.boolean({ exclusive: ['ref'], summary: 'Include uncommitted changes, for a local trial.' }),
    'include-released': Flags.boolean({ summary: 'Also build versions that have their final tag.' }),
    ...jobsFlag,
    ...dryRunFlag,
    ...selectionFlags,
  };

  protected override get about(): About {
    return this.named;
  }

  async run(): Promise<Result> {
    const { ref, date, dirty, format, jobs } = this.flags;
    const project = await this.project(ref);
    const request = {
      ref,
      date,
      dirty,
      selection: selectionOf(this.args, this.flags),
      suffix: parseSuffix(this.flags.suffix ?? ''),
      includeReleased: this.flags['include-released'],
      nextCandidate: this.flags['next-rc'],
      sourceOnly: this.flags['source-only'],
    };
    const plan = await planBuild(project, request, this.ui);
    const out = distFolder(project, this.flags.out);
    const planned = {
      commit: plan.tree.commit,
      providers: plan.targets.map(({ pkg }) => pkg.id),
      skipped: plan.released.map(({ id }) => id),
    };
    if (this.flags['dry-run']) {
      if (this.flags.clean) this.log(`Would remove the archives in ${displayPath(out)}`);
      const names = plan.targets.map(({ pkg, suffix }) => `${pkg.id} ${pkg.version}${suffix}`);
      for (const name of names.concat(plan.sourceTarballs)) {
        this.log(`Would build ${name} into ${displayPath(out)}`);
      }
      return { ...planned, artifacts: [], failures: [] };
    }

    if (this.flags.clean) removeArchives(out);
    const outcome = await runBuild(
      project,
      plan,
      { out, jobs, kinds: format === 'both' ? undefined : [format] },
      this.ui,
    );
    for (const artifact of outcome.artifacts) this.log(displayPath(artifact.path));
    this.ui.info(`Built ${count(outcome.artifacts.length, 'file')} from commit ${planned.commit.slice(0, 10)}`);
    return { ...planned, ...outcome, ...(outcome.failures.length > 0 && this.failWith(buildError(outcome.failures))) };
  }
}
