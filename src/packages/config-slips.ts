import path from 'node:path';
import type { Config } from '../config/schema.js';
import { InputError } from '../support/errors.js';
import { takeReading, valueIfThere } from '../support/reading.js';
import type { Ui } from '../support/ui.js';
import { closest, listOf } from '../support/words.js';
import type { Project } from './project.js';
import { idMatcher, tagNamesOf } from './units.js';

interface Slip {
  message: string;
  /** Released versions went on with such a config, and so only a strict caller stops. */
  isTolerated: boolean;
}

/** Settings that name nothing. Each would do nothing in silence, and so let out what was meant to stay. */
export async function checkConfigSlips(project: Project, ui: Ui, isStrict: boolean): Promise<void> {
  const slips = [...placeholderSlips(project.config), ...(await excludeSlips(project)), ...(await groupSlips(project))];
  const errors = slips.filter(({ isTolerated }) => isStrict || !isTolerated);
  for (const slip of slips) if (!errors.includes(slip)) ui.warn(slip.message);
  if (errors.length > 0) throw new InputError('invalid-value', errors.map(({ message }) => message).join('\n'));
}

function slip(key: string, cause: string, guess: string | undefined, fix: string, isTolerated: boolean): Slip {
  return { message: `${key} in the config has ${cause}; ${guess ? `did you mean ${guess}?` : fix}`, isTolerated };
}

function placeholderSlips({ tags, packages }: Config): Slip[] {
  const ofPackages = [...Object.keys(tagNamesOf({ id: '', packageName: '' })), 'version'];
  const check = (key: string, pattern: string | false | undefined, names: string[], isTolerated = false): Slip[] => {
    const known = names.map((name) => `{${name}}`);
    return ((pattern || '').match(/\{[^{}]*\}/g) ?? [])
      .filter((one) => !known.includes(one))
      .map((one) => slip(key, `the unknown ${one}`, closest(one, known), `use ${listOf(known, 'or')}`, isTolerated));
  };
  return [
    ...check('tags.package', tags.package, ofPackages, true),
    ...check('tags.wave', tags.wave, ['date'], true),
    ...tags.former.flatMap((pattern) => check('tags.former', pattern, ofPackages)),
    ...packages.groups.flatMap(({ tag }) => check('packages.groups', tag, ofPackages)),
  ];
}

async function excludeSlips({ config, workTree }: Project): Promise<Slip[]> {
  const { exclude } = config.packages;
  if (exclude.length === 0) return [];
  const { folderMatcher } = await import('../support/globs.js');
  // Any manifest will do, since a source may know its packages by another.
  const manifests = (await workTree.list(['.'])).filter((file) => /\.(toml|ya?ml|cfg)$|(^|\/)setup\.py$/.test(file));
  const folders = [...new Set(manifests.map((file) => path.posix.dirname(file)))];
  return exclude
    .filter((glob) => !folders.some(folderMatcher([glob])))
    .map((glob) => {
      const below = `${glob.replace(/\/$/, '')}/**`;
      const guess = folders.some(folderMatcher([below])) ? below : closest(glob, folders);
      return slip('packages.exclude', `${glob}, which is the folder of no package`, guess, 'remove it', true);
    });
}

async function groupSlips(project: Project): Promise<Slip[]> {
  const { groups } = project.config.packages;
  if (groups.length === 0) return [];
  // Whatever keeps the packages from loading is the command's to report.
  const all = valueIfThere(await takeReading(async () => (await import('./load.js')).loadPackages(project)));
  if (!all) return [];
  const ids = all.map(({ id }) => id);
  const fix = 'wavecut packages list --all shows the ids';
  return groups.flatMap(({ members, except, lead }) => {
    const own = ids.filter((id) => idMatcher(members)(id) && !idMatcher(except)(id));
    return [
      ...[...members, ...except]
        .filter((pattern) => !ids.some(idMatcher([pattern])))
        .map((pattern) =>
          slip('packages.groups', `${pattern}, which is no package`, closest(pattern, ids), fix, false),
        ),
      ...(lead === undefined || own.includes(lead)
        ? []
        : [slip('packages.groups', `the lead ${lead}, which is no member`, closest(lead, own), fix, false)]),
    ];
  });
}
