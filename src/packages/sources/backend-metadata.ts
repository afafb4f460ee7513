import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import pLimit from 'p-limit';
import * as z from 'zod';
import type { Git } from '../../git/git.js';
import { CommitTree, type Tree } from '../../git/tree.js';
import { basePython, cachedEnvironment } from '../../python/environment.js';
import type { BuildSystem } from '../../python/pyproject.js';
import { attemptWithin, scriptArguments } from '../../python/script.js';
import { cacheFolder } from '../../support/cache.js';
import { lazy, unique } from '../../support/collections.js';
import { StepError } from '../../support/errors.js';
import { hashOf, withTemporaryFolder, writeAtomically } from '../../support/files.js';
import { failureText } from '../../support/process.js';
import { secretVariables } from '../../support/secret-variables.js';

const answerSchema = z.object({ metadata: z.string(), modules: z.array(z.string()) });

/** The text of METADATA and the top-level modules, where the backend lists them; or why there is no answer. */
export type BackendAnswer = z.output<typeof answerSchema> | { failure: string };

interface Question {
  dir: string;
  buildSystem: BuildSystem;
}

const SECONDS = 300;
const [QUERY, HOOK] = ['get_requires_for_build_wheel', 'prepare_metadata_for_build_wheel'];
const QUIET = { info: () => undefined, warn: () => undefined };

/** By folder, what each backend says. It runs in a copy of the files, and once for each content of the folder. */
export function askBackends(git: Git, tree: Tree, questions: readonly Question[]): Promise<Map<string, BackendAnswer>> {
  return withTemporaryFolder(async (scratch) => {
    const dirs = questions.map(({ dir }) => dir);
    const env = { GIT_INDEX_FILE: path.join(scratch, 'index'), GIT_LFS_SKIP_SMUDGE: '1' };
    const isEdited = !(tree instanceof CommitTree) && (await git.uncommittedFiles(dirs)).length > 0;
    // Uncommitted files must not end up among the repository's objects.
    const store = isEdited ? await git.withObjectsIn(folderIn(scratch, 'objects')) : git;
    let root = tree instanceof CommitTree ? tree.commit : await git.findCommit('HEAD');
    if (isEdited || root === undefined) {
      await store.bytes(['read-tree', root ?? '--empty'], { env });
      await store.bytes(['--literal-pathspecs', 'add', '--all', '--', ...dirs], { env });
      root = await store.text(['write-tree'], { env });
    }
    const ids = await store.records(['cat-file', '--batch-check=%(objectname)'], {
      input: dirs.map((dir) => `${root}:${dir === '.' ? '' : dir}\n`).join(''),
    });
    const copy = lazy(async () => {
      await store.bytes(['read-tree', root], { env });
      await store.bytes(['checkout-index', '--all', `--prefix=${folderIn(scratch, 'files')}/`], { env });
      return path.join(scratch, 'files');
    });

    const answers = await pLimit(availableParallelism()).map(questions, async ({ dir, buildSystem }, at) => {
      const cached = path.join(cacheFolder('metadata'), hashOf(JSON.stringify([ids[at], dir, basePython()])));
      const known = readCached(cached);
      if (known) return [dir, known] as const;
      const answer = await ask(buildSystem, path.join(await copy(), dir), folderIn(scratch, String(at)));
      if (!('failure' in answer)) writeAtomically(cached, JSON.stringify(answer));
      return [dir, answer] as const;
    });
    return new Map(answers);
  });
}

function folderIn(parent: string, name: string): string {
  mkdirSync(path.join(parent, name));
  return path.join(parent, name);
}

function readCached(file: string): BackendAnswer | undefined {
  try {
    return answerSchema.parse(JSON.parse(readFileSync(file, 'utf8')));
  } catch {
    return undefined;
  }
}

async function ask({ requires, backend, backendPath }: BuildSystem, cwd: string, out: string): Promise<BackendAnswer> {
  const read = (...parts: string[]): string =>
    existsSync(path.join(out, ...parts)) ? readFileSync(path.join(out, ...parts), 'utf8') : '';
  const call = async (more: readonly string[], query: string | null): Promise<void> => {
    const { python } = await cachedEnvironment(unique([...requires, ...more]), QUIET);
    const request = JSON.stringify([backend, backendPath, query, HOOK, [out], out]);
    const env = {
      ...secretVariables(),
      PATH: [path.dirname(python), process.env.PATH].join(path.delimiter),
      // The copy has no tags, without which setuptools-scm would stop.
      SETUPTOOLS_SCM_PRETEND_VERSION: '0',
    };
    const result = await attemptWithin(SECONDS, python, [...scriptArguments('backend_call.py'), request], { cwd, env });
    if (!result.ok) throw new StepError('build-failed', failureText(result).split('\n').slice(-5).join('\n'));
  };
  try {
    await call([], QUERY);
    if (read(HOOK) === '') await call(JSON.parse(read(QUERY)) as string[], null);
  } catch (error) {
    if (error instanceof StepError && error.code !== 'tool-missing') return { failure: error.message };
    throw error;
  }
  const folder = JSON.parse(read(HOOK)) as string;
  return { metadata: read(folder, 'METADATA'), modules: read(folder, 'top_level.txt').split(/\s+/).filter(Boolean) };
}
