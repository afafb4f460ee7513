const USUAL = ['CHANGELOG', 'CHANGES', 'HISTORY', 'Changelog', 'changelog', 'RELEASE_NOTES', 'NEWS']
  .flatMap((name) => [`${name}.md`, `${name}.rst`])
  .concat('docs/changelog.rst');

const NAME = /^(change_?log|changes|history|release[_-]?notes|news)(\.(md|markdown|rst|txt))?$/i;

/** A file such as `changelog`, in lower case and with no extension, is more likely a script. */
export function isChangelogName(file: string): boolean {
  return NAME.test(file) && /[A-Z.]/.test(file);
}

/** The changelog among the files of a package, by their paths inside its folder; or else the name for a new one. */
export function changelogAmong(files: readonly string[]): string {
  return USUAL.find((name) => files.includes(name)) ?? files.find(isChangelogName) ?? 'CHANGELOG.md';
}
