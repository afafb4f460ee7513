import path from 'node:path';
import { FolderIndex } from '../../src/pypi/folder-index.js';
import { cachedEnvironment } from '../../src/python/environment.js';
import { TOOLS } from '../../src/python/tools.js';
import { zipOf } from '../support/archives.js';
import { recordingUi } from '../support/cli.js';
import { scratchFolder, writeFiles } from '../support/repo.js';
import { hashOf } from '../../src/support/files.js';

/** A wheel, by its file name. `fields` are more lines of METADATA. */
export function wheel(name, version, files, ...fields) {
  const stem = `${name.replaceAll('-', '_')}-${version}`;
  const members = Object.entries({
    ...files,
    [`${stem}.dist-info/METADATA`]: [
      'Metadata-Version: 2.1',
      `Name: ${name}`,
      `Version: ${version}`,
      ...fields,
      '',
    ].join('\n'),
    [`${stem}.dist-info/WHEEL`]: 'Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n',
  });
  const digestOf = (content) => Buffer.from(hashOf(content), 'hex').toString('base64url');
  const record = members.map(([file, content]) => `${file},sha256=${digestOf(content)},${content.length}\n`).join('');
  const all = [...members, [`${stem}.dist-info/RECORD`, record]];
  return { [`${stem}-py3-none-any.whl`]: zipOf(all.map(([file, content]) => ({ name: file, content }))) };
}

export function folderOf(...wheels) {
  const folder = scratchFolder();
  writeFiles(folder, Object.assign({}, ...wheels));
  return folder;
}

/** A folder index with these wheels, and the variables that make it pip's only index. */
export async function pipIndexWith(...wheels) {
  // The tools come from the machine's own index, which is then replaced.
  for (const tool of [TOOLS.uv, TOOLS.griffe, 'flit_core==3.12.0']) await cachedEnvironment([tool], recordingUi());
  const [source, index] = [folderOf(...wheels), scratchFolder()];
  for (const file of wheels.flatMap(Object.keys)) await new FolderIndex(index).upload(path.join(source, file));
  const inherited = Object.keys(process.env).filter((name) => /^(UV|PIP)_/.test(name));
  const env = {
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    PIP_INDEX_URL: `file://${index}`,
    PIP_CONFIG_FILE: '/dev/null',
    UV_NO_CONFIG: '1',
    UV_CACHE_DIR: scratchFolder(),
  };
  return { index, env };
}
