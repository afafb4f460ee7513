import type { Config, ConfigInput } from '../../../config/schema.js';
import type { Preset } from '../../../packages/preset.js';
import type { PackageSource } from '../../../packages/sources/source.js';
import { candidateVersion, type WaveMember } from '../../../packages/tags/wave.js';
import { unique } from '../../../support/collections.js';
import { settingsOf } from '../settings.js';
import { DISTRIBUTIONS, PREFIX, RELEASE_NOTES, WAVE_TAG } from './distributions.js';
import { generatedFiles } from './generated.js';
import { candidatePages, CORE_LINKS, voteSettings } from './mails.js';
import { coreSource } from './source.js';

const settings: ConfigInput = {
  vote: {
    product: 'distributions',
    about: 'Apache Airflow is a platform for writing, scheduling and monitoring workflows in Python.',
    ...CORE_LINKS,
  },
};

/** Where Airflow's core, task SDK and ctl differ from its providers. */
export const corePreset: Partial<Preset> = {
  lines: [],
  sources: [(): Promise<PackageSource> => Promise.resolve(coreSource)],
  settingsFor: (_tree, own) => Promise.resolve([...settingsOf('own', own), settings]),
  overrides,
  hasTagFolders: true,
  generatedFiles: () => Promise.resolve(generatedFiles()),
  voteSettings,
  candidatePages,
  titleOf: (members) => {
    const named = (describe: (member: WaveMember) => string): string =>
      unique(
        members.map(
          (member) => `${DISTRIBUTIONS.find(({ id }) => id === member.pkg.id)?.title ?? ''} ${describe(member)}`,
        ),
      ).join(' & ');
    return {
      candidates: named((member) => `${member.pkg.version} from ${candidateVersion(member)}`),
      releases: `Apache ${named(({ pkg }) => pkg.version)}`,
    };
  },
  stepsAfter: (released) =>
    released.flatMap(({ pkg: { id, version } }) =>
      id === 'airflow'
        ? `Tag the constraints branch as constraints-${version}, and publish the images and the docs`
        : [],
    ),
};

function overrides(config: Config): Config {
  // The providers have a folder of their own in the project's.
  const above = (store: string | undefined): string | undefined => store?.replace(/\/providers\/*$/, '');
  const tarball = (name: string): Config['build']['attachments'][string] => [
    { name: `${name}-{version}-source.tar.gz`, source: true },
  ];
  const together = ['airflow', 'airflow-core', 'airflow-task-sdk'];
  return {
    ...config,
    packages: {
      ...config.packages,
      root: '.',
      prefix: PREFIX,
      core: '',
      exclude: [],
      groups: [{ members: together, except: [], lead: 'airflow-core', changelog: RELEASE_NOTES }],
      maintainedMajors: { airflow: [2] },
    },
    tags: {
      package: false,
      former: [],
      own: Object.fromEntries(DISTRIBUTIONS.map(({ id, tag }) => [id, tag])),
      wave: WAVE_TAG,
      signed: true,
    },
    dist: { ...config.dist, dev: above(config.dist.dev), release: above(config.dist.release) },
    build: {
      ...config.build,
      sourceTarball: false,
      attachments: { 'apache-airflow': tarball('apache_airflow'), 'apache-airflow-ctl': tarball('apache_airflow_ctl') },
    },
    prepare: { ...config.prepare, changelogs: 'existing', markers: false, commitsBesideFragments: true },
  };
}
