import type { Ui } from '../../support/ui.js';
import type { Named } from '../package.js';
import type { Project } from '../project.js';
import { isDirect } from '../units.js';
import { isAbout, recordsOf, type WaveRecord } from './records.js';
import { Remote } from './remote.js';
import { Tags } from './tags.js';
import { candidateTagsOf } from './wave.js';

/**
 * The unreleased versions whose newest candidate was withdrawn, excluded or cancelled, each with the tag that says so.
 * Another clone may have decided that, so the remote is asked too.
 */
export async function droppedVersions<Version extends { pkg: Named; version: string }>(
  project: Project,
  versions: readonly Version[],
  ui: Ui,
): Promise<Map<Version, WaveRecord>> {
  const { config } = project;
  const local = await Tags.read(project);
  const unreleased = versions.filter(({ pkg, version }) => !local.of(pkg, version));
  const mayHaveWaves = !isDirect(config) || local.waves().length > 0;
  const remote = mayHaveWaves && unreleased.length > 0 ? await Remote.find(project, undefined, ui) : undefined;
  const tags = remote?.namesBeside(config, local) ?? local;

  const records = recordsOf(tags);
  const candidates = unreleased.flatMap((one) => {
    const [candidate] = tags.of(one.pkg, one.version) ? [] : tags.candidates(one.pkg, one.version);
    return candidate && records.length > 0 ? [{ one, candidate }] : [];
  });
  // Two waves may share a commit, and only their tags' messages tell their candidates apart.
  const waves = tags.waves().filter(({ commit }) => candidates.some(({ candidate }) => candidate.commit === commit));
  const absent = waves.filter(({ name }) => !local.get(name)).map(({ name }) => name);
  const fetched = remote && absent.length > 0 ? await remote.peekAtTags(absent) : [];
  const lists = await candidateTagsOf(
    project,
    [...waves.flatMap(({ name }) => local.get(name) ?? []), ...fetched],
    tags,
  );

  return new Map(
    candidates.flatMap(({ one, candidate }) => {
      const wave = waves.find(({ name }) => lists.get(name)?.names.includes(candidate.name));
      // A cut that was interrupted has candidates and no tag of its own.
      const decided = records.filter(({ waveDate, commit }) =>
        wave ? waveDate === wave.waveDate : commit === candidate.commit,
      );
      const record = decided.find((other) => other.decision === 'cancelled' || isAbout(other, one.pkg));
      return record ? [[one, record] as const] : [];
    }),
  );
}
