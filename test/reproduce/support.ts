import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { toolEnvironment } from '../../bench/support/published.js';
import { monorepo } from '../direct/support.js';

const UV = path.join(toolEnvironment('uv==0.13.15'), 'uv');

/** A repository with no config, whose maintainer publishes with uv from whatever is in the working tree. */
export function published(files) {
  const repo = monorepo(files);
  return {
    ...repo,
    publish(name, { dir = '.', env = {}, args = [] } = {}) {
      const out = path.join(repo.index, name);
      mkdirSync(out, { recursive: true });
      const options = { cwd: repo.path(dir), env: { ...process.env, ...env }, stdio: 'pipe' };
      execFileSync(UV, ['build', '--quiet', '--no-create-gitignore', '--out-dir', out, ...args], options);
      repo.git('reset', '--quiet', '--hard');
      repo.git('clean', '-fdxq');
      return readdirSync(out).map((file) => path.join(out, file));
    },
    async reproduce(...args) {
      const { status, json, stderr } = await repo.wavecut(['reproduce', '--index', repo.index, '--json', ...args]);
      const files = json.releases?.flatMap((release) => release.files) ?? [];
      return { status, json, stderr, files, results: files.map(({ result }) => result) };
    },
  };
}

/** Packs a wheel anew, after some Python has had its way with `members`, a list of [info, content]. */
export function repacked(wheel, edit = 'pass') {
  const script = `import sys, zipfile
with zipfile.ZipFile(sys.argv[1]) as old:
    members = [[info, old.read(info)] for info in old.infolist()]
${edit}
with zipfile.ZipFile(sys.argv[1], "w") as new:
    for info, content in members:
        new.writestr(info, content, zipfile.ZIP_STORED)`;
  execFileSync('python3', ['-W', 'ignore', '-c', script, wheel]);
}
