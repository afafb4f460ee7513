import { truncateSync } from 'node:fs';
import path from 'node:path';
import { Readable } from 'node:stream';
import { gunzipSync, gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { limitGuard, LIMITS } from '../../src/archive/member.js';
import { readTar } from '../../src/archive/tar.js';
import { describeDifferences } from '../../src/verify/differences.js';
import { metadataOf, sdistOf, stemOf, tarOf, wheelOf } from '../support/archives.js';
import { succeeds, wavecut } from '../support/cli.js';
import { ACME_CONFIG, makeRepo, providerFiles, scratchFolder, writeFiles } from '../support/repo.js';

const link = (linkname) => ({ type: 'symlink', linkname });
const hardLink = (linkname) => ({ type: 'link', linkname });
const sdist = (files, more) => async (id) => [
  `${stemOf(id)}.tar.gz`,
  await sdistOf(id, typeof files === 'function' ? files(stemOf(id)) : files, more),
];
const wheel = (files, editRecord) => (id) => [
  `${stemOf(id)}-py3-none-any.whl`,
  wheelOf(id, typeof files === 'function' ? files(`${stemOf(id)}.dist-info`, id) : files, editRecord),
];
const tarball = (member) => async (id) => [
  `${id}-source.tar.gz`,
  gzipSync(await tarOf([{ ...member, name: `${id}-source/x` }])),
];
const edited = (make, edit) => async (id) => {
  const [name, bytes] = await make(id);
  return [name, edit(bytes)];
};
const inTar = (edit) => edited(sdist(), (bytes) => gzipSync(edit(gunzipSync(bytes))));
const OUT = 'links that lead out of it';

const REFUSED = [
  ['a setuid file in the source tarball', /setuid.*source\/x$/, tarball({ mode: 0o4755 })],
  ['a setgid folder', /setgid.*\/d$/, sdist({ d: { type: 'directory', mode: 0o2755 } })],
  ['a sticky file in a wheel', /sticky members: x$/, wheel({ x: { mode: 0o101644 } })],
  ['an absolute link', OUT, sdist({ x: link('/etc/passwd') })],
  ['a link to the parent', OUT, sdist({ x: link('..') })],
  ['a link to a sibling with the same prefix', OUT, sdist((top) => ({ x: link(`../${top}-other/y`) }))],
  ['a link that leaves and comes back', OUT, sdist((top) => ({ x: link(`../${top}/a.py`) }))],
  ['a chain of links', /lead out of it: [^,]*\/x$/, sdist({ 'd/up': link('..'), x: link('d/up/../y') })],
  ['a chain in another case', OUT, sdist({ 'd/UP': link('..'), x: link('d/up/../y') })],
  ['a circle of links', OUT, sdist({ x: link('y'), y: link('x') })],
  ['a hard link outside', OUT, sdist({ 'd/x': hardLink('etc/passwd') })],
  ['a hard link by way of ..', OUT, sdist((top) => ({ 'd/e/x': hardLink(`${top}/../y`) }))],
  ['a hard link that moves a link', OUT, sdist((top) => ({ 'd/up': link('../a.py'), x: hardLink(`${top}/d/up`) }))],
  ['a member below a link', 'members below a link', sdist({ d: link('.'), 'd/x': 'x' })],
  ['a link in a wheel', 'a wheel cannot have: x', wheel({ x: { mode: 0o120777, content: 'a.py' } })],
  ['a pipe', 'devices or pipes', sdist({ x: { type: 'fifo' } })],
  ['a device in a wheel', 'devices or pipes', wheel({ x: { mode: 0o020644 } })],
  ['an absolute name', 'absolute path: /x', wheel({ '/x': 'x' })],
  ['a name with ..', '".." in their path', wheel({ '../x': 'x' })],
  ['a resource fork', '._ files', sdist({ '._x': 'x' })],
  ['one name in two spellings', 'members twice', sdist({ './a.py': 'x' })],
  ['a second top folder', 'members outside', sdist({}, [{ name: 'other/x' }])],
  ['no metadata', 'exactly one PKG-INFO', sdist({ 'PKG-INFO': null })],
  ['metadata twice', 'exactly one METADATA', wheel({ 'b-1.dist-info/METADATA': 'x' })],
  ['the metadata of another', 'which says acme-providers-other', sdist({ 'PKG-INFO': metadataOf('other') })],
  [
    'metadata in the folder of another',
    'the folder of b-1.dist-info',
    wheel((info, id) => ({ [`${info}/METADATA`]: null, 'b-1.dist-info/METADATA': metadataOf(id) })),
  ],
  ['no RECORD', 'has no RECORD', wheel({}, () => null)],
  ['an unlisted file', 'does not list a.py', wheel({}, (record) => record.replace(/^a\.py.*\n/, ''))],
  ['a wrong hash', 'wrong hash or size for a.py', wheel({}, (record) => record.replace('sha256=', 'sha256=x'))],
  ['a listed file that is not there', 'wheel lacks: b.py', wheel({}, (record) => `${record}b.py,,\n`)],
  ['a cut-off file', 'cannot be read to its end', edited(sdist(), (bytes) => bytes.subarray(0, -4))],
  ['bytes after the gzip', '2 bytes after', edited(sdist(), (bytes) => Buffer.concat([bytes, Buffer.from('\0x')]))],
  ['members after the end', 'after its end marker', inTar((tar) => Buffer.concat([tar, tar]))],
  ['a size that is no number', 'has a damaged header', inTar((tar) => tar.fill('z', 124, 130))],
  ['a second size', 'tools read differently', sdist({ x: { content: 'x', pax: { size: '2' } } })],
  ['data between members', 'no member, before x', wheel({ x: { before: 'hidden' } })],
  ['data after the members', 'after the last one', wheel({}, (content) => ({ content, after: 'hidden' }))],
  ['another name in the header', 'does not agree with the directory', wheel({ x: { localName: 'y' } })],
  ['a second name', 'has a second name', wheel({ x: { extra: 'up\0\0' } })],
  ['an unusual compression', 'wheels do not use', wheel({ x: { method: 12 } })],
  ['data that does not inflate', 'to its stated size', wheel({ x: { method: 8, content: '\x07' } })],
  ['a wrong CRC', 'fails its CRC', wheel({ x: { crc: 1 } })],
];

describe('the archive check', () => {
  const names = new Map();
  let findings;
  beforeAll(async () => {
    const folder = scratchFolder();
    const inner = (top) => ({ 'd/x': link('../a.py'), y: link('d/x'), z: link('.'), 'd/h': hardLink(`${top}/a.py`) });
    const sound = [
      ['sound sdist', '', sdist(inner)],
      ['sound wheel', '', wheel({ x: { mode: 0o755 } })],
    ];
    for (const [title, , make] of [...REFUSED, ...sound]) {
      const [name, bytes] = await make(`case${names.size}`);
      names.set(title, name);
      writeFiles(folder, { [name]: bytes });
    }
    writeFiles(folder, { 'huge-source.tar.gz': '' });
    truncateSync(path.join(folder, 'huge-source.tar.gz'), LIMITS.archiveBytes + 1);
    ({ findings } = (await wavecut(['verify', folder, '--only', 'archive', '--json'], { cwd: folder })).json);
  });
  const errorsOf = (name) =>
    findings.filter(({ file, severity }) => file === name && severity === 'error').map(({ message }) => message);

  it.each(REFUSED)('refuses %s', (title, message) => {
    const matching = typeof message === 'string' ? expect.stringContaining(message) : expect.stringMatching(message);
    expect(errorsOf(names.get(title))).toContainEqual(matching);
  });

  it('accepts links that stay inside, and plain modes', () => {
    expect([...errorsOf(names.get('sound sdist')), ...errorsOf(names.get('sound wheel'))]).toEqual([]);
  });

  it('stops at each limit', async () => {
    expect(errorsOf('huge-source.tar.gz')).toEqual(['is over the limit of 512 MiB']);
    const admit = (times, size) => () =>
      Array(times)
        .fill('x')
        .reduce((guard) => (guard('x', size), guard), limitGuard());
    expect(admit(1, LIMITS.memberBytes + 1)).toThrow('x is over the limit');
    expect(admit(LIMITS.members + 1, 0)).toThrow('members, which is the limit');
    expect(admit(9, LIMITS.memberBytes)).toThrow('unpacks to over');

    const { unpackedBytes } = LIMITS;
    onTestFinished(() => void Object.assign(LIMITS, { unpackedBytes }));
    LIMITS.unpackedBytes = 1024;
    await expect(readTar(Readable.from([Buffer.alloc(2048)]), () => undefined)).rejects.toThrow('unpacks to over');
  });
});

describe('the comparison with the commit', () => {
  const file = { name: 'x', type: 'file', mode: 0o600, sha256: '' };
  const side = (members) => ({ members, read: async () => new Map() });

  it.each([
    [{ mode: 0o664 }, {}, []],
    [{ mode: 0o755 }, {}, ['made executable or not: x']],
    [{ mode: 0o655 }, {}, ['made executable or not: x']],
    [{}, { mode: 0o700 }, ['made executable or not: x']],
    [{ mode: 0o4755 }, { mode: 0o700 }, ['made setuid, setgid or sticky, or not: x']],
    [{ type: 'folder', mode: 0o2700 }, { type: 'folder' }, ['made setuid, setgid or sticky, or not: x']],
    [{ mode: 0o666 }, {}, ['made writable for everyone: x']],
    [{ sha256: 'other' }, {}, ['changed: x']],
    [{ type: 'link' }, {}, ['changed: x']],
    [{ type: 'link', linkTarget: 'a' }, { type: 'link', linkTarget: 'b' }, ['changed: x']],
    [{ type: 'link', isHardLink: true }, { type: 'link' }, ['changed: x']],
    [{ name: 'y' }, {}, ['added: y', 'missing: x']],
  ])('of %o with %o gives %j', async (given, expected, lines) => {
    expect(await describeDifferences(side([{ ...file, ...given }]), side([{ ...file, ...expected }]))).toEqual(lines);
  });

  it('names a file of the source tarball that was made executable', async () => {
    const config = `${ACME_CONFIG}build:\n  sourceTarball: acme-{date}-source.tar.gz\n`;
    const repo = makeRepo({ 'wavecut.yaml': config, ...providerFiles('alpha') });
    const top = 'acme-2026-03-02-source';
    const verifyWith = async (mode) => {
      const members = repo
        .git('ls-files')
        .split('\n')
        .map((name) => ({
          name: `${top}/${name}`,
          content: repo.read(name),
          ...(name === 'wavecut.yaml' && { mode }),
        }));
      const folder = scratchFolder();
      writeFiles(folder, { [`${top}.tar.gz`]: gzipSync(await tarOf(members)) });
      return repo.wavecut(['verify', folder, '--ref', 'HEAD', '--only', 'reproducible', '--json']);
    };
    await succeeds(verifyWith(0o644));
    expect((await verifyWith(0o755)).json.findings).toContainEqual(
      expect.objectContaining({ message: expect.stringContaining(`made executable or not: ${top}/wavecut.yaml`) }),
    );
  });
});
