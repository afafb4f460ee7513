import { readFileSync } from 'node:fs';
import { askPython, readCache } from '../../code/runner.js';
import { cachePath } from '../../support/cache-path.js';
import { remembered } from '../../support/collections.js';
import { hashOf, shippedPath, writeAtomically } from '../../support/files.js';
import type { ModuleFacts } from '../model.js';
import { batched } from './batched.js';
import { parseDistribution } from './file-names.js';

const SCRIPTS = ['wheel_modules.py', 'source_imports.py'] as const;

interface Question {
  name: string;
  isPackage: boolean;
  oldestPython?: number;
  sha256: string;
}

interface PackageCache {
  stored: Record<string, ModuleFacts | undefined>;
  used: Map<string, Promise<ModuleFacts>>;
}

/** Parses each distinct module once, in batches. Most modules of a release are those of the one before, so they are cached. */
export class ModuleParser {
  private readonly salt: string;
  private readonly caches = new Map<string, PackageCache>();
  private readonly cacheOfWheel = new Map<string, PackageCache>();
  private readonly ask: (item: Question & { source: string; size: number }) => Promise<ModuleFacts>;

  constructor(python: { executable: string; minor: number }, scratch: string) {
    const environment = { python: python.executable };
    const request = { root: scratch, environment, script: SCRIPTS[0], shared: {}, sizePerProcess: 500_000 };
    this.ask = batched((items) => askPython<ModuleFacts>(request, items));
    const scripts = SCRIPTS.map((script) => readFileSync(shippedPath('python', script), 'utf8'));
    this.salt = hashOf([python.minor, ...scripts].join('\n')).slice(0, 12);
  }

  parse(wheel: string, question: Question, source: Buffer): Promise<ModuleFacts> {
    const { stored, used } = remembered(this.cacheOfWheel, wheel, () => {
      const file = cachePath('wheel-modules', `${parseDistribution(wheel)?.name ?? ''}.json`);
      return remembered(this.caches, file, () => ({
        stored: readCache<ModuleFacts>(file),
        used: new Map<string, Promise<ModuleFacts>>(),
      }));
    });
    const key = [this.salt, question.name, question.isPackage, question.oldestPython, question.sha256].join(' ');
    return remembered(
      used,
      key,
      async () => stored[key] ?? this.ask({ ...question, source: source.toString('base64'), size: source.length }),
    );
  }

  async save(): Promise<void> {
    for (const [file, { stored, used }] of this.caches) {
      if ([...used.keys()].every((key) => stored[key])) continue;
      try {
        const entries = await Promise.all([...used].map(async ([key, facts]) => [key, await facts]));
        writeAtomically(file, JSON.stringify(Object.fromEntries(entries)));
      } catch {
        // A read-only home only makes the next run slower.
      }
    }
  }
}
