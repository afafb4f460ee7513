import { Flags } from '@oclif/core';
import path from 'node:path';
import { BreezeCommand, breezeFlags, ignored } from '../../src/cli/breeze-command.js';
import { KIND_STEMS, KINDS } from '../../src/lifecycle/constraints/kinds.js';

export default class GenerateConstraints extends BreezeCommand<typeof GenerateConstraints> {
  static override summary = "Breeze's name for constraints. The files go to files/constraints-<python>.";
  static override examples = [
    'wavecut release-management generate-constraints --airflow-constraints-mode constraints --python 3.12',
  ];
  static override flags = {
    'airflow-constraints-mode': Flags.string({
      options: Object.values(KIND_STEMS),
      default: KIND_STEMS.source,
      summary: 'Where the providers come from.',
    }),
    python: Flags.string({
      char: 'p',
      env: 'PYTHON_MAJOR_MINOR_VERSION',
      helpValue: 'VERSION',
      summary: 'The Python version. Default: the first in the config.',
    }),
    'run-in-parallel': Flags.boolean({ env: 'RUN_IN_PARALLEL', summary: 'Take --python-versions, not --python.' }),
    'python-versions': Flags.string({
      env: 'PYTHON_VERSIONS',
      helpValue: 'VERSIONS',
      summary: 'Separated by spaces. Default: all in the config.',
    }),
    parallelism: Flags.string({ env: 'PARALLELISM', ...ignored('uv uses every core.') }),
    'skip-cleanup': Flags.boolean({ env: 'SKIP_CLEANUP', ...ignored('no logs are kept in files.') }),
    'debug-resources': Flags.boolean({ env: 'DEBUG_RESOURCES', ...ignored('no containers are started.') }),
    'use-uv': Flags.boolean({
      env: 'USE_UV',
      allowNo: true,
      summary: 'uv always resolves, so --no-use-uv only gets a warning.',
    }),
    ...breezeFlags,
  };

  async run(): Promise<void> {
    const { flags } = this;
    if ((flags['use-uv'] as boolean | undefined) === false) {
      this.ui.warn('--no-use-uv is not followed, and pip may choose other versions; try the set with pip install -c');
    }
    const { root, config } = await this.project();
    await this.delegate('constraints', [], {
      kind: KINDS.find((kind) => KIND_STEMS[kind] === flags['airflow-constraints-mode']),
      python: flags['run-in-parallel'] ? flags['python-versions'] : (flags.python ?? config.constraints.python[0]),
      out: path.join(root, 'files', 'constraints-{python}'),
      'dry-run': flags['dry-run'],
    });
  }
}
