import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { lazy } from '../support/collections.js';
import { withTemporaryFolder } from '../support/files.js';
import { attempt, findTool, type RunResult } from '../support/process.js';
import type { Ui } from '../support/ui.js';
import { splitList } from '../support/words.js';
import { basePython, cachedEnvironment, type Environment } from './environment.js';
import { normalizeName } from './requirements.js';
import { attemptWithin } from './script.js';
import { TOOLS } from './tools.js';

type PipSettings = ReadonlyMap<string, string>;

export interface Question {
  requirements: readonly string[];
  /** Bounds and locations that apply only to the packages that something requires. */
  limits?: readonly string[];
  /** More of uv's flags. */
  flags?: readonly string[];
}

/** The version of each package from an index, by normalised name; or what uv had to say against it. */
export type Answer = { pins: Map<string, string> } | { failure: string };

export interface Uv {
  resolve(question: Question): Promise<Answer>;
  /** Makes a new environment in the folder, and says what it holds. No Python is ever downloaded. */
  install(question: Question, folder: string, python?: string): Promise<Installation | { failure: string }>;
  /** Builds the wheel of an sdist into a folder, which runs the sdist's code. By default uv makes the build environment. */
  buildWheel(sdist: string, folder: string, environment?: Environment): Promise<{ failure: string } | undefined>;
}

/** For calls that may run other people's build code. */
export interface Confinement {
  env: NodeJS.ProcessEnv;
  seconds: number;
}

export interface Installation {
  environment: Environment;
  /** Of every package in it, by normalised name. */
  versions: Map<string, string>;
}

/** uv from PATH, or else fetched once. It follows the user's settings for uv and pip, and those that it finds from `cwd`. */
export async function openUv(cwd: string, ui: Ui, confinement?: Confinement): Promise<Uv> {
  const program = findTool('uv') ?? path.join((await cachedEnvironment([TOOLS.uv], ui)).folder, 'bin', 'uv');
  const userSettings = lazy(readPipSettings);
  const call = async (args: readonly string[], pip?: PipSettings, moreEnv = {}): Promise<RunResult> => {
    const cert = process.env.SSL_CERT_FILE ?? pip?.get('cert');
    const options = { cwd, env: { ...confinement?.env, ...moreEnv, UV_NO_WRAP: '1', SSL_CERT_FILE: cert } };
    const insecure = splitList(pip?.get('trusted-host')).map((host) => `--allow-insecure-host=${host}`);
    const all = [...args, '--no-progress', '--color=never', '--no-python-downloads', ...insecure];
    return confinement && pip
      ? attemptWithin(confinement.seconds, program, all, options)
      : attempt(program, all, options);
  };
  const ask = (command: readonly string[], { requirements, limits = [], flags = [] }: Question): Promise<RunResult> =>
    withTemporaryFolder(async (folder) => {
      // Asking pip takes longer than an installation that needs no index.
      const pip = flags.includes('--no-index') ? undefined : await userSettings();
      const write = (name: string, lines: readonly string[]): string => {
        writeFileSync(path.join(folder, name), lines.map((line) => `${line}\n`).join(''));
        return path.join(folder, name);
      };
      const wanted = write('requirements.in', [...(pip ? indexLines(pip) : []), ...requirements]);
      const limited = limits.length > 0 ? ['--constraint', write('limits.txt', limits)] : [];
      return call(['pip', ...command, wanted, ...limited, '--no-sources', ...flags], pip);
    });

  return {
    async resolve(question) {
      const plain = ['--no-universal', '--no-header', '--no-annotate'];
      const result = await ask(['compile', '--python', basePython(), ...plain], question);
      return result.ok ? { pins: pinsIn(result.stdout.toString()) } : failureOf(result);
    },
    async install(question, folder, base = basePython()) {
      const made = await call(['venv', '--quiet', '--no-project', '--python', base, folder]);
      if (!made.ok) return failureOf(made);
      const python = path.join(folder, 'bin', 'python');
      const installed = await ask(['install', '--quiet', '--python', python, '--requirement'], question);
      if (!installed.ok) return failureOf(installed);
      const listed = await call(['pip', 'list', '--format=freeze', '--python', python]);
      if (!listed.ok) return failureOf(listed);
      return { environment: { folder, python }, versions: pinsIn(listed.stdout.toString()) };
    },
    async buildWheel(sdist, folder, environment) {
      const pip: PipSettings = environment ? new Map() : await userSettings();
      const flags = [...(environment ? ['--no-build-isolation'] : []), ...(usesNoIndex(pip) ? ['--no-index'] : [])];
      const args = ['build', '--wheel', '--no-sources', ...flags, '--python', environment?.python ?? basePython()];
      const result = await call([...args, '--out-dir', folder, sdist], pip, indexVariables(pip));
      return result.ok ? undefined : failureOf(result);
    },
  };
}

/** Whether uv proved that the requirements cannot be met, rather than failing to find out. */
export function isConflict(failure: string): boolean {
  return failure.includes('No solution found');
}

/** The `name==version` lines of a text, by normalised name. */
export function pinsIn(text: string): Map<string, string> {
  const lines = [...text.matchAll(/^[ \t]*([\w.-]+)(?:\[.*\])?[ \t]*==[ \t]*([^\s;#\\]+)/gm)];
  return new Map(lines.map(([, name = '', version = '']) => [normalizeName(name), version]));
}

function failureOf({ stderr }: RunResult): { failure: string } {
  return { failure: stderr.replace(/^warning: .*\n/gm, '').trim() };
}

/** uv does not read pip's settings. In a requirements file they count for less than its own, and stay out of `ps`. */
function indexLines(pip: PipSettings): string[] {
  const lines = ['index-url', 'extra-index-url', 'find-links'].flatMap((key) =>
    (pip.get(key) ?? '').split(/\s+/).flatMap((value) => (value ? `--${key} ${value}` : [])),
  );
  return usesNoIndex(pip) ? ['--no-index', ...lines.filter((line) => line.startsWith('--find-links'))] : lines;
}

/** The same for a command that reads no requirements file. uv's own variables win. */
function indexVariables(pip: PipSettings): NodeJS.ProcessEnv {
  const variables = {
    UV_INDEX_URL: pip.get('index-url'),
    UV_EXTRA_INDEX_URL: pip.get('extra-index-url'),
    UV_FIND_LINKS: pip.get('find-links')?.trim().replace(/\s+/g, ','),
  };
  return Object.fromEntries(Object.entries(variables).map(([name, value]) => [name, process.env[name] ?? value]));
}

export function usesNoIndex(pip: PipSettings): boolean {
  return /^(1|true|yes|on)$/i.test(pip.get('no-index') ?? '');
}

/** What `pip install` would use, from its config files and variables. */
export async function readPipSettings(): Promise<PipSettings> {
  const listing = (await attempt(basePython(), ['-m', 'pip', 'config', 'list'])).stdout.toString();
  const inSection = (section: string): [string, string][] => {
    const settings = [...listing.matchAll(new RegExp(`^${section}\\.([\\w-]+)=(['"])(.*)\\2$`, 'gm'))];
    return settings.map(([, key = '', , value = '']) => [key, value.replaceAll('\\n', ' ')]);
  };
  const variables = Object.entries(process.env).flatMap(([name, value]): [string, string][] =>
    name.startsWith('PIP_') && value ? [[name.slice(4).toLowerCase().replaceAll('_', '-'), value]] : [],
  );
  return new Map([...inSection('global'), ...inSection('install'), ...variables]);
}
