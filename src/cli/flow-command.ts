import type { Command } from '@oclif/core';
import type { Planned } from '../release/flows.js';
import { settle, shownPlan } from '../release/settle.js';
import { isRecord } from '../support/collections.js';
import type { StepsResult } from '../support/steps.js';
import { StepsCommand } from './steps-command.js';

/** A command that carries out a release plan. */
export abstract class FlowCommand<Self extends typeof Command> extends StepsCommand<Self> {
  private planned?: Planned;

  /** Stops on the errors of a plan and its stages. With --json, the plan is then printed beside the error. */
  protected settle(planned: Planned): void {
    this.planned = planned;
    settle(planned);
  }

  protected carryOut(planned: Planned, nothingToDo: string): Promise<StepsResult> {
    this.settle(planned);
    return this.apply(planned.steps, nothingToDo);
  }

  override logJson(json: unknown): void {
    const isFailure = isRecord(json) && 'error' in json;
    super.logJson(isFailure && this.planned ? { ...json, plan: shownPlan(this.planned) } : json);
  }
}
