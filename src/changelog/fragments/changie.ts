import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Tree } from '../../git/tree.js';
import { isRecord, unique, valueAt } from '../../support/collections.js';
import { fileError } from '../../support/errors.js';
import { decodeText } from '../../support/text.js';
import { parseYaml } from '../../support/yaml.js';
import type { ChangeType } from '../change-types.js';
import { DATE, dateLike } from '../dates.js';
import { changelogEntries } from '../entries.js';
import { datesOf } from '../heading.js';
import { changieCommand } from './changie-command.js';
import { pinnedVersion } from './pins.js';
import { pathInSettings, recordsIn, runTool, textOr } from './scratch.js';
import { typeNamed, type Fragment, type ToolSetup } from './tool.js';

const LEVELS: Record<string, ChangeType> = { major: 'breaking', minor: 'feature', patch: 'bugfix', none: 'skip' };

export async function findChangie(tree: Tree, folder: string): Promise<ToolSetup | undefined> {
  const [found] = await tree.read(['.changie.yaml', '.changie.yml'].map((name) => path.posix.join(folder, name)));
  if (!found) return undefined;
  const [config, bytes] = found;
  const parsed = parseYaml(decodeText(bytes, config), config);
  const settings = isRecord(parsed) ? parsed : {};
  const at = (...parts: string[]): string => pathInSettings(config, folder, ...parts);
  const changesDir = textOr(settings.changesDir, '.changes');
  const changelog = at(textOr(settings.changelogPath, 'CHANGELOG.md'));
  const unreleased = at(changesDir, textOr(settings.unreleasedDir, 'unreleased'));
  const files = await tree.list([at(changesDir)]);
  const names = files.map((file) => path.posix.relative(at(changesDir), file));
  const waiting = files.filter((file) => path.posix.dirname(file) === unreleased && file.endsWith('.yaml'));
  const replaced = recordsIn(settings.replacements).map((replacement) => at(textOr(replacement.path, '')));
  const tool = { name: 'changie', config } as const;
  return {
    ...tool,
    changelog,
    waiting: await fragmentsOf(tree, waiting, recordsIn(settings.kinds)),
    inputs: unique([config, changelog, ...files, ...replaced]),
    run: async (copy, { version, date }, ui) => {
      if (recordsIn(settings.projects).length > 0) {
        const cause =
          'has projects, which wavecut cannot tell apart; give each package its own, or run changie yourself';
        throw fileError('bad-fragment-settings', config, undefined, cause);
      }
      const changie = await changieCommand(await pinnedVersion(tree, folder, 'changie'), ui);
      // A template fails on a variable that only the repository's workflow sets.
      const unset = variablesIn(bytes.toString(), textOr(settings.envPrefix, '')).filter(
        (one) => !(one in process.env),
      );
      for (const one of unset) ui.warn(`${config} uses ${one}, which is taken as empty; set it if the notes need it`);
      const env = { ...Object.fromEntries(unset.map((one) => [one, ''])), CHANGIE_CONFIG_PATH: undefined };
      const options = { cwd: path.join(copy, folder), env };
      const { name, flags } = batchOf(version, names);
      mkdirSync(path.join(copy, unreleased), { recursive: true });
      await runTool(tool, [...changie, 'batch', name, ...flags], options);
      const notes = path.join(copy, at(changesDir, `${name}.${textOr(settings.versionExt, 'md')}`));
      setDate(notes, datesOf(changelogEntries((await tree.readText(changelog)) ?? '', changelog)), date);
      await runTool(tool, [...changie, 'merge'], options);
    },
  };
}

function variablesIn(templates: string, prefix: string): string[] {
  return prefix === '' ? [] : unique(templates.match(/(?<=\.Env\.)\w+/g) ?? []).map((name) => prefix + name);
}

async function fragmentsOf(tree: Tree, files: string[], kinds: Record<string, unknown>[]): Promise<Fragment[]> {
  return [...(await tree.read(files))].map(([file, bytes]) => {
    const key = textOr(valueAt(parseYaml(decodeText(bytes, file), file), ['kind']), '');
    const kind = kinds.find((one) => one.key === key || one.label === key);
    return { file, type: LEVELS[textOr(kind?.auto, '')] ?? typeNamed(key, textOr(kind?.label, '')) };
  });
}

/** Some repositories keep a pre-release's fragments in a folder named as the final version, and list them again there. */
function batchOf(version: string, names: readonly string[]): { name: string; flags: string[] } {
  const [, numbers = version, stage] = /^([\d.]*\d)[.-]?([a-z].*)$/.exec(version) ?? [];
  const base = (names.some((name) => /^v\d/.test(name)) ? 'v' : '') + numbers;
  if (stage !== undefined) {
    const keepsFragments = names.some((name) => /^v?\d[\d.]*\//.test(name));
    return { name: `${base}-${stage}`, flags: keepsFragments ? ['--move-dir', base] : [] };
  }
  const hasKept = names.some((name) => name.startsWith(`${base}/`));
  return { name: base, flags: hasKept ? ['--include', base, '--remove-prereleases'] : [] };
}

/** changie knows no date but today's. */
function setDate(notes: string, samples: readonly string[], date: string): void {
  if (!existsSync(notes)) return;
  const dated = (heading: string): string =>
    heading.replace(DATE, (today) => dateLike([today, ...samples], date) ?? today);
  writeFileSync(notes, readFileSync(notes, 'utf8').replace(/\S.*/, dated));
}
