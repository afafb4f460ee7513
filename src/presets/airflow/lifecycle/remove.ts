import { existsSync } from 'node:fs';
import path from 'node:path';
import { Code } from '../../../code/code.js';
import { CommitTree, isInside } from '../../../git/tree.js';
import { findPackage, loadPackages, loadSelected } from '../../../packages/load.js';
import { dashedId, type Package } from '../../../packages/package.js';
import type { Project } from '../../../packages/project.js';
import { packageTagName, Tags } from '../../../packages/tags/tags.js';
import { Edits } from '../../../support/edits.js';
import { InputError, StepError, throwInputErrors } from '../../../support/errors.js';
import { failureText } from '../../../support/process.js';
import type { Ui } from '../../../support/ui.js';
import { escapeRegExp, someOf } from '../../../support/words.js';
import { followTemplates } from '../generated/follow.js';
import { withRootEntries } from '../generated/root-entries.js';
import { readTemplates, ROOT_PYPROJECT } from '../generated/templates/catalogue.js';
import { VOLUME_FILES, withVolume } from '../generated/volumes.js';
import { manifestOf } from './states.js';

const SHOWN_LENGTH = 160;
const HISTORY = /(^|\/)(changelog|changes|history|release_notes|commits)\.(rst|md|txt)$/i;

export interface Reference {
  file: string;
  line: number;
  text: string;
}

export interface Removal {
  id: string;
  /** The tag of its last release. */
  tag: string;
  folders: string[];
  files: string[];
  /** The generated files elsewhere that lose it. */
  edited: string[];
  /** Mentions of it in the files that stay. */
  references: Reference[];
}

/** Checks that a provider has had its last release, and that git can bring back all that is deleted. */
export async function planRemoval(project: Project, name: string, ui: Ui): Promise<Removal & { edits: Edits }> {
  const all = await loadPackages(project);
  const pkg = findPackage(project, all, name);
  const { id, dir, paths, state } = pkg;
  manifestOf(pkg);
  if (state !== 'removed') {
    const fix = `run wavecut providers set-state ${id} removed, and release it a last time`;
    throw new InputError('not-removed', `${id} is ${state}, and only a removed provider is deleted; ${fix}`);
  }

  const hasDocsApart = !isInside(paths.docs, dir) && existsSync(path.join(project.root, paths.docs));
  const folders = hasDocsApart ? [dir, paths.docs] : [dir];
  const tag = packageTagName(project.config, pkg, pkg.version);
  const problems = await releaseProblems(project, pkg, tag);
  const uncommitted = await project.git.uncommittedFiles(folders);
  if (uncommitted.length > 0) {
    const message = `changes to ${someOf(uncommitted)} would be lost; commit or discard them`;
    problems.push(new InputError('uncommitted-changes', message));
  }
  throwInputErrors(problems);
  const files = await project.workTree.list(folders);
  const edits = await editsWithout(project, pkg, all, ui);
  const edited = edits.files;
  const references = (await referencesTo(project, pkg, folders)).flatMap((one) => asLeftBy(edits, edited, one));
  return { id, tag, folders, files, edited, references, edits };
}

async function editsWithout(project: Project, pkg: Package, all: readonly Package[], ui: Ui): Promise<Edits> {
  const edits = new Edits(project.root);
  const { prefix } = project.config.packages;
  edits.updateIfPresent(ROOT_PYPROJECT, (text) => withRootEntries(text, prefix, pkg, undefined));
  for (const file of VOLUME_FILES) edits.updateIfPresent(file, (text) => withVolume(text, file, pkg, false));
  if (!(await readTemplates(project.workTree))) return edits;
  const code = await Code.read(project, all);
  const packages = all.filter((one) => code.importsOf(one).some(({ target }) => target === pkg));
  // Their READMEs too: later, a row for it would be taken for that of a provider which this tree only lacks.
  await followTemplates({ project, packages, all, code, isRelease: true, gone: pkg.id }, edits, ui);
  return edits;
}

/** A mention at the line where the edits leave it, if they do. */
function asLeftBy(edits: Edits, edited: readonly string[], reference: Reference): Reference[] {
  const { file, line, text } = reference;
  if (!edited.includes(file)) return [reference];
  const lines = (edits.read(file) ?? '').split('\n').map((one) => one.trim().slice(0, SHOWN_LENGTH));
  const at = [lines.lastIndexOf(text, line - 1), lines.indexOf(text)].find((index) => index >= 0);
  return at === undefined ? [] : [{ ...reference, line: at + 1 }];
}

export async function applyRemoval(
  { git, root }: Project,
  { folders, edits }: Removal & { edits: Edits },
  ui: Ui,
): Promise<void> {
  await git.bytes(['--literal-pathspecs', 'rm', '-r', '--quiet', '--ignore-unmatch', '--', ...folders]);
  edits.apply();
  for (const folder of folders) {
    if (existsSync(path.join(root, folder))) {
      ui.warn(`${folder} still holds files that git ignores; delete it yourself`);
    }
  }
}

async function releaseProblems(project: Project, pkg: Package, tagName: string): Promise<InputError[]> {
  const { id } = pkg;
  const refuse = (message: string): InputError[] => [new InputError('not-released', message)];
  const tag = (await Tags.read(project, [tagName])).get(tagName);
  if (!tag) return refuse(`the last release of ${id} has no tag ${tagName}; release it, or run git fetch --tags`);
  const tree = new CommitTree(project.git, tag.commit);
  const [released] = await loadSelected(project, { names: [id], states: [] }, tree);
  if (released?.state === 'removed') return [];
  const cause = `${tagName} was made before ${id} was marked removed, so no release has told its users`;
  return refuse(`${cause}; make a last one, starting with wavecut prepare ${id}`);
}

async function referencesTo({ git, config }: Project, pkg: Package, folders: string[]): Promise<Reference[]> {
  const { id, packageName, module, dir } = pkg;
  const names = [packageName, packageName.replaceAll('-', '_'), module, dir];
  const ids = [id, dashedId(id)];
  const options = ['--untracked', '-I', '-n', '-z', '--no-column', '--full-name', '-F'];
  const result = await git.attempt(['grep', ...options, ...[...names, ...ids].flatMap((name) => ['-e', name])]);
  if (!result.ok && result.status !== 1) throw new StepError('command-failed', `git failed: ${failureText(result)}`);

  // An id alone may be a common word, so it counts only as a quoted text, an extra or an item of a list.
  const bare = `(?:${ids.map(escapeRegExp).join('|')})`;
  const mention = new RegExp(
    `(?<!\\w)(${names.map(escapeRegExp).join('|')})(?!\\w|-[a-z])|(["'\`])${bare}\\2|[[,]${bare}[\\],]|^\\s*[-*] ${bare}\\s*$`,
  );
  return [...result.stdout.toString().matchAll(/([^\0]+)\0(\d+)\0([^\n]*)\n/g)].flatMap(
    ([, file = '', line, text = '']) => {
      const isHistory = HISTORY.test(file) || file === config.metadata.file;
      if (isHistory || folders.some((folder) => isInside(file, folder)) || !mention.test(text)) return [];
      return [{ file, line: Number(line), text: text.trim().slice(0, SHOWN_LENGTH) }];
    },
  );
}
