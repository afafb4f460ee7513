import type { Command } from '@oclif/core';
import type { Access } from '../dist/open.js';
import { withTemporaryFolder } from '../support/files.js';
import { applySteps, describeSteps, type Step, type StepsResult } from '../support/steps.js';
import { count } from '../support/words.js';
import { BaseCommand } from './base-command.js';

/** A command that plans steps, and then lists them for --dry-run or applies them. */
export abstract class StepsCommand<Self extends typeof Command> extends BaseCommand<Self> {
  protected get isDryRun(): boolean {
    return (this.flags as { 'dry-run'?: boolean })['dry-run'] === true;
  }

  /** Lends a scratch folder, which lasts from the plan until its last step. */
  protected withAccess<Result>(use: (access: Access) => Promise<Result>): Promise<Result> {
    return withTemporaryFolder((scratch) => use({ scratch, ui: this.ui }));
  }

  protected async apply(steps: readonly Step[], nothingToDo: string): Promise<StepsResult> {
    if (steps.length > 0) {
      process.prependOnceListener('SIGINT', () => this.ui.info('\nStopped. To go on, run the same command again.'));
    }
    const result = await applySteps(steps, this.isDryRun, this.ui);
    if (steps.length === 0) this.log(`Nothing to do: ${nothingToDo}.`);
    else if (result.dryRun) {
      this.log(['A dry run; without it, wavecut would:', ...describeSteps(result.steps)].join('\n'));
    } else this.log(`Done: ${count(steps.length, 'step')}.`);
    return result;
  }
}
