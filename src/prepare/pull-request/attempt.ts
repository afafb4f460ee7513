import { releaseNotes } from '../../changelog/notes.js';
import { isSameVersion } from '../../python/versions.js';
import { groupBy } from '../../support/collections.js';
import type { Ui } from '../../support/ui.js';
import type { Survey } from '../changes/survey.js';
import { changesToWrite } from '../edits/changelog.js';
import { prepareWave, type Prepared, type PrepareOptions } from '../prepare.js';
import type { Coming, Entry } from './text.js';
import type { Workshop } from './workshop.js';

/** Up to a commit, people have had their say on these changelogs: a line that is not there is not wanted. */
export interface Settled {
  upTo: string;
  /** By default, all. */
  changelogs?: readonly string[];
}

/** One run of `prepare` in the workshop. */
export interface Attempt {
  prepared: Prepared;
  tree: string;
  coming: Coming[];
  entries: Entry[];
  /** Whether it has a version or a line that the commit lacks. */
  hasNews: boolean;
  /** Shows what the run had to say. */
  speak(): void;
}

export async function attemptAt(
  workshop: Workshop,
  commit: string,
  { options, settled }: { options: PrepareOptions; settled: readonly Settled[] },
  ui: Ui,
): Promise<Attempt> {
  const project = await workshop.checkOut(commit);
  const histories = await Promise.all(
    settled.map(async ({ upTo }) => new Set(await project.git.records(['rev-list', '--ignore-missing', upTo]))),
  );
  let surveys: Survey[] = [];
  const settle = (survey: Survey): Survey => {
    const applying = histories.filter((_, at) => settled[at]?.changelogs?.includes(survey.pkg.paths.changelog) ?? true);
    const isSettled = (hash: string): boolean => isPrepared(survey) && applying.some((history) => history.has(hash));
    const changes = survey.changes.map((one) => (isSettled(one.commit.hash) ? { ...one, isListed: true } : one));
    return { ...survey, changes };
  };
  const said: (() => void)[] = [];
  const held: Ui = {
    interactive: false,
    willAsk: false,
    info: (message) => said.push(() => ui.info(message)),
    warn: (message) => said.push(() => ui.warn(message)),
    progress: (message) => ui.progress(message),
    runTasks: (...lanes) => ui.runTasks(...lanes),
    // The pull request is where the suggested types are reviewed.
    confirm: () => Promise.resolve(),
    askSecret: (question) => ui.askSecret(question),
  };
  const adjust = (found: Survey[]): Survey[] => (surveys = found.map(settle));
  const prepared = await prepareWave(project, { ...options, dryRun: false, adjust }, held);

  const due = surveys.flatMap((survey) => {
    const { next, released = null } = prepared.providers.find(({ id }) => id === survey.pkg.id) ?? {};
    return next ? [{ survey, id: survey.pkg.id, released, next }] : [];
  });
  const entries: Entry[] = [];
  for (const [file, sharing] of groupBy(due, ({ survey }) => survey.pkg.paths.changelog)) {
    const text = (await project.workTree.readText(file)) ?? '';
    const notes = sharing.map(({ next }) => releaseNotes(text, file, next)).find(Boolean);
    if (notes) entries.push({ file, notes });
  }
  return {
    prepared,
    tree: await workshop.treeWith(prepared.files),
    coming: due.map(({ id, released, next }) => ({ id, released, next })),
    entries,
    hasNews: prepared.files.length > 0 && due.some(({ survey, next }) => isNews(survey, next)),
    speak: () => said.forEach((say) => say()),
  };
}

function isPrepared({ pkg, draft, release, hasChangelog }: Survey): boolean {
  if (hasChangelog) return draft.version !== undefined;
  return !pkg.versionSource.isTag && !isSameVersion(pkg.version, release?.version ?? pkg.version);
}

function isNews(survey: Survey, next: string): boolean {
  const { pkg, draft, hasChangelog } = survey;
  const stated = pkg.versionSource.isTag ? (draft.version ?? next) : pkg.version;
  if (!isSameVersion(stated, next)) return true;
  return hasChangelog && (draft.version === undefined || changesToWrite(survey).length > 0);
}
