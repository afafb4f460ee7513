import type { ConfigInput } from '../../config/schema.js';
import type { Tree } from '../../git/tree.js';
import { isArchive } from '../../packages/artifacts.js';
import type { Preset } from '../../packages/preset.js';
import type { PackageSource } from '../../packages/sources/source.js';
import { isDistribution, WAVE_TAG } from './core/distributions.js';
import { minimumIn } from './generated/minimum.js';
import { AIRFLOW_NAMESPACE, AIRFLOW_PREFIX, settingsOf, type Kinship } from './settings.js';
import { locateProviders, MANIFEST } from './tree/layouts.js';
import { packageNameIn } from './tree/manifest.js';
import { providerTree } from './tree/source.js';

// Every command loads this file, so all that only some need comes on demand.
export const airflow: Preset = {
  sources: [(): Promise<PackageSource> => Promise.resolve(providerTree)],
  lines: [
    {
      waveTag: WAVE_TAG,
      has: isDistribution,
      open: async () => ({ ...airflow, ...(await import('./core/preset.js')).corePreset }),
    },
  ],
  settingsFor: async (tree, own) => {
    const kinship = (await kinshipOf(tree, own)) ?? (own.preset === 'airflow' ? 'own' : undefined);
    return kinship && settingsOf(kinship, own);
  },
  settingsForFiles: (names, own) => {
    const archives = names.filter(isArchive).map((name) => name.replaceAll('_', '-'));
    return settingsOf(areAirflows(archives) ? 'own' : 'providers', own);
  },
  suggestSettings: async (project) => (await import('./first-config.js')).suggestSettings(project),
  plugins: { group: 'apache_airflow_provider', homeVariable: 'AIRFLOW_HOME' },
  minimumIn,
  generatedFiles: async (project) => (await import('./generated/files.js')).generatedFiles(project),
  site: async (project) => (await import('./site/ecosystem.js')).airflowEcosystem(project),
  rules: async (...asked) => (await import('./checks/rules.js')).providerRules(...asked),
  staleFiles: async (...asked) => (await import('./generated/stale.js')).staleInRelease(...asked),
};

async function kinshipOf(tree: Tree, own: ConfigInput): Promise<Kinship | undefined> {
  const { root = 'providers', namespace = AIRFLOW_NAMESPACE } = own.packages ?? {};
  const locations = await locateProviders(tree, { root, namespace });
  if (locations.length === 0) {
    return (await tree.mentions(`apache[-_.]airflow`, 'pyproject.toml')) ? 'dependent' : undefined;
  }
  const manifests = await tree.read(locations.map(({ dir }) => `${dir}/${MANIFEST}`));
  return areAirflows([...manifests].flatMap(([file, bytes]) => packageNameIn(bytes, file) ?? [])) ? 'own' : 'providers';
}

function areAirflows(names: readonly string[]): boolean {
  return names.length > 0 && names.every((name) => name.startsWith(AIRFLOW_PREFIX));
}
