/** The target of `name @ target`. It is read loosely, since a backend may write a path with spaces in it. */
const TARGET = /^[^;@]*@\s*(\S+)/;
const REMOTE_URL = /^(?!(\w+\+)?file:)[a-z][\w+.-]+:/i;

/** What is wrong with those Requires-Dist fields of a built file that point to the disk it was built on. */
export function localRequirementProblems(requirements: readonly string[] = []): string[] {
  return requirements.flatMap((text) => {
    const target = TARGET.exec(text)?.[1];
    if (target === undefined || REMOTE_URL.test(target)) return [];
    return (
      `requires "${text}", a local path that nobody else can install from. In pyproject.toml, require a version in ` +
      'place of the path, then commit and build again. With Poetry, keep the path in a dependency group such as ' +
      '[tool.poetry.group.dev.dependencies].'
    );
  });
}
