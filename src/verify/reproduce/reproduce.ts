import { availableParallelism } from 'node:os';
import path from 'node:path';
import pLimit from 'p-limit';
import { buildTargets, type Target } from '../../build/build.js';
import { loadPackages } from '../../packages/load.js';
import type { Project } from '../../packages/project.js';
import { indexOf } from '../../pypi/index-view.js';
import { groupBy } from '../../support/collections.js';
import { InputError, WavecutError } from '../../support/errors.js';
import { withTemporaryFolder } from '../../support/files.js';
import type { Ui } from '../../support/ui.js';
import { count } from '../../support/words.js';
import type { Verdict } from './compare.js';
import { Inquiry, unchecked } from './inquiry.js';
import { findOrigins } from './origins.js';
import { findPublished, indexToRead, wantedOf } from './published.js';

export interface ReproduceRequest {
  names: readonly string[];
  allVersions: boolean;
  index?: string;
  /** In place of each release's tag. */
  ref?: string;
  jobs?: number;
}

export interface Reproduction {
  ok: boolean;
  index: string;
  releases: {
    name: string;
    version: string;
    tag: string | null;
    commit: string | null;
    files: (Pick<Verdict, 'result' | 'differences'> & { file: string })[];
  }[];
}

const DOWNLOADS_AT_ONCE = 4;

/** Rebuilds published releases from their tags, and judges each of their files. */
export async function reproduce(own: Project, request: ReproduceRequest, ui: Ui): Promise<Reproduction> {
  const { names, allVersions, ref, jobs = availableParallelism() } = request;
  const project = { ...own, config: { ...own.config, index: indexToRead(own.config, request.index) } };
  const wanted = wantedOf(project, await loadPackages(project), names);
  const view = await indexOf(project, ui);
  if (!view) throw new InputError('no-index', 'there is no index to read; pass --index');
  const { index } = view;
  const published = await findPublished(index, wanted, { allVersions, isNamed: names.length > 0 }, ui);
  const origins = await findOrigins(project, view, published, ref);

  return withTemporaryFolder(async (folder) => {
    const inquiries = published.map((release, at) => {
      const origin = origins[at];
      return origin && 'tree' in origin
        ? new Inquiry(project, release, origin, path.join(folder, String(at)), ui)
        : origin;
    });
    const buildable = inquiries.filter((one) => one instanceof Inquiry);
    if (buildable.length > 0) {
      ui.info("A rebuild runs the repository's build code on this machine, as pip does with an sdist.");
      const title = `Rebuild ${count(buildable.length, 'release')} of ${index.location}`;
      await ui.runTasks([{ title, run: () => pursueAll(project, buildable, jobs, ui) }]);
    }
    const releases = published.map(({ pkg, version, files }, at): Reproduction['releases'][number] => {
      const found = inquiries[at];
      const isBuilt = found instanceof Inquiry;
      return {
        name: pkg.packageName,
        version,
        tag: (isBuilt ? found.origin.tag : undefined) ?? null,
        commit: (isBuilt ? found.origin.tree.commit : found?.commit) ?? null,
        files: files.map((listed) => {
          const { result, differences } = isBuilt ? found.verdictOf(listed) : unchecked(found?.reason ?? '');
          return { file: listed.file, result, differences };
        }),
      };
    });
    const ok = releases.every(({ files }) => files.every(({ result }) => ['identical', 'equivalent'].includes(result)));
    return { ok, index: index.location, releases };
  });
}

/** Releases of one commit share their workers. Commits with too few to fill the cores are built side by side. */
async function pursueAll(project: Project, inquiries: readonly Inquiry[], jobs: number, ui: Ui): Promise<void> {
  // One build cannot have a package twice, as a candidate and its release would be.
  const twins = [...groupBy(inquiries, ({ origin }) => `${origin.tree.commit} ${origin.pkg.id}`).values()];
  const turns = new Map(twins.flatMap((some) => some.map((one, turn) => [one, turn] as const)));
  const batches = [...groupBy(inquiries, (one) => `${one.origin.tree.commit} ${turns.get(one) ?? 0}`).values()];
  let done = 0;
  const run = async (batch: readonly Inquiry[], workers: number): Promise<void> => {
    await pursue(project, batch, workers, ui);
    done += batch.length;
    ui.progress(`${done} of ${inquiries.length} done`);
  };
  for (const batch of batches.filter(({ length }) => length >= jobs)) await run(batch, jobs);
  await pLimit(jobs).map(
    batches.filter(({ length }) => length < jobs),
    (batch) => run(batch, 1),
  );
}

async function pursue(project: Project, inquiries: readonly Inquiry[], jobs: number, ui: Ui): Promise<void> {
  const { tree } = inquiries[0]?.origin ?? {};
  const wave = inquiries.find(({ origin }) => origin.wave)?.origin.wave;
  const limit = pLimit(DOWNLOADS_AT_ONCE);
  while (tree) {
    const targets = await limit.map(inquiries, (inquiry) => inquiry.next());
    const due = targets.filter((target): target is Target => target !== undefined);
    if (due.length === 0) return;
    await withTemporaryFolder(async (out) => {
      const { artifacts, failures } = await buildTargets(project, due, { tree, out, jobs, wave }, ui).catch(
        (error: unknown) => {
          if (!(error instanceof WavecutError)) throw error;
          return { artifacts: [], failures: due.map(({ pkg }) => ({ provider: pkg.id, message: error.message })) };
        },
      );
      await limit.map(
        inquiries.filter((_, at) => targets[at]),
        (inquiry) => {
          const isOwn = ({ provider }: { provider: string | null }): boolean => provider === inquiry.origin.pkg.id;
          return inquiry.judge(artifacts.filter(isOwn), failures.find(isOwn)?.message);
        },
      );
    });
  }
}
