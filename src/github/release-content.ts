import path from 'node:path';
import { releaseNotes } from '../changelog/notes.js';
import type { Config } from '../config/schema.js';
import type { Tree } from '../git/tree.js';
import type { LocalFile } from './releases.js';
import { archiveOf, isReleaseOf } from '../packages/artifacts.js';
import { releaseOfFile } from '../packages/attachments.js';
import type { Package } from '../packages/package.js';
import { packageTagName, type Tags } from '../packages/tags/tags.js';
import { groupOf, unitsOf } from '../packages/units.js';
import { compareVersions, isPrerelease } from '../python/versions.js';
import { groupBy } from '../support/collections.js';
import { hashFile } from '../support/files.js';
import { escapeMarkdown } from '../support/markdown.js';
import { textOfOldFile } from '../support/text.js';

/** What goes out, and what its commit has. */
export interface Going {
  tree: Tree;
  tags: Tags;
  all: readonly Package[];
  released: readonly Package[];
  /** The final tags. */
  wanted: readonly { name: string; commit: string }[];
  /** Paths. Those that belong to no package are left out. */
  files: readonly string[];
}

export interface WantedRelease {
  tag: string;
  commit: string;
  title: string;
  notes: string;
  isPrerelease: boolean;
  isLatest: boolean;
  files: LocalFile[];
}

/** One release for each tag, with the entries and files of all the packages that the tag stands for. */
export async function wantedReleases(config: Config, going: Going): Promise<WantedRelease[]> {
  const commits = new Map(going.wanted.map(({ name, commit }) => [name, commit]));
  const nameOf = (pkg: Package): string => packageTagName(config, pkg, pkg.version);
  const tagged = going.released.filter((pkg) => commits.has(nameOf(pkg)));
  // A member at another version than its group goes under the group's tag.
  const tagOf = (pkg: Package): string => {
    const isMate = (one: Package): boolean => packageTagName(config, pkg, one.version) === nameOf(one);
    return nameOf(tagged.includes(pkg) ? pkg : (tagged.find(isMate) ?? pkg));
  };
  const main = mainPackages(config, going.all);
  const releases: WantedRelease[] = [];
  for (const [tag, members] of groupBy(going.released, tagOf)) {
    const commit = commits.get(tag);
    const lead = unitsOf(
      config,
      members.filter((pkg) => nameOf(pkg) === tag),
    )[0]?.lead;
    if (commit === undefined || !lead) continue;
    const isNewest = going.tags
      .releases(lead)
      .every(({ version }) => isPrerelease(version) || compareVersions(version, lead.version) <= 0);
    const isMain = main.length === 0 || members.some(({ id }) => main.includes(id));
    releases.push({
      tag,
      commit,
      title: members.length === 1 && !groupOf(config, lead) ? `${lead.packageName} ${lead.version}` : tag,
      notes: await notesOf(going.tree, [lead, ...members.filter((pkg) => pkg !== lead)]),
      isPrerelease: isPrerelease(lead.version),
      isLatest: !isPrerelease(lead.version) && isNewest && isMain,
      files: await filesOf(config, going.files, members),
    });
  }
  return releases;
}

/** The ids of what the repository is known for, if anything stands out: the package at its root, or its one group. */
function mainPackages(config: Config, all: readonly Package[]): string[] {
  const root = all.filter(({ dir, state }) => dir === '.' && state === 'ready');
  const groups = unitsOf(config, all).filter(({ members }) => members.length > 1);
  return (root.length > 0 || groups.length !== 1 ? root : (groups[0]?.members ?? [])).map(({ id }) => id);
}

async function notesOf(tree: Tree, members: readonly Package[]): Promise<string> {
  const byFile = groupBy(members, ({ paths }) => paths.changelog);
  const texts = await tree.read([...byFile.keys()]);
  return [...byFile]
    .flatMap(([file, [pkg]]) => {
      const notes = pkg && releaseNotes(textOfOldFile(texts.get(file)), file, pkg.version);
      if (!notes) return [];
      return byFile.size > 1 ? `## ${escapeMarkdown(pkg.packageName, 'post')} ${pkg.version}\n\n${notes}` : notes;
    })
    .join('\n\n');
}

async function filesOf(config: Config, paths: readonly string[], members: readonly Package[]): Promise<LocalFile[]> {
  const files: LocalFile[] = [];
  for (const file of [...paths].sort()) {
    const name = path.basename(file);
    const owner = releaseOfFile(config, archiveOf(name));
    if (owner && members.some(({ packageName, version }) => isReleaseOf(owner, packageName, version))) {
      files.push({ name, path: file, sha256: await hashFile(file) });
    }
  }
  return files;
}
