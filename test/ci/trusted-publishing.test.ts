import { describe, expect, it } from 'vitest';
import { serve } from '../../bench/support/servers.js';
import { checkAudience } from '../../src/pypi/trusted/publisher.js';
import { forwardTo } from '../net/servers.js';
import { succeeds } from '../support/cli.js';
import { scratchFolder, writeFiles } from '../support/repo.js';
import { gitLabJob, identityToken } from './stand-ins.js';
import { dueInCi, FILES, NEW_TAGS } from './support.js';

const failure = (text) => ({ status: 1, stderr: expect.stringContaining(text) });

describe('on GitHub', () => {
  it('makes no exchange in a dry run, and one for a short wave', async () => {
    const { release, runner, index, newTags } = await dueInCi();
    await succeeds(release(runner.env, ['--dry-run']));
    expect(runner.audiences).toEqual([]);
    // The index's clock is far behind, which must not make its tokens look old.
    index.ahead = -3600;
    const { stderr } = await succeeds(release(runner.env));
    expect(stderr).toContain('trusted publishing, without attestations');
    expect([index.names(), newTags(), index.tokens.size]).toEqual([FILES, NEW_TAGS, 1]);
  });

  it('renews a token before its end, and goes on with it while the runner gives no other', async () => {
    const { release, runner, index } = await dueInCi();
    index.life = 290;
    runner.faults = [0, 403];
    const { stderr } = await succeeds(release(runner.env));
    expect(stderr).toContain('going on with the token that is still good');
    expect([index.names(), index.tokens.size, index.refusals]).toEqual([FILES, 4, []]);
  });

  it('renews a token that ran out during an upload, and takes a new identity after a failed exchange', async () => {
    const { release, runner, index } = await dueInCi();
    runner.faults = [503];
    index.interfere = (what) => {
      if (what.endsWith('.whl')) index.ahead += 901;
      return what === 'mint' && index.tokens.size === 1 ? 502 : undefined;
    };
    await succeeds(release(runner.env));
    expect([index.names(), index.tokens.size, index.refusals.length]).toEqual([FILES, 4, 2]);
  });

  it('says what is missing, and tags nothing', async () => {
    const { release, runner, index, newTags } = await dueInCi();
    expect(await release({ GITHUB_ACTIONS: 'true' })).toMatchObject(failure('"id-token: write"'));
    expect(await release({ ...runner.env, TWINE_USERNAME: 'me' })).toMatchObject(failure('has no credentials'));
    index.isEnabled = false;
    expect(await release(runner.env)).toMatchObject(failure('answered 403, so the index offers none'));
    Object.assign(index, { isEnabled: true, projects: [] });
    expect(await release(runner.env)).toMatchObject(failure('no corresponding publisher; add this repository'));
    index.projects = ['kiln-cli'];
    expect(await release(runner.env)).toMatchObject(failure('add a pending publisher'));
    index.others = ['kiln-core'];
    expect(await release(runner.env)).toMatchObject(failure("add this job to that project's trusted publishers"));
    expect(newTags()).toEqual([]);
    index.projects.push('kiln-core');
    await succeeds(release(runner.env));
    expect([index.names(), newTags()]).toEqual([FILES, NEW_TAGS]);
  });

  it('uploads nothing to PyPI when more than one project would be new', async () => {
    const { release, runner, index } = await dueInCi({ indexKeys: { upload: undefined, repository: 'pypi' } });
    const HOME = scratchFolder('home');
    writeFiles(HOME, { '.pypirc': `[pypi]\nrepository = ${index.url}/legacy/\n` });
    expect(await release({ ...runner.env, HOME })).toMatchObject(failure('can create only one project in a run'));
    expect(index.names()).toEqual([]);
    for (const name of ['kiln-cli', 'kiln-core']) await succeeds(release({ ...runner.env, HOME }, [name]));
    expect(index.names()).toEqual(FILES);
  });

  it('prefers a password that it is given', async () => {
    const { release, runner, index } = await dueInCi();
    index.tokens.set('stored-token', { expires: Infinity, projects: index.projects });
    await succeeds(release({ ...runner.env, TWINE_USERNAME: '__token__', TWINE_PASSWORD: 'stored-token' }));
    expect([index.names(), runner.audiences]).toEqual([FILES, []]);
  });

  it('prints no token that a server quotes, and sends none after a redirect', async () => {
    const { release, runner, index, repo } = await dueInCi();
    let fault;
    const front = await serve(async (incoming, response) => {
      if (!incoming.url.includes(fault.path)) return forwardTo(index.url)(incoming, response);
      fault.answer(Buffer.concat(await incoming.toArray()).toString(), incoming, response);
    });
    repo.push('Move', { 'wavecut.yaml': repo.read('wavecut.yaml').replaceAll(index.url, front) });
    const quoteIdentity = (description, _, response) =>
      response.writeHead(422).end(JSON.stringify({ errors: [{ code: 'invalid-payload', description }] }));
    const quoteToken = (_, { headers }, response) => {
      const login = atob(headers.authorization.slice(6));
      response.writeHead(400, `Bad ${login}`).end(`${'x'.repeat(350)} ${login}`);
    };
    for (fault of [
      { path: 'mint-token', answer: quoteIdentity },
      { path: 'legacy', answer: quoteToken },
    ]) {
      const { output } = await release(runner.env, ['--json', '--verbose']);
      expect(output).toContain('***');
      for (const secret of [...runner.secrets, ...index.tokens.keys()])
        expect(output).not.toContain(secret.slice(0, 30));
    }
    const location = `${index.url}/_/oidc/mint-token`;
    fault = { path: 'mint-token', answer: (_, __, response) => response.writeHead(307, { location }).end() };
    expect(await release(runner.env)).toMatchObject(failure('gave no upload token: status 307'));
    expect(index.tokens.size).toBe(1);
  });
});

describe('on GitLab', () => {
  it('uses its one token to the end, and a retried job goes on from there', async () => {
    const { release, index, newTags } = await dueInCi();
    const job = gitLabJob();
    await succeeds(release(job, ['--dry-run']));
    index.life = 290;
    index.interfere = (what) => void (what === FILES[2] && (index.ahead += 901));
    const { stderr } = await release(job);
    expect(stderr).toMatch(/GitLab gives no second; retry the job[^]*3 of 4 files are uploaded/);
    expect(await release(job)).toMatchObject(failure('already used; an identity token is good for one exchange'));
    expect(newTags()).toEqual([]);
    await succeeds(release(gitLabJob()));
    expect([index.names(), newTags(), index.tokens.size]).toEqual([FILES, NEW_TAGS, 2]);
  });

  it('names the token that the job lacks', async () => {
    const { release } = await dueInCi();
    for (const [token, message] of [
      ['', 'is not set; give the job "id_tokens: {PYPI_ID_TOKEN: {aud: pypi}}"'],
      [identityToken('vault'), 'is no identity token for pypi'],
      [identityToken('pypi', { exp: 1 }), 'has expired'],
    ]) {
      expect(await release({ GITLAB_CI: 'true', PYPI_ID_TOKEN: token }, ['--dry-run'])).toMatchObject(failure(message));
    }
  });
});

it('gives another index no token that PyPI would take, and none without TLS', () => {
  const other = (url) => ({ url, isPypi: false });
  expect(() => checkAudience('pypi', other('https://index.example.org/'))).toThrow('meant for pypi');
  expect(() => checkAudience('pypi', other('https://127.0.0.1.example.org/'))).toThrow('meant for pypi');
  expect(() => checkAudience('acme', other('http://index.example.org/'))).toThrow('unencrypted');
  expect(() => checkAudience('acme', other('https://index.example.org/'))).not.toThrow();
  expect(() => checkAudience('pypi', { url: 'https://index.example.org/', isPypi: true })).not.toThrow();
});
