import { missingInputs } from '../build/ignored-inputs.js';
import { findOddChangelogs } from '../changelog/find.js';
import type { ConfigInput } from '../config/schema.js';
import { repositoryOnGithub } from '../packages/links.js';
import { loadPackages } from '../packages/load.js';
import type { Package } from '../packages/package.js';
import { projectOf, type Project } from '../packages/project.js';
import { PYPROJECT } from '../packages/sources/python-project.js';
import { readLedger } from '../packages/tags/ledger.js';
import { Tags } from '../packages/tags/tags.js';
import { groupOf } from '../packages/units.js';
import { normalizeName, specifierOf } from '../python/requirements.js';
import { isRecord, valueAt } from '../support/collections.js';
import { InputError } from '../support/errors.js';
import { parseToml } from '../support/toml.js';
import { splitCredentials } from '../support/urls.js';
import type { Ui } from '../support/ui.js';
import { someOf } from '../support/words.js';
import { findPackages } from './find-packages.js';
import { isWrittenByHand } from './hand-written.js';
import { inferChangelogs, inferVersions } from './infer-habits.js';
import { inferTagging, type Group } from './infer-tags.js';
import { areSigned, rivalWorkflows, withoutNpmTags } from './publishing.js';
import { learnFromReleases } from './replay/index.js';

declare module '../packages/preset.js' {
  interface Preset {
    /** The start of a config, for a repository whose packages only this preset can find. */
    suggestSettings(project: Project): Promise<ConfigInput | undefined>;
  }
}

export interface Survey {
  packages: Package[];
  /** What the repository shows, and the defaults do not already say. */
  settings: ConfigInput;
  /** What was found, and why it is believed. */
  notes: string[];
  unsupported: string[];
}

/** Works out a config from the repository's files, tags, history and remote. With `ui`, it replays releases too. */
export async function surveyRepository({ git, presets }: Project, ui?: Ui): Promise<Survey> {
  const open = (settings: ConfigInput): Promise<Project> => projectOf(git, { presets, settings });
  const bare = await open({});
  const [suggested] = (await Promise.all(presets.map((preset) => preset.suggestSettings(bare)))).filter(Boolean);
  const project = suggested ? await open(suggested) : bare;
  const tags = await Tags.read(project);
  const found = suggested
    ? { settings: suggested.packages, packages: await loadPackages(project), notes: [], unsupported: [] }
    : await findPackages(project, tags);
  const { packages, unsupported } = found;
  if (suggested?.preset) return { packages, settings: suggested, notes: [], unsupported };
  if (packages.length === 0) {
    const problems = unsupported.map((message) => ({ code: 'unsupported', message }));
    throw new InputError(
      'no-providers',
      `${project.root} has no package that wavecut can release: one needs a setup.py, a setup.cfg, or a pyproject.toml with a name and a [build-system]`,
      problems,
    );
  }

  const ready = packages.filter(({ state }) => state === 'ready' || suggested);
  const tagging = await inferTagging(project, ready, await withoutNpmTags(project, packages, tags));
  const notes = [...found.notes, ...tagging.notes];
  if (await git.isShallow()) {
    notes.push('This clone is shallow, so tags may be missing; run git fetch --unshallow --tags, and init again');
  }
  const versions = suggested ? {} : await inferVersions(project, ready, tagging, notes);
  const habits: string[] = [];
  const { shared, changelogs } = suggested
    ? { shared: undefined, changelogs: 'all' as const }
    : await inferChangelogs(project, ready, tagging, habits);
  const { group, apart = [] } = tagging;
  const alike = ready.filter(({ id }) => !apart.some(({ members }) => members.includes(id)));
  const groups: Group[] = [
    ...(group ? [{ ...group, ...(shared && { changelog: shared }) }] : pinnedGroups(alike, notes)),
    ...apart,
  ];
  if (!suggested && changelogs !== 'none') {
    const draft = await open({ packages: { ...found.settings, groups }, tags: tagging.tags, versions });
    const drafted = await loadPackages(draft);
    const odd = await findOddChangelogs(draft, drafted, await readLedger(draft, drafted));
    for (const [{ lead }, changelog] of odd) {
      const at = draft.config.packages.groups.findIndex((one) => one === groupOf(draft.config, lead));
      groups[at === -1 ? groups.length : at] = { ...(groups[at] ?? { members: [lead.id] }), changelog };
      notes.push(`${changelog} is the changelog of ${lead.id}: it has an entry for each of its last releases`);
    }
    if (odd.size > 0) habits.length = 0;
  }
  const kept = [...groups.flatMap(({ changelog }) => changelog ?? []), ...ready.map(({ paths }) => paths.changelog)];
  const handWritten = !suggested && changelogs !== 'none' && (await isWrittenByHand(project, kept));
  if (handWritten) habits.push('Changelog entries do not repeat commit subjects, so an open entry is kept as written');
  notes.push(...habits);
  for (const [{ id }, cause] of await missingInputs(project, project.workTree, ready)) {
    notes.push(`${id} cannot be released yet: it ${cause}`);
  }
  const [repository, index] = [await githubRepository(project), await uvIndex(project)];
  const signed = await areSigned(project, tagging.recent);
  if (signed) notes.push('The last tags are signed, so new ones are too');
  const sections = {
    packages: { ...found.settings, ...(groups.length > 0 && { groups }) },
    tags: { ...tagging.tags, ...(signed && { signed }) },
    versions,
    prepare: {
      ...(changelogs !== 'all' && { changelogs }),
      ...(handWritten && { handWritten }),
      ...(!suggested && { markers: false }),
    },
    github: { ...(repository && { repository }) },
  };
  if (ui && !suggested) {
    const { lines, byHand, notes: report } = await learnFromReleases(await open(sections), ui);
    Object.assign(sections.versions, lines.length > 0 && { lines });
    Object.assign(sections.prepare, byHand.length > 0 && { byHand });
    notes.push(...report, ...(await rivalWorkflows(project)));
  }
  const settings = {
    ...Object.fromEntries(Object.entries(sections).filter(([, section]) => Object.keys(section).length > 0)),
    ...(index && { index }),
  };
  return { packages: await loadPackages(await open(settings)), settings, notes, unsupported };
}

/** Packages cannot but move together if they share their version's file, or if one pins the other at its own version. */
function pinnedGroups(packages: readonly Package[], notes: string[]): { members: string[] }[] {
  const pins = (holder: Package, other: Package): boolean =>
    holder.version === other.version &&
    holder.requirements.some(
      (one) => one.name === normalizeName(other.packageName) && specifierOf(one) === `==${other.version}`,
    );
  let groups: Package[][] = [];
  for (const pkg of packages.filter(({ conventions }) => conventions.pinsFollow)) {
    const tied = groups.filter((group) =>
      group.some(
        (other) => pins(pkg, other) || pins(other, pkg) || other.versionSource.file === pkg.versionSource.file,
      ),
    );
    groups = [...groups.filter((group) => !tied.includes(group)), [...tied.flat(), pkg]];
  }
  const found = groups.filter((group) => group.length > 1).map((group) => ({ members: group.map(({ id }) => id) }));
  for (const { members } of found) notes.push(`In lockstep, since they are tied to one version: ${someOf(members)}`);
  return found;
}

async function githubRepository({ git, config }: Project): Promise<string | undefined> {
  const { stdout } = await git.attempt(['remote', 'get-url', config.git.remote]);
  return repositoryOnGithub(stdout.toString().trim());
}

/** The index that `uv publish` is set up for. */
async function uvIndex({ workTree }: Project): Promise<ConfigInput['index']> {
  const indexes = [
    valueAt(parseToml((await workTree.readText(PYPROJECT)) ?? '', PYPROJECT), ['tool', 'uv', 'index']),
  ].flat();
  const [index, ...others] = indexes.filter(isRecord).filter((one) => 'publish-url' in one);
  if (!index || others.length > 0) return undefined;
  return {
    simple: splitCredentials(String(index.url)).url,
    upload: splitCredentials(String(index['publish-url'])).url,
  };
}
