import { existsSync, lstatSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';

const INVENTORY = 'wavecut-inventory.json';

/** Notes the size of each file of a new environment, so that later damage shows. */
export function writeInventory(folder: string): void {
  writeFileSync(path.join(folder, INVENTORY), JSON.stringify(Object.fromEntries(sizesIn(folder, '.'))));
}

export function hasInventory(folder: string): boolean {
  return existsSync(path.join(folder, INVENTORY));
}

/** The first sign that an environment is not as it was made. */
export function findDamage(folder: string): string | undefined {
  let file = INVENTORY;
  try {
    const sizes = JSON.parse(readFileSync(path.join(folder, file), 'utf8')) as Record<string, number>;
    for (const [name, size] of Object.entries(sizes)) {
      file = name;
      const found = lstatSync(`${folder}/${name}`, { throwIfNoEntry: false })?.size;
      // Python does without compiled files and writes them anew, but fails on one that is cut off.
      const isSound = name.endsWith('.pyc') ? (found ?? size) >= size : found === size;
      if (!isSound) return `${name} ${found === undefined ? 'is gone' : 'has changed'}`;
    }
    return undefined;
  } catch {
    return `${file} cannot be read`;
  }
}

function sizesIn(root: string, folder: string): [string, number][] {
  return readdirSync(path.join(root, folder)).flatMap((name): [string, number][] => {
    const file = path.join(folder, name);
    const stats = lstatSync(path.join(root, file));
    return stats.isDirectory() ? sizesIn(root, file) : [[file, stats.size]];
  });
}
