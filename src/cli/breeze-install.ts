import path from 'node:path';
import { Flags, type Command } from '@oclif/core';
import { pythonVersion } from '../python/environment.js';
import { BreezeCommand, breezeFlags, ignored, refusal, refused } from './breeze-command.js';

const PIN = "put the pins in a file, and name it in uv's variable UV_CONSTRAINT.";
const constraints = refused(`no constraints are looked up; ${PIN}`);
const noContainer = ignored('no containers are started, and no logs are kept.');

export const installFlags = {
  'use-distributions-from-dist': Flags.boolean({
    env: 'USE_DISTRIBUTIONS_FROM_DIST',
    summary: 'Take the wheels in dist/.',
  }),
  'distribution-format': Flags.string({
    env: 'DISTRIBUTION_FORMAT',
    helpValue: 'wheel',
    summary: 'Only wheels are installed.',
  }),
  python: Flags.string({
    char: 'p',
    env: 'PYTHON_MAJOR_MINOR_VERSION',
    helpValue: 'VERSION',
    summary: 'Must be the version of python3, or of WAVECUT_PYTHON.',
  }),
  'allow-pre-releases': Flags.boolean({ env: 'ALLOW_PRE_RELEASES', summary: 'Let requirements be pre-releases.' }),
  'providers-skip-constraints': Flags.boolean({
    env: 'PROVIDERS_SKIP_CONSTRAINTS',
    ...ignored('no constraints are looked up in any case.'),
  }),
  'clean-airflow-installation': Flags.boolean({
    env: 'CLEAN_AIRFLOW_INSTALLATION',
    ...ignored('every environment is new.'),
  }),
  'use-airflow-version': Flags.string({
    env: 'USE_AIRFLOW_VERSION',
    ...refused(`the newest core that fits is installed, or the one in dist/; for another, ${PIN}`),
  }),
  'airflow-extras': Flags.string({
    env: 'AIRFLOW_EXTRAS',
    ...refused(
      'each wheel gets only what it requires; try extras with constraints.coreExtras and wavecut constraints --install.',
    ),
  }),
  'install-selected-providers': Flags.string({
    env: 'INSTALL_SELECTED_PROVIDERS',
    ...refused('run wavecut build IDS --out DIR, and then wavecut verify DIR --only install.'),
  }),
  'mount-sources': Flags.string({
    env: 'MOUNT_SOURCES',
    ...refused('only wheels are installed; for the working tree, run wavecut build --dirty first.'),
  }),
  'install-airflow-with-constraints': Flags.boolean({
    env: 'INSTALL_AIRFLOW_WITH_CONSTRAINTS',
    allowNo: true,
    ...constraints,
  }),
  'airflow-constraints-mode': Flags.string(constraints),
  'airflow-constraints-location': Flags.string({ env: 'AIRFLOW_CONSTRAINTS_LOCATION', ...constraints }),
  'airflow-constraints-reference': Flags.string({ env: 'AIRFLOW_CONSTRAINTS_REFERENCE', ...constraints }),
  'providers-constraints-mode': Flags.string(constraints),
  'providers-constraints-location': Flags.string({ env: 'PROVIDERS_CONSTRAINTS_LOCATION', ...constraints }),
  'providers-constraints-reference': Flags.string({ env: 'PROVIDERS_CONSTRAINTS_REFERENCE', ...constraints }),
  parallelism: Flags.integer({
    env: 'PARALLELISM',
    min: 1,
    helpValue: 'N',
    summary: 'How many wheels are tried at once.',
  }),
  'run-in-parallel': Flags.boolean({ env: 'RUN_IN_PARALLEL', ...ignored('every core is used in any case.') }),
  'debug-resources': Flags.boolean({ env: 'DEBUG_RESOURCES', ...noContainer }),
  'include-success-outputs': Flags.boolean({ env: 'INCLUDE_SUCCESS_OUTPUTS', ...noContainer }),
  'skip-cleanup': Flags.boolean({ env: 'SKIP_CLEANUP', ...noContainer }),
  ...breezeFlags,
};

/** One of Breeze's commands that try the built wheels. */
export abstract class InstallCommand extends BreezeCommand<typeof Command & { flags: typeof installFlags }> {
  // oclif's manifest inherits nothing past a class that has no static members.
  static override enableJsonFlag = true;
  static override baseFlags = BreezeCommand.baseFlags;
  static override flags = installFlags;

  async run(): Promise<void> {
    const { flags } = this;
    if ((flags['distribution-format'] ?? 'wheel') !== 'wheel') {
      const instead = 'wavecut verify dist --ref HEAD --only archive,reproducible checks the sdists.';
      throw refusal(
        `--distribution-format ${flags['distribution-format'] ?? ''}`,
        `only wheels are installed; ${instead}`,
      );
    }
    if (flags.python !== undefined && flags.python !== (await pythonVersion())) {
      throw refusal(
        `--python ${flags.python}`,
        `that is not the Python in use; set WAVECUT_PYTHON=python${flags.python}.`,
      );
    }
    if (flags['allow-pre-releases']) process.env.UV_PRERELEASE = 'allow';
    const dist = path.join((await this.project()).root, 'dist');
    if (flags['dry-run']) this.ui.info(`Would install and import the wheels in ${dist}`);
    else await this.delegate('verify', [dist], { only: 'install', ref: 'HEAD', jobs: flags.parallelism });
  }
}
