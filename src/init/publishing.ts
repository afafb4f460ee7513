import path from 'node:path';
import type { Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import type { Tags, VersionTag } from '../packages/tags/tags.js';
import { valueAt } from '../support/collections.js';
import { takeReading, valueIfThere } from '../support/reading.js';
import { textOfOldFile } from '../support/text.js';
import { parseYaml } from '../support/yaml.js';

const PUBLISHES =
  /pypi-publish|twine upload|\b(?:uv|poetry|hatch|flit|pdm|maturin|rye) publish|maturin upload|command: (?:upload|publish)|scripts\/publish/;
const TAGS_TRIED = 5;

/** Warnings of the workflows that would upload again when wavecut pushes a tag. */
export async function rivalWorkflows({ workTree }: Project): Promise<string[]> {
  const files = (await workTree.list(['.github/workflows'])).filter((file) => /\.ya?ml$/.test(file));
  const warnings: string[] = [];
  for (const [file, bytes] of await workTree.read(files)) {
    const text = textOfOldFile(bytes);
    if (!PUBLISHES.test(text)) continue;
    const on = valueAt(valueIfThere(await takeReading(() => Promise.resolve(parseYaml(text, file)))), ['on']);
    // A workflow for every push has its own condition.
    const isOnTags = valueAt(on, ['push', 'tags']) !== undefined || /refs\/tags|ref_type/.test(text);
    const event = isOnTags
      ? 'a tag is pushed'
      : valueAt(on, ['release']) !== undefined && 'a release is made on GitHub';
    if (event) {
      warnings.push(
        `${file} publishes when ${event}, and would upload again after wavecut; remove that step, or its trigger`,
      );
    }
  }
  return warnings;
}

/** Whether most of the newest release tags carry a signature. */
export async function areSigned({ git }: Project, recent: readonly VersionTag[]): Promise<boolean> {
  const newest = recent.toSorted((a, b) => b.date.getTime() - a.date.getTime()).slice(0, TAGS_TRIED);
  const tags = await git.readObjects(newest.map(({ name }) => `refs/tags/${name}`));
  const signed = tags.filter((tag) => tag?.type === 'tag' && /^-----BEGIN \w+ SIGNATURE/m.test(tag.content.toString()));
  return signed.length * 2 > newest.length;
}

/** npm's tools tag as NAME@VERSION. A package.json beside a Python package may be there only to give it such tags. */
export async function withoutNpmTags({ workTree }: Project, packages: readonly Package[], tags: Tags): Promise<Tags> {
  if (!tags.all.some(({ name }) => name.includes('@'))) return tags;
  const manifests = (await workTree.list(['.'])).filter(
    (file) =>
      path.posix.basename(file) === 'package.json' && !packages.some(({ dir }) => dir === path.posix.dirname(file)),
  );
  const prefixes = [...(await workTree.read(manifests)).values()]
    .flatMap((bytes) => /"name"\s*:\s*"([^"]+)"/.exec(textOfOldFile(bytes))?.[1] ?? [])
    .filter((name) => !packages.some(({ packageName }) => packageName === name))
    .map((name) => `${name}@`);
  return tags.filter(({ name }) => !prefixes.some((prefix) => name.startsWith(prefix)));
}
