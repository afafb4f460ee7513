const USUAL = ['CHANGELOG', 'CHANGES', 'HISTORY', 'Changelog', 'changelog', 'RELEASE_NOTES', 'NEWS']
  .flatMap((name) => [`${name}.md`, `${name}.rst`])
  .concat('docs/changelog.rst');

export const CHANGELOG_NAME = /^(change_?log|changes|history|release[_-]?notes|news)(\.(md|markdown|rst|txt))?$/i;

/** The changelog among the files of a package, by their paths inside its folder; or else the name for a new one. */
export function changelogAmong(files: readonly string[]): string {
  return (
    USUAL.find((name) => files.includes(name)) ?? files.find((file) => CHANGELOG_NAME.test(file)) ?? 'CHANGELOG.md'
  );
}
