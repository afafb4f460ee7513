// Node cannot unload an ES module. So the files of lib/ are compiled once as functions, which each run calls again.
import { transformSync } from 'esbuild';
import { readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';

export const LIB = path.resolve(import.meta.dirname, '../../../lib');

const compiled = new Map();

function compile(file) {
  const key = `${file} ${statSync(file).mtimeMs}`;
  if (!compiled.has(key)) {
    const { code } = transformSync(readFileSync(file, 'utf8'), {
      format: 'cjs',
      banner: '"use strict";',
      supported: { 'dynamic-import': false },
      define: { 'import.meta.url': JSON.stringify(pathToFileURL(file).href) },
    });
    compiled.set(key, compileFunction(code, ['module', 'require'], { filename: file }));
  }
  return compiled.get(key);
}

/** Makes a loader in which every module of lib/ starts with new state. Node's modules and `dependencies` are shared. */
export function freshModules() {
  const modules = new Map();
  return function load(file) {
    if (!modules.has(file)) {
      const module = { exports: {} };
      modules.set(file, module);
      compile(file)(module, (name) => {
        const target = name.startsWith('file:') ? fileURLToPath(name) : name;
        const own = /^[./]/.test(target) && path.resolve(path.dirname(file), target);
        return own && own.startsWith(LIB + path.sep) ? load(own) : createRequire(file)(target);
      });
    }
    return modules.get(file).exports;
  };
}
