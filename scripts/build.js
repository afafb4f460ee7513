// Compiles each command to lib/, with the code they share in chunks, so that a command loads only what it uses.
import { Plugin, settings } from '@oclif/core';
import { build } from 'esbuild';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { licencesOf } from './licences.js';

const root = fileURLToPath(new URL('..', import.meta.url));
process.chdir(root);
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

rmSync('lib', { recursive: true, force: true });
rmSync('oclif.manifest.json', { force: true });
const { metafile } = await build({
  entryPoints: ['commands/**/*.ts', 'src/cli/main.ts', 'src/cli/help.ts', 'src/support/cache-path.ts'],
  outdir: 'lib',
  outbase: '.',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  // The libraries that most runs need are bundled, being devDependencies: their hundreds of files are slow to load.
  external: [...Object.keys(dependencies), 'typescript'],
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
  metafile: true,
  logLevel: 'warning',
});

const bundled = new Set(
  Object.keys(metafile.inputs).flatMap((file) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []),
);
writeFileSync('lib/LICENSES', licencesOf([...bundled]));

// With a manifest, --help does not have to load every command.
settings.enableAutoTranspile = false;
const plugin = new Plugin({ root, type: 'core', errorOnManifestCreate: true, respectNoCacheDefault: true });
await plugin.load();
// oclif lists them as the disk answers, and the package must have the same bytes each time.
const commands = Object.fromEntries(Object.entries(plugin.manifest.commands).sort(([a], [b]) => (a < b ? -1 : 1)));
writeFileSync('oclif.manifest.json', JSON.stringify({ ...plugin.manifest, commands }));
