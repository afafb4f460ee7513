import path from 'node:path';
import type { Tree } from '../../git/tree.js';
import { cachedEnvironment } from '../../python/environment.js';
import { TOOLS } from '../../python/tools.js';
import { isRecord, unique, valueAt } from '../../support/collections.js';
import { fileError } from '../../support/errors.js';
import { writeAtomically } from '../../support/files.js';
import { folderMatcher } from '../../support/globs.js';
import { iniSection } from '../../support/ini.js';
import { decodeText, textOfOldFile } from '../../support/text.js';
import { parseToml } from '../../support/toml.js';
import { blocksOf } from '../blocks.js';
import { strongest } from '../change-types.js';
import { isMarkdown } from '../entries.js';
import { pinnedVersion } from './pins.js';
import { belowPreamble, pathInSettings, runTool, textOr } from './scratch.js';
import { NO_FRAGMENT, typeNamed, type Fragment, type ToolSetup } from './tool.js';

const CONFIGS = ['setup.cfg', 'tox.ini', 'pyproject.toml'];
const MARKER = 'scriv-insert-here';

// scriv has no option for the date, so the first argument is bound to the method that takes one.
const WITH_DATE = `
import datetime, functools, sys
from scriv.changelog import Changelog
from scriv.cli import cli
date = datetime.datetime.fromisoformat(sys.argv.pop(1))
Changelog.entry_header = functools.partialmethod(Changelog.entry_header, date=date)
cli(prog_name="scriv")
`;

export async function findScriv(tree: Tree, folder: string): Promise<ToolSetup | undefined> {
  const usual = [...CONFIGS, 'changelog.d/scriv.ini', 'CHANGELOG.rst'].map((name) => path.posix.join(folder, name));
  const found = await tree.read(usual);
  const configs = usual.slice(0, -1).filter((file) => isRecord(settingsIn(textOfOldFile(found.get(file)), file)));
  const config = configs.at(-1) ?? path.posix.join(folder, 'CHANGELOG.rst');
  // With its default settings, only the marker shows that scriv is used.
  if (configs.length === 0 && !textOfOldFile(found.get(config)).includes(MARKER)) return undefined;
  const at = (...parts: string[]): string => pathInSettings(config, folder, ...parts);
  const directory = at(textOr(settingsAmong(found, configs).fragment_directory, 'changelog.d'));
  const order = [...configs, `${directory}/scriv.ini`];
  const settings = settingsAmong(await tree.read(unique(order)), order);
  const format = textOr(settings.format, 'rst');
  const named = textOr(settings.changelog ?? settings.output_file, `CHANGELOG.${format}`);
  const changelog = at(named.replace('${config:format}', format));
  const files = await tree.list([directory]);
  const isSkipped = folderMatcher([textOr(settings.skip_fragments, 'README.*')]);
  const referred = Object.values(settings).flatMap(
    (value) => /^(?:file|literal):\s*([^:]*[^:\s])/.exec(textOr(value, ''))?.[1] ?? [],
  );
  const meant = files.filter((file) => !isSkipped(path.posix.basename(file)));
  const waiting = meant.filter((file) => path.posix.dirname(file) === directory && /\.(md|rst)$/.test(file));
  const tool = { name: 'scriv', config } as const;
  return {
    ...tool,
    changelog,
    waiting: [...(await tree.read(waiting))].map(([file, bytes]) => fragmentOf(file, decodeText(bytes, file))),
    strays: meant.filter((file) => !waiting.includes(file) && !NO_FRAGMENT.test(file)),
    inputs: unique([...configs, changelog, ...files, ...referred.map((file) => at(file))]),
    run: async (copy, { version, date }, ui) => {
      if ([changelog, directory].some((place) => place.includes(':'))) {
        const cause = 'computes the path of the changelog or of the fragments; write both as plain paths';
        throw fileError('bad-fragment-settings', config, undefined, cause);
      }
      const pin = await pinnedVersion(tree, folder, 'scriv');
      const { python } = await cachedEnvironment([pin ? `scriv==${pin}` : TOOLS.scriv, TOOLS.tomli], ui);
      // scriv refuses to write an entry with no fragment.
      if (waiting.length === 0) writeAtomically(path.join(copy, directory, 'empty.md'), '');
      const args = [date.slice(0, 10), 'collect', '--version', version, '--no-add', '--no-edit'];
      await belowPreamble(
        path.join(copy, changelog),
        textOr(settings.start_marker ?? settings.insert_marker, MARKER),
        () => runTool(tool, [python, '-I', '-X', 'utf8', '-c', WITH_DATE, ...args], { cwd: path.join(copy, folder) }),
      );
    },
  };
}

/** A later file overrides an earlier one, as in scriv. */
function settingsAmong(files: ReadonlyMap<string, Buffer>, order: readonly string[]): Record<string, unknown> {
  const tables = order.map((file) => settingsIn(textOfOldFile(files.get(file)), file)).filter(isRecord);
  return Object.fromEntries(tables.flatMap((table) => Object.entries(table)));
}

function settingsIn(text: string, file: string): unknown {
  if (!text.includes('scriv')) return undefined;
  if (file.endsWith('.toml')) return valueAt(parseToml(text, file), ['tool', 'scriv']);
  return iniSection(text, 'scriv') ?? iniSection(text, 'tool.scriv');
}

/** A fragment names its categories in headings. */
function fragmentOf(file: string, text: string): Fragment {
  const headings = blocksOf(text.split('\n'), isMarkdown(file)).filter(({ kind }) => kind === 'heading');
  return { file, type: headings.length > 0 ? strongest(headings.map((one) => typeNamed(one.text))) : 'misc' };
}
