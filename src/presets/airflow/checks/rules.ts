import type { RuleName } from '../../../config/sections/check.js';
import type { Inspection, Rule } from '../../../lifecycle/check/rule.js';
import type { Project } from '../../../packages/project.js';
import type { Ui } from '../../../support/ui.js';
import { breezeMinimum } from '../breeze/minimum.js';
import { TEMPLATES } from '../generated/templates/catalogue.js';
import { docsRule, linkedPagesRule, logosRule } from './docs.js';
import { entryPointsRule } from './entry-points.js';
import { generatedRule } from './generated.js';
import { listedCodeRule, manifestRule } from './manifest.js';
import { namesRule } from './names.js';
import { loadSchema } from './schema.js';
import { unlistedCodeRule } from './unlisted.js';
import { versionCompatRule } from './version-compat.js';
import { minAirflowRule, versionListRule } from './versions.js';

export async function providerRules(project: Project, inspection: Inspection, ui: Ui): Promise<[RuleName, Rule][]> {
  const selected = inspection.selected.filter(({ id }) => inspection.isOn('generated', id));
  const hasTemplates = (await project.workTree.list([TEMPLATES])).length > 0;
  return [
    ['manifest', manifestRule(await loadSchema(project))],
    ['listed-code', listedCodeRule],
    ['listed-code', entryPointsRule],
    ['unlisted-code', await unlistedCodeRule(project, inspection.all)],
    ['versions', versionListRule],
    ['min-airflow', minAirflowRule(await breezeMinimum(project))],
    ['version-compat', versionCompatRule],
    ['names', namesRule],
    ['docs', docsRule],
    ['docs', logosRule],
    ['docs', hasTemplates ? linkedPagesRule : () => []],
    ['generated', await generatedRule(project, { ...inspection, selected }, ui)],
  ];
}
