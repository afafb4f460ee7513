import type { Config } from '../config/schema.js';
import type { Owner } from '../packages/attachments.js';
import { waveTagName, type Tags } from '../packages/tags/tags.js';
import { tagPatternsOf } from '../packages/units.js';
import { normalizeName } from '../python/requirements.js';
import { escapeRegExp } from '../support/words.js';

const ANY_FOLDER = '\0';

/** Whether a release was built from the commit of the wave of `date`; `undefined` if the tags do not say. */
export function isBuiltFrom(release: Owner, date: string, config: Config, tags: Tags): boolean | undefined {
  const commits = commitsOf(release, config, tags);
  if (commits.length === 0) return undefined;
  const wave = tags.get(waveTagName(config, date));
  if (wave) return commits.includes(wave.commit);
  return commits.every((commit) => tags.waves().some((other) => other.commit === commit)) ? false : undefined;
}

/** The commits that a release may come from. One that was promoted and not yet tagged has only its candidate's tag. */
function commitsOf({ name, version }: Owner, config: Config, tags: Tags): string[] {
  const prefix = normalizeName(config.packages.prefix);
  const pkg = { id: name.startsWith(prefix) ? name.slice(prefix.length) : name, packageName: name, dir: ANY_FOLDER };
  const own = tags.of(pkg, version) ?? tags.candidates(pkg, version)[0];
  if (own) return [own.commit];
  // A file's name does not give the package's folder, so any folder's tag of this version may be the one.
  return tagPatternsOf(config, pkg)
    .filter((pattern) => pattern.includes(ANY_FOLDER))
    .flatMap((pattern) => {
      const around = pattern.split('{version}').map((part) => escapeRegExp(part).replaceAll(ANY_FOLDER, '.+'));
      const expression = new RegExp(`^${around.join(`${escapeRegExp(version)}(rc\\d+)?`)}$`);
      return tags.all.filter((tag) => expression.test(tag.name)).map(({ commit }) => commit);
    });
}
