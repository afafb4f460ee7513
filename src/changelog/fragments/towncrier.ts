import path from 'node:path';
import type { Tree } from '../../git/tree.js';
import { cachedEnvironment } from '../../python/environment.js';
import { TOOLS } from '../../python/tools.js';
import { isRecord, unique, valueAt } from '../../support/collections.js';
import { folderMatcher } from '../../support/globs.js';
import { run } from '../../support/process.js';
import { parseToml } from '../../support/toml.js';
import { changelogEntries } from '../entries.js';
import { versionsFor } from '../heading.js';
import { pinnedVersion } from './pins.js';
import { belowPreamble, pathInSettings, recordsIn, runTool, textOr } from './scratch.js';
import { NO_FRAGMENT, typeNamed, type Fragment, type ToolSetup } from './tool.js';

const CONFIGS = ['towncrier.toml', 'pyproject.toml', 'newsfragments/config.toml'];
const DEFAULT_TYPES = ['feature', 'bugfix', 'doc', 'removal', 'misc'];

export async function findTowncrier(tree: Tree, folder: string): Promise<ToolSetup | undefined> {
  for (const config of CONFIGS.map((name) => path.posix.join(folder, name))) {
    const text = await tree.readText(config);
    const settings = text?.includes('towncrier') && valueAt(parseToml(text, config), ['tool', 'towncrier']);
    if (isRecord(settings)) return setupOf(tree, folder, config, settings);
  }
  return undefined;
}

async function setupOf(
  tree: Tree,
  folder: string,
  config: string,
  settings: Record<string, unknown>,
): Promise<ToolSetup> {
  const at = (...parts: string[]): string => pathInSettings(config, folder, ...parts);
  const changelog = at(textOr(settings.filename, 'NEWS.rst'));
  const module = textOr(settings.package, '');
  const sections = recordsIn(settings.section).map((section) => textOr(section.path, ''));
  const directory = textOr(settings.directory, undefined);
  const folders = (sections.length > 0 ? sections : ['']).map((section) =>
    directory ? at(directory, section) : at(textOr(settings.package_dir, '.'), module, section, 'newsfragments'),
  );
  const listed = await tree.list(folders);
  const files = listed.filter((file) => folders.includes(path.posix.dirname(file)));
  // Its releases differ in the folder from which they look for a template.
  const template = textOr(settings.template, undefined);
  const templates = template ? [at(template), pathInSettings(config, path.posix.dirname(config), template)] : [];
  const waiting = fragmentsAmong(
    files.filter((file) => file !== config && !templates.includes(file)),
    settings,
  );
  const known = [config, changelog, ...templates, ...waiting.map(({ file }) => file)];
  const isIgnored = folderMatcher([settings.ignore].flat().flatMap((glob) => textOr(glob, [])));
  const tool = { name: 'towncrier', config } as const;
  return {
    ...tool,
    changelog,
    waiting,
    strays: listed.filter(
      (file) => !known.includes(file) && !NO_FRAGMENT.test(file) && !isIgnored(path.posix.basename(file)),
    ),
    inputs: unique([config, changelog, ...templates, ...files]),
    run: async (copy, { version, date, otherVersions }, ui) => {
      const pin = await pinnedVersion(tree, folder, 'towncrier');
      const { python } = await cachedEnvironment([pin ? `towncrier==${pin}` : TOOLS.towncrier], ui);
      const [newest] = changelogEntries((await tree.readText(changelog)) ?? '', changelog, version);
      const versions = newest ? versionsFor(newest, version, otherVersions).join(newest.title.separator) : version;
      const cwd = path.join(copy, folder);
      // Without a name, it would import the package to find one.
      const name =
        module && !settings.name ? ['--name', module.replace(/(?<![a-z])[a-z]/gi, (first) => first.toUpperCase())] : [];
      const places = ['--dir', cwd, '--config', path.join(copy, config)];
      const args = ['build', '--yes', '--version', versions, '--date', date.slice(0, 10), ...name, ...places];
      const marker = textOr(settings.start_string, 'towncrier release notes start').trim();
      await belowPreamble(path.join(copy, changelog), marker, async () =>
        runTool(tool, [python, '-I', '-X', 'utf8', '-m', 'towncrier', ...args], { cwd, env: await commitAll(copy) }),
      );
    },
  };
}

function fragmentsAmong(files: readonly string[], settings: Record<string, unknown>): Fragment[] {
  const tables = Object.entries(isRecord(settings.fragment) ? settings.fragment : {});
  const titles = new Map([
    ...recordsIn(settings.type).map(
      ({ directory, name }) => [textOr(directory, textOr(name, '').toLowerCase()), name] as const,
    ),
    ...tables.map(([key, table]) => [key, valueAt(table, ['name'])] as const),
  ]);
  const kinds = titles.size > 0 ? [...titles.keys()] : DEFAULT_TYPES;
  return files.flatMap((file) => {
    const kind = path.posix
      .basename(file)
      .split('.')
      .slice(1)
      .findLast((part) => kinds.includes(part));
    return kind === undefined ? [] : { file, type: typeNamed(kind, textOr(titles.get(kind), '')) };
  });
}

/** towncrier removes fragments through git. The result is an environment in which git knows only the copy. */
async function commitAll(copy: string): Promise<NodeJS.ProcessEnv> {
  const inherited = Object.keys(process.env).filter((name) => name.startsWith('GIT_'));
  const env = {
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    GIT_CONFIG_GLOBAL: '/dev/null',
    GIT_CONFIG_NOSYSTEM: '1',
  };
  const identity = ['-c', 'user.name=wavecut', '-c', 'user.email=wavecut@localhost'];
  for (const args of [['init'], ['add', '--force', '.'], [...identity, 'commit', '--message', 'Copy']]) {
    await run('git', args, { cwd: copy, env });
  }
  return env;
}
