import { escapeRegExp } from '../support/words.js';
import type { Project } from './project.js';
import { versionFileOf, type Provider } from './provider.js';
import type { Tags } from './tags.js';
import { compareVersions } from './versions.js';

/**
 * The tags, less those that only look like a release of one of these providers. A repository may keep a tag such as
 * 99.99.0 to try its tools on. A real one names a version that the provider lists, or that the tagged commit has.
 */
export async function withoutStrays(project: Project, tags: Tags, providers: readonly Provider[]): Promise<Tags> {
  const unlisted = providers.flatMap((provider) =>
    tags
      .releases(provider)
      .filter(({ version }) => !provider.versions.some((listed) => compareVersions(listed, version) === 0))
      // With no list of its versions, what lies below the current one is believed.
      .filter(({ version }) => provider.paths.manifest !== undefined || compareVersions(version, provider.version) > 0)
      .map((tag) => ({ provider, tag })),
  );
  const files = await project.git.readBlobs(
    unlisted.map(({ provider, tag }) => `${tag.commit}:${versionFileOf(provider)}`),
  );
  const strays = unlisted.filter(({ provider, tag }, at) => {
    const text = files[at]?.toString();
    // In a commit that had the provider elsewhere, or its version, only an old release is believed.
    if (text === undefined || !/^\s*["']?versions?["']?\s*[:=]/m.test(text)) {
      return compareVersions(tag.version, provider.version) > 0;
    }
    const stated = new RegExp(
      `(?:\\bversions?["']?\\s*[:=][\\s[]*|[-,]\\s+)["']?${escapeRegExp(tag.version)}(?![\\w.])`,
    );
    return !stated.test(text);
  });
  const names = new Set(strays.map(({ tag }) => tag.name));
  return tags.filter(({ name }) => !names.has(name));
}
