import type { ConfigInput } from '../../config/schema.js';
import { dashedId } from '../../packages/package.js';
import { projectOf, type Project } from '../../packages/project.js';
import { mostCommon } from '../../support/collections.js';
import { MANIFEST } from './tree/layouts.js';
import { providerTree } from './tree/source.js';

export async function suggestSettings(found: Project): Promise<ConfigInput | undefined> {
  if (found.config.preset === 'airflow') return { preset: 'airflow' };
  const manifests = (await found.workTree.list(['.'])).filter((file) => file.endsWith(`/${MANIFEST}`));
  const root = mostCommon(manifests.map((file) => file.split('/')[0]));
  if (root === undefined) return undefined;
  const project = await projectOf(found.git, { presets: found.presets, settings: { packages: { root } } });
  const { config, workTree } = project;
  const packages = await providerTree.find(project, workTree);
  if (packages.length === 0) return undefined;
  if (config.preset === 'airflow') return { preset: 'airflow', packages: { root } };

  const before = (whole: string, end: string): string | undefined =>
    whole.endsWith(end) ? whole.slice(0, -end.length) : undefined;
  const prefix = mostCommon(packages.map(({ packageName, id }) => before(packageName, dashedId(id))));
  const namespace = mostCommon(packages.map(({ module, id }) => before(module, `.${id}`)));
  return { packages: { root, ...(prefix && { prefix }), ...(namespace && { namespace }) } };
}
