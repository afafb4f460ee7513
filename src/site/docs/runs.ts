import { existsSync } from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { cachedEnvironment } from '../../python/environment.js';
import { parseRequirement } from '../../python/requirements.js';
import { TOOLS } from '../../python/tools.js';
import { systemCodeOf } from '../../support/errors.js';
import { withTemporaryFolder } from '../../support/files.js';
import { attempt, shellLine, start, toolMissing, type RunResult } from '../../support/process.js';
import type { Ui } from '../../support/ui.js';
import { fillPattern } from '../../support/words.js';
import { ecosystemOf } from '../ecosystem.js';
import { BUILT, builtDocs } from './archive.js';

/** One run of a program, which builds the docs of some providers. */
export interface DocsRun {
  packages: Package[];
  shown: string;
  perform: () => Promise<RunResult>;
}

/** The repository's own command, or `undefined` for Sphinx. */
export async function ownCommand(project: Project): Promise<string[] | undefined> {
  const { docsCommand } = project.config.site;
  if (Array.isArray(docsCommand)) return docsCommand;
  return docsCommand === 'sphinx' ? undefined : (await ecosystemOf(project)).docsCommand;
}

/** A command with the word `{ids}` runs once for all providers, and any other once for each. */
export function commandRuns(project: Project, command: readonly string[], packages: Package[], ui: Ui): DocsRun[] {
  const runOf = (some: Package[], words: string[]): DocsRun => ({
    packages: some,
    shown: shellLine(words),
    perform: () => runAloud(words, project.root, ui),
  });
  if (command.includes('{ids}')) {
    const words = command.flatMap((word) => (word === '{ids}' ? packages.map(({ id }) => id) : word));
    return packages.length > 0 ? [runOf(packages, words)] : [];
  }
  return packages.map((pkg) => {
    const { id, packageName: name, version, paths } = pkg;
    const values = { id, name, version, docs: paths.docs, out: builtDocs(project, pkg).pages(BUILT) };
    const words = command.map((word) => fillPattern(word, values));
    return runOf([pkg], words);
  });
}

/** Such a command may take many minutes, so its output is passed on as it comes. */
function runAloud([program = '', ...args]: readonly string[], cwd: string, ui: Ui): Promise<RunResult> {
  return new Promise((resolve, reject) => {
    const child = start(program, args, { cwd });
    child.stdin.end();
    for (const input of [child.stdout, child.stderr]) createInterface({ input }).on('line', (line) => ui.info(line));
    child.on('error', (error) => reject(systemCodeOf(error) === 'ENOENT' ? toolMissing(program) : error));
    child.on('close', (status) => resolve({ ok: status === 0, status, stdout: Buffer.alloc(0), stderr: '' }));
  });
}

export function hasSphinxSources({ root }: Project, { paths }: Package): boolean {
  return ['conf.py', 'index.rst'].some((file) => existsSync(path.join(root, paths.docs, file)));
}

export function sphinxRun(project: Project, pkg: Package, ui: Ui): DocsRun {
  const { root, config } = project;
  const { paths, version, packageName, module } = pkg;
  const hasConf = existsSync(path.join(root, paths.docs, 'conf.py'));
  const settings = [`version=${version}`, `release=${version}`];
  if (!hasConf) settings.push(`project=${packageName}`, 'html_show_copyright=0', 'extensions=sphinx.ext.autodoc');
  const options = [...(hasConf ? [] : ['-C']), ...settings.flatMap((one) => ['-D', one])];
  const args = ['-q', '--no-color', '-b', 'html', ...options, paths.docs, builtDocs(project, pkg).pages(BUILT)];

  const perform = async (): Promise<RunResult> => {
    const { docsRequirements } = config.site;
    const pinsSphinx = docsRequirements.some((text) => parseRequirement(text)?.name === 'sphinx');
    const { python } = await cachedEnvironment([...(pinsSphinx ? [] : [TOOLS.sphinx]), ...docsRequirements], ui);
    const env = {
      PYTHONPATH: path.resolve(root, paths.code, ...module.split('.').map(() => '..')),
      // Sphinx takes the year in its footer from here, so a second build gives the same pages.
      ...(pkg.epoch !== undefined && { SOURCE_DATE_EPOCH: String(pkg.epoch) }),
    };
    return withTemporaryFolder((doctrees) =>
      attempt(python, ['-B', '-X', 'utf8', '-m', 'sphinx', '-d', doctrees, ...args], { cwd: root, env }),
    );
  };
  return { packages: [pkg], shown: shellLine(['sphinx-build', ...args]), perform };
}
