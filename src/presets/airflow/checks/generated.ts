import { error, warning, type Inspection, type Issue, type Rule } from '../../../lifecycle/check/rule.js';
import type { Project } from '../../../packages/project.js';
import { groupBy, unique } from '../../../support/collections.js';
import { InputError, StepError } from '../../../support/errors.js';
import type { Ui } from '../../../support/ui.js';
import { allAsEdited, followTemplates } from '../generated/follow.js';
import { findStale } from '../generated/stale.js';
import { TEMPLATES } from '../generated/templates/catalogue.js';

/** All providers are rendered in one go, before the rule is asked about each. */
export async function generatedRule(project: Project, { selected, all, code }: Inspection, ui: Ui): Promise<Rule> {
  const found = await findStale(project, { tree: project.workTree, packages: selected, all, code }, ui).catch(
    (failure: unknown) => {
      if (failure instanceof InputError || failure instanceof StepError) return failure;
      throw failure;
    },
  );
  if (found instanceof Error) {
    return function* () {
      if (found instanceof InputError) throw found;
      yield error(TEMPLATES, undefined, `could not be rendered, so no generated file was checked: ${found.message}`);
    };
  }

  const ids = unique(found.stale.map(({ pkg }) => pkg.id));
  const lastFix: Issue['lastFix'] = async (edits) => {
    const edited = allAsEdited(all, edits);
    await followTemplates({ project, all: edited, packages: edited.filter(({ id }) => ids.includes(id)) }, edits, ui);
  };
  const [stale, left] = [groupBy(found.stale, ({ pkg }) => pkg), groupBy(found.left, ({ pkg }) => pkg)];
  return function* (pkg) {
    for (const { file, line, cause } of stale.get(pkg) ?? []) {
      yield error(file, line, `${cause}; wavecut providers check --fix writes it anew`, { lastFix });
    }
    for (const { file, template, why } of left.get(pkg) ?? []) {
      yield warning(file, undefined, `is not checked, since ${template} ${why}`);
    }
  };
}
