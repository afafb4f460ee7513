import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';
import { hashOf } from '../../src/support/files.js';
import { repoAt, scratchFolder } from '../support/repo.js';
import { answer, startGitHub, TOKEN } from '../vote/github-stand-in.js';

const invalid = (error) => answer(422, { message: 'Validation Failed', errors: [error] });
const NOT_FOUND = answer(404, { message: 'Not Found' });

/** The stand-in with pull requests and releases, as GitHub's REST reference has them, in front of a bare repository. */
export async function startForge(remote) {
  const hub = await startGitHub(() => undefined);
  process.env.GITHUB_TOKEN = TOKEN;
  onTestFinished(() => void delete process.env.GITHUB_TOKEN);
  Object.assign(hub, {
    pulls: [],
    releases: [],
    latest: undefined,
    isImmutable: true,
    hasDigests: true,
    uploads: hub.url,
  });
  const refOf = (ref) => remote.git('for-each-ref', '--format=%(objectname)', ref) || undefined;
  let lastId = 0;

  // Files are served from another origin, which refuses a token.
  const storage = createServer(({ url, headers }, response) => {
    const asset = hub.releases.flatMap(({ assets }) => assets).find(({ id }) => `/${id}` === url);
    response.writeHead(headers.authorization ? 400 : 200).end(asset.content);
  });
  await new Promise((resolve) => storage.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => new Promise((resolve) => storage.close(resolve).closeAllConnections()));

  const followBranches = () => {
    for (const { state, head } of hub.pulls)
      if (state === 'open') head.sha = refOf(`refs/heads/${head.ref}`) ?? head.sha;
  };

  function pulls({ method, url, body }, number) {
    followBranches();
    const asked = (name) => url.searchParams.get(name);
    if (method === 'GET') {
      const fits = ({ state, head, base }) =>
        [state, 'all'].includes(asked('state') ?? 'open') &&
        [null, head.label].includes(asked('head')) &&
        [null, base.ref].includes(asked('base'));
      return hub.page(hub.pulls.filter(fits).reverse(), url);
    }
    if (body.body?.length > 65_536) return invalid({ message: 'body is too long (maximum is 65536 characters)' });
    if (body.title?.length > 256) return invalid({ message: 'title is too long (maximum is 256 characters)' });
    if (method === 'PATCH') return answer(200, Object.assign(hub.pulls[number - 1], body));
    const sha = refOf(`refs/heads/${body.head}`);
    if (!sha) return invalid({ field: 'head', code: 'invalid' });
    if (remote.git('rev-list', `${body.base}..${sha}`) === '') return invalid({ message: 'No commits between them' });
    if (hub.pulls.some(({ state, head }) => state === 'open' && head.label === `acme:${body.head}`)) {
      return invalid({ message: `A pull request already exists for acme:${body.head}.` });
    }
    const own = hub.pulls.length + 1;
    const head = { ref: body.head, label: `acme:${body.head}`, sha };
    const html_url = `https://code.example.org/acme/flow/pull/${own}`;
    hub.pulls.push({ ...body, number: own, html_url, state: 'open', merged_at: null, head, base: { ref: body.base } });
    return answer(201, hub.pulls.at(-1));
  }

  /** A clone of someone else's. */
  hub.clone = (branch = 'main') => {
    const clone = repoAt(scratchFolder('clone'));
    clone.git('clone', '--quiet', '--branch', branch, remote.root, '.');
    return clone;
  };

  /** Presses one of the three buttons. The branch stays. */
  hub.merge = (how) => {
    followBranches();
    const pull = hub.pulls.at(-1);
    const { git } = hub.clone(pull.base.ref);
    if (how === 'merge') git('merge', '--no-ff', '-m', `Merge pull request #${pull.number}`, pull.head.sha);
    if (how === 'squash') git('merge', '--squash', pull.head.sha);
    if (how === 'squash') git('commit', '-m', `${pull.title} (#${pull.number})`);
    if (how === 'rebase') git('-c', 'core.abbrev=40', 'rebase', '--force-rebase', '--signoff', 'HEAD', pull.head.sha);
    git('push', 'origin', `HEAD:${pull.base.ref}`);
    Object.assign(pull, {
      state: 'closed',
      merged_at: '2026-03-02T00:00:00Z',
      merge_commit_sha: git('rev-parse', 'HEAD'),
    });
  };

  hub.addAsset = (release, name, content, more = {}) => {
    const digest = hub.hasDigests ? `sha256:${hashOf(content)}` : null;
    const renamed = name.replace(/[^\w.+-]/g, '.');
    release.assets.push({
      id: ++lastId,
      name: renamed,
      state: 'uploaded',
      size: content.length,
      digest,
      content,
      ...more,
    });
    return release.assets.at(-1);
  };

  hub.addRelease = (fields) => {
    const id = ++lastId;
    const upload_url = `${hub.uploads}/repos/acme/flow/releases/${id}/assets{?name,label}`;
    hub.releases.push({ id, upload_url, draft: false, prerelease: false, immutable: false, assets: [], ...fields });
    return hub.releases.at(-1);
  };

  function save(release, { make_latest = 'true', ...fields }) {
    const next = { ...release, ...fields };
    const isPublished = !next.draft && (release?.draft ?? true);
    if (next.body?.length > 125_000) return invalid({ message: 'body is too long (maximum is 125000 characters)' });
    if (isPublished && hub.releases.some(({ draft, tag_name }) => !draft && tag_name === next.tag_name)) {
      return invalid({ code: 'already_exists', field: 'tag_name' });
    }
    const saved = release ? Object.assign(release, fields) : hub.addRelease(fields);
    if (isPublished) {
      if (!refOf(`refs/tags/${saved.tag_name}`)) remote.git('tag', saved.tag_name, saved.target_commitish ?? 'HEAD');
      if (make_latest === 'true' && !saved.prerelease) hub.latest = saved.tag_name;
      saved.immutable = hub.isImmutable;
    }
    return answer(release ? 200 : 201, shown(saved));
  }

  const shownAsset = (asset) => ({ ...asset, content: undefined });
  const shown = (release) => ({ ...release, assets: release.assets.map(shownAsset) });

  function releases({ method, url, body, headers }, id, isAssets) {
    const release = hub.releases.find((one) => one.id === Number(id));
    if (id && !release) return NOT_FOUND;
    const last = url.searchParams.get('page') * url.searchParams.get('per_page');
    if (!id && last > 1000) return answer(422, { message: 'Only the first 1000 results are available.' });
    if (!isAssets) return method === 'GET' ? hub.page(hub.releases.map(shown).reverse(), url) : save(release, body);
    if (method === 'GET') return hub.page(release.assets.map(shownAsset), url);
    const [name, label] = ['name', 'label'].map((key) => url.searchParams.get(key));
    if (!headers['content-type'] || !headers['content-length']) return answer(400, { message: 'Bad Request' });
    if (release.immutable) return answer(422, { message: 'Cannot upload assets to an immutable release.' });
    if (release.assets.some((asset) => asset.name === name.replace(/[^\w.+-]/g, '.'))) {
      return invalid({ resource: 'ReleaseAsset', code: 'already_exists', field: 'name' });
    }
    return answer(201, shownAsset(hub.addAsset(release, name, body, { label })));
  }

  function asset({ method, headers }, id) {
    const release = hub.releases.find(({ assets }) => assets.some((one) => one.id === id));
    if (!release) return NOT_FOUND;
    if (method === 'GET') {
      if (headers.accept !== 'application/octet-stream') return answer(200, {});
      return answer(302, '', { location: `http://127.0.0.1:${storage.address().port}/${id}` });
    }
    if (release.immutable) return answer(422, { message: 'Cannot delete asset from an immutable release' });
    release.assets = release.assets.filter((one) => one.id !== id);
    return answer(204, '');
  }

  hub.route = (request) => {
    const tag = /^\/repos\/acme\/flow\/releases\/tags\/(.+)$/.exec(request.url.pathname)?.[1];
    if (tag) {
      const published = hub.releases.find(({ draft, tag_name }) => !draft && tag_name === decodeURIComponent(tag));
      return published ? answer(200, shown(published)) : NOT_FOUND;
    }
    const [, kind, id, below] =
      /^\/repos\/acme\/flow\/(pulls|releases\/assets|releases)(?:\/(\d+))?(\/assets)?$/.exec(request.url.pathname) ??
      [];
    if (kind === 'pulls') return pulls(request, id);
    if (kind === 'releases') return releases(request, id, below);
    return kind && asset(request, Number(id));
  };
  hub.writes = () => hub.requests.filter(({ method }) => method !== 'GET');
  return hub;
}

/** Runs a command, and kills it when its Nth write has reached GitHub. Gives whether it got that far. */
export async function killedAtWrite(hub, number, start) {
  let [left, child] = [number, undefined];
  hub.fault = ({ method }) => {
    if (method !== 'GET' && --left === 0) process.kill(-child.pid, 'SIGKILL');
  };
  const { status } = await start({ onStart: (started) => (child = started) });
  hub.fault = () => undefined;
  return status === null;
}
