// Node cannot unload an ES module. So the files of lib/ are compiled once as functions, which each run calls again.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';

export const LIB = path.resolve(import.meta.dirname, '../../../lib');
const URL_PARAMETER = '__moduleUrl';
const loadShared = createRequire(import.meta.url);

/** Writes the code of each module of lib/, as CommonJS, into one JSON file. */
export async function convertModules(target) {
  const { transform } = await import('esbuild');
  const options = {
    format: 'cjs',
    banner: '"use strict";',
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': URL_PARAMETER },
  };
  const convert = async (file) => [file, (await transform(readFileSync(file), options)).code];
  const files = readdirSync(LIB, { recursive: true }).flatMap((name) =>
    name.endsWith('.js') ? path.join(LIB, name) : [],
  );
  writeFileSync(target, JSON.stringify(Object.fromEntries(await Promise.all(files.map(convert)))));
}

/** Returns a function that loads a module, and all of lib/ that it imports, with new state. `dependencies` are shared. */
export function freshLoader(converted) {
  const sources = JSON.parse(readFileSync(converted, 'utf8'));
  const compiled = {};

  function compile(file) {
    const url = pathToFileURL(file).href;
    const run = compileFunction(sources[file], ['module', URL_PARAMETER, 'require'], { filename: file });
    const targets = {};
    const resolve = (name) => {
      const target = name.startsWith('.') ? new URL(name, url).href : import.meta.resolve(name);
      return target.startsWith('file:') ? fileURLToPath(target) : target;
    };
    return (module, loadOwn) =>
      run(module, url, (name) => {
        const target = (targets[name] ??= resolve(name));
        return target in sources ? loadOwn(target) : loadShared(target);
      });
  }

  return (entry) => {
    const modules = {};
    const load = (file) => {
      if (!modules[file]) (compiled[file] ??= compile(file))((modules[file] = { exports: {} }), load);
      return modules[file].exports;
    };
    return load(entry);
  };
}
