import { parseMetadata } from '../../archive/metadata.js';
import { readArchive } from '../../archive/read.js';
import { parseRequirement } from '../../python/requirements.js';
import { satisfies } from '../../python/versions.js';
import { remembered } from '../../support/collections.js';
import type { EntryPoint, Wheel, WheelModule } from '../model.js';
import type { ModuleParser } from './module-parser.js';

const MODULE_FILE = /^(.+?)(?:\/__init__)?(?:\.py|(?:\.[\w-]+)?\.(?:so|pyd))$/;
const COMPILED = { imports: [], names: [], isOpen: true, surface: [], source: Buffer.alloc(0) };

const oldestPythons = new Map<string, number>();

/** The import name of an installed file, if it is a module. */
export function moduleOf(file: string): string | undefined {
  const parts = MODULE_FILE.exec(file)?.[1]?.split('/');
  return parts?.every((part) => /^[\p{L}_][\p{L}\d_]*$/u.test(part)) ? parts.join('.') : undefined;
}

/** Reads a wheel's files and metadata. Its code is parsed, and never run. */
export async function readWheel(path: string, parser: ModuleParser): Promise<Wheel> {
  const info = new Map<string, Buffer>();
  const installed = new Map<string, { member: string; source: Buffer; sha256: string }>();
  const dataFiles: string[] = [];
  await readArchive(path, ({ name: member, type, sha256 }, content) => {
    if (type === 'folder') return;
    const file = member.replace(/^[^/]+\.data\/(pure|plat)lib\//, '');
    const [, kind, inner = ''] = /^[^/]+\.(dist-info|data)\/(.+)$/.exec(file) ?? [];
    if (kind === 'dist-info') info.set(inner, content);
    else if (kind === 'data') dataFiles.push(inner);
    else installed.set(file, { member, sha256, source: file.endsWith('.py') ? content : COMPILED.source });
  });
  const [metadata, build] = ['METADATA', 'WHEEL'].map((file) => parseMetadata(info.get(file) ?? Buffer.alloc(0)));
  const requiresPython = metadata?.get('requires-python')?.[0]?.replace(/\s/g, '') ?? '';
  const oldestPython = oldestPythonOf(requiresPython);

  const modules = new Map<string, WheelModule>();
  const parsing = [...installed].map(async ([file, { member, source, sha256 }]) => {
    const name = moduleOf(file);
    if (name === undefined) return;
    if (!file.endsWith('.py')) {
      if (!modules.has(name)) modules.set(name, { ...COMPILED, file, member });
      return;
    }
    const isPackage = file.endsWith('/__init__.py');
    const facts = await parser.parse(path, { name, isPackage, oldestPython, sha256 }, source);
    modules.set(name, { ...facts, file, member, source });
  });
  await Promise.all(parsing);
  return {
    path,
    files: [...installed.keys()].sort(),
    dataFiles,
    modules: new Map([...modules].sort(([a], [b]) => (a < b ? -1 : 1))),
    entryPoints: parseEntryPoints(info.get('entry_points.txt')?.toString() ?? ''),
    requirements: (metadata?.get('requires-dist') ?? []).flatMap((text) => parseRequirement(text) ?? []),
    requiresPython,
    generator: build?.get('generator')?.[0] ?? '',
  };
}

/** Whether `requires-python` allows some release of Python 3.`minor`. */
export function allowsPython(requiresPython: string, minor: number): boolean {
  return [0, 99].some((patch) => satisfies(`3.${minor}.${patch}`, requiresPython));
}

/** The minor version of the oldest Python 3 that is allowed, if a limit is stated. */
export function oldestPythonOf(requiresPython: string): number | undefined {
  const minor = remembered(oldestPythons, requiresPython, () =>
    Array.from({ length: 40 }).findIndex((_, at) => allowsPython(requiresPython, at)),
  );
  return minor > 0 ? minor : undefined;
}

function parseEntryPoints(text: string): EntryPoint[] {
  let group = '';
  return text.split('\n').flatMap((line) => {
    group = /^\s*\[(.+)\]/.exec(line)?.[1] ?? group;
    const [, name, module, attribute = ''] = /^\s*([^\s#;[][^=]*?)\s*=\s*([\w.]+)(?:\s*:\s*([\w.]+))?/.exec(line) ?? [];
    return name === undefined || module === undefined ? [] : [{ group, name, module, attribute }];
  });
}
