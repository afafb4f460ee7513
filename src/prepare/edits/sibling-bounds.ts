import { byPackageName, type Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import type { Tags } from '../../packages/tags/tags.js';
import { withLowerBound } from '../../python/lower-bound.js';
import { nextVersionComments, type NextVersionComment } from '../../python/next-version.js';
import { lowerBound } from '../../python/requirements.js';
import { compareVersions } from '../../python/versions.js';
import { unique } from '../../support/collections.js';
import type { Edits } from '../../support/edits.js';
import { replaceRanges, type Replacement } from '../../support/text.js';
import type { Ui } from '../../support/ui.js';
import { unreleasedCommits } from '../changes/unreleased.js';

export interface RaisedBound {
  provider: string;
  requirement: string;
}

interface Context {
  project: Project;
  all: readonly Package[];
  selected: readonly Package[];
  tags: Tags;
  /** The versions that this run gives, by id. */
  coming: ReadonlyMap<string, string>;
}

/** Acts on each `# use next version` in or about a selected provider. One that cannot be settled yet stays. */
export async function resolveNextVersions(context: Context, edits: Edits, ui: Ui): Promise<RaisedBound[]> {
  const { project, all, selected, tags, coming } = context;
  const siblings = byPackageName(all);
  const siblingOf = ({ target }: NextVersionComment): Package | undefined =>
    siblings.get(target?.requirement.name ?? '');
  const holders = all.flatMap((holder) => {
    const file = holder.paths.pyproject;
    const comments = nextVersionComments((file && edits.read(file)) ?? '').filter(
      (comment) => selected.includes(holder) || coming.has(siblingOf(comment)?.id ?? ''),
    );
    return file && comments.length > 0 ? [{ holder, file, comments }] : [];
  });
  const named = unique(holders.flatMap(({ comments }) => comments.flatMap((comment) => siblingOf(comment) ?? [])));
  const idle = named.filter((sibling) => !coming.has(sibling.id) && tags.isReleased(sibling));
  const unreleased = idle.length > 0 ? await unreleasedCommits(project, idle, tags) : undefined;

  const raised: RaisedBound[] = [];
  for (const { holder, file, comments } of holders) {
    const replacements = comments.flatMap((comment): Replacement[] => {
      const stays = (why: string): [] => {
        ui.warn(`${file}:${comment.line}: "# use next version" stays, since ${why}`);
        return [];
      };
      const sibling = siblingOf(comment);
      if (!sibling || !comment.target) return stays('it follows no requirement on a package; move or delete it');
      const { requirement, start, end } = comment.target;
      const version = coming.get(sibling.id) ?? sibling.version;
      // What the comment waited for may have gone out in an earlier wave, but only if nothing is left to release.
      const isOut =
        compareVersions(version, lowerBound(requirement) ?? '0') > 0 && !unreleased?.get(sibling.id)?.length;
      if (idle.includes(sibling) && !isOut) return stays(`${sibling.id} has no coming version; prepare it too`);
      const text = withLowerBound(requirement, version, ['>=', '~=', '==']);
      if (text === undefined) return stays(`${requirement.text} rules out ${version}; widen it`);
      raised.push({ provider: holder.id, requirement: text });
      return [
        { start, end, text },
        { start: comment.start, end: comment.end, text: '' },
      ];
    });
    edits.update(file, (text) => replaceRanges(text, replacements));
  }
  return raised;
}
