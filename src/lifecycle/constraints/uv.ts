import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { basePython, cachedEnvironment } from '../../python/environment.js';
import { normalizeName } from '../../python/requirements.js';
import { TOOLS } from '../../python/tools.js';
import { withTemporaryFolder } from '../../support/files.js';
import { attempt, findTool } from '../../support/process.js';
import type { Ui } from '../../support/ui.js';
import { splitList } from '../../support/words.js';

export interface Question {
  python: string;
  platform?: string;
  requirements: readonly string[];
  /** Bounds and locations that apply only to the packages that something requires. */
  limits: readonly string[];
}

/** The version of each package from an index, by normalised name; or what uv had to say against it. */
type Answer = { pins: Map<string, string> } | { failure: string };

/** Resolves with uv from the repository's root, so that the user's and the repository's uv settings apply. */
export async function uvResolver(root: string, ui: Ui): Promise<(question: Question) => Promise<Answer>> {
  const uv = findTool('uv') ?? path.join((await cachedEnvironment([TOOLS.uv], ui)).folder, 'bin', 'uv');
  const pip = await pipSettings();
  const env = { UV_NO_WRAP: '1', SSL_CERT_FILE: process.env.SSL_CERT_FILE ?? pip.get('cert') };
  const insecure = splitList(pip.get('trusted-host')).map((host) => `--allow-insecure-host=${host}`);
  return ({ python, platform, requirements, limits }) =>
    withTemporaryFolder(async (folder) => {
      const write = (name: string, lines: readonly string[]): string => {
        writeFileSync(path.join(folder, name), lines.map((line) => `${line}\n`).join(''));
        return path.join(folder, name);
      };
      const args = [
        ...['pip', 'compile', write('requirements.in', [...indexLines(pip), ...requirements])],
        ...(limits.length > 0 ? ['--constraint', write('limits.txt', limits)] : []),
        ...[
          '--python',
          basePython(),
          '--python-version',
          python,
          ...(platform ? [`--python-platform=${platform}`] : []),
        ],
        ...['--no-sources', '--no-universal', '--no-header', '--no-annotate', '--no-progress', '--color=never'],
        ...insecure,
      ];
      const result = await attempt(uv, args, { cwd: root, env });
      if (!result.ok) return { failure: result.stderr.replace(/^warning: .*\n/gm, '').trim() };
      const lines = [...result.stdout.toString().matchAll(/^([\w.-]+)(?:\[.*\])?==([^\s;]+)/gm)];
      return { pins: new Map(lines.map(([, name = '', version = '']) => [normalizeName(name), version])) };
    });
}

/** uv does not read pip's settings. In a requirements file they count for less than its own, and stay out of `ps`. */
function indexLines(pip: ReadonlyMap<string, string>): string[] {
  const lines = ['index-url', 'extra-index-url', 'find-links'].flatMap((key) =>
    (pip.get(key) ?? '').split(/\s+/).flatMap((value) => (value ? `--${key} ${value}` : [])),
  );
  const hasNoIndex = /^(1|true|yes|on)$/i.test(pip.get('no-index') ?? '');
  return hasNoIndex ? ['--no-index', ...lines.filter((line) => line.startsWith('--find-links'))] : lines;
}

async function pipSettings(): Promise<Map<string, string>> {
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
