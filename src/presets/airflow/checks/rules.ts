import type { RuleName } from '../../../config/sections/check.js';
import type { Rule } from '../../../lifecycle/check/rule.js';
import type { Project } from '../../../packages/project.js';
import { docsRule } from './docs.js';
import { listedCodeRule, manifestRule } from './manifest.js';
import { namesRule } from './names.js';
import { loadSchema } from './schema.js';
import { versionCompatRule } from './version-compat.js';
import { minAirflowRule, versionListRule } from './versions.js';

export async function providerRules(project: Project): Promise<[RuleName, Rule][]> {
  return [
    ['manifest', manifestRule(await loadSchema(project))],
    ['listed-code', listedCodeRule],
    ['versions', versionListRule],
    ['min-airflow', minAirflowRule],
    ['version-compat', versionCompatRule],
    ['names', namesRule],
    ['docs', docsRule],
  ];
}
