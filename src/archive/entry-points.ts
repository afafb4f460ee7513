import { readArchive } from './read.js';

const ENTRY_POINTS = /^[^/]+\.dist-info\/entry_points\.txt$/;

/**
 * What is wrong with those entry points of a wheel that lead to a module which it lacks. One may lead into a
 * dependency, so a module counts as the wheel's only below one of `roots`, or in a package that the wheel has.
 */
export async function danglingEntryPoints(wheel: string, roots: readonly string[] = []): Promise<string[]> {
  const files: string[] = [];
  let text = '';
  await readArchive(
    wheel,
    (_, content) => (text += content.toString()),
    (name) => {
      files.push(name.replace(/^[^/]+\.data\/(pure|plat)lib\//, ''));
      return ENTRY_POINTS.test(name);
    },
  );
  return [...text.matchAll(/^ *([^\s#;=[][^=\n]*?) *= *([\w.]+)/gm)].flatMap(([, name = '', module = '']) => {
    const place = module.replaceAll('.', '/');
    const isOwn =
      roots.some((root) => `${module}.`.startsWith(`${root}.`)) ||
      files.includes(place.replace(/[^/]+$/, '__init__.py'));
    const isThere = files.some(
      (file) => file.startsWith(place) && /^(\/|\.pyc?$|(\.[\w-]+)?\.(so|pyd)$)/.test(file.slice(place.length)),
    );
    return isOwn && !isThere ? `the entry point ${name} needs the module ${module}, which the wheel lacks` : [];
  });
}
