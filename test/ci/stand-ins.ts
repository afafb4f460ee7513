import { spawn } from 'node:child_process';
import { createHash, createHmac, randomBytes, randomUUID } from 'node:crypto';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import { serve } from '../../bench/support/servers.js';
import { cachedEnvironment } from '../../src/python/environment.js';
import { TOOLS } from '../../src/python/tools.js';
import { recordingUi } from '../support/cli.js';
import { scratchFolder } from '../support/repo.js';

const ISSUER_KEY = randomBytes(32).toString('hex');
const COMMON = { sub: 'acme/kiln', ref: 'refs/heads/main', sha: 'a'.repeat(40) };
// Names in tokens and certificates. Nothing connects to them.
const GITHUB = {
  ...COMMON,
  iss: 'https://token.actions.githubusercontent.com',
  repository: 'acme/kiln',
  workflow_ref: 'acme/kiln/.github/workflows/wavecut-release.yml@refs/heads/main',
};
const GITLAB = {
  ...COMMON,
  iss: 'https://gitlab.com',
  project_path: 'acme/kiln',
  ci_config_ref_uri: 'gitlab.com/acme/kiln//.gitlab-ci.yml@refs/heads/main',
};
const PUBLISHERS = {
  [GITHUB.iss]: { kind: 'GitHub', repository: 'acme/kiln', workflow: 'wavecut-release.yml' },
  [GITLAB.iss]: { kind: 'GitLab', repository: 'acme/kiln', workflow_filepath: '.gitlab-ci.yml' },
};

const seconds = () => Math.floor(Date.now() / 1000);
const signatureOf = (text) => createHmac('sha256', ISSUER_KEY).update(text).digest('base64url');

export function identityToken(aud, claims = {}) {
  const parts = [
    { alg: 'HS256' },
    { ...GITLAB, aud, jti: randomUUID(), iat: seconds(), exp: seconds() + 3600, ...claims },
  ];
  const text = parts.map((part) => Buffer.from(JSON.stringify(part)).toString('base64url')).join('.');
  return `${text}.${signatureOf(text)}`;
}

/** The variables of a new GitLab job. */
export const gitLabJob = () => ({
  GITLAB_CI: 'true',
  PYPI_ID_TOKEN: identityToken('pypi'),
  SIGSTORE_ID_TOKEN: identityToken('sigstore'),
});

const sendJson = (response, status, json) =>
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(json));

/** A runner's token service. `faults` are statuses to answer with first. */
export async function startRunner() {
  const bearer = `runner-${randomUUID()}`;
  const runner = { faults: [], audiences: [], secrets: [bearer], env: {} };
  const url = await serve(({ url, headers }, response) => {
    const query = new URL(url, 'http://127.0.0.1').searchParams;
    if (headers.authorization !== `bearer ${bearer}` || !query.has('api-version')) return sendJson(response, 401, {});
    const fault = runner.faults.shift();
    if (fault) return sendJson(response, fault, {});
    const value = identityToken(query.get('audience'), {
      ...GITHUB,
      ci_config_ref_uri: undefined,
      exp: seconds() + 300,
    });
    runner.audiences.push(query.get('audience'));
    runner.secrets.push(value);
    sendJson(response, 200, { value });
  });
  runner.env = {
    GITHUB_ACTIONS: 'true',
    ACTIONS_ID_TOKEN_REQUEST_URL: `${url}/idtoken?api-version=2.0`,
    ACTIONS_ID_TOKEN_REQUEST_TOKEN: bearer,
  };
  return runner;
}

export async function startSigstore() {
  const { python } = await cachedEnvironment([TOOLS.pypiAttestations], recordingUi());
  const file = path.join(scratchFolder(), 'trust.json');
  const script = path.join(import.meta.dirname, 'sigstore_stand_in.py');
  const child = spawn(python, ['-B', script, file, ISSUER_KEY], { stdio: ['ignore', 'pipe', 'inherit'] });
  onTestFinished(() => void child.kill());
  const { value: url } = await createInterface({ input: child.stdout })[Symbol.asyncIterator]().next();
  const ask = async (route, body) => (await fetch(url + route, { method: 'POST', body: JSON.stringify(body) })).json();
  return { env: { WAVECUT_SIGSTORE_CONFIG: file }, ask, control: (changes = {}) => ask('/control', changes) };
}

/**
 * An index with the exchange, the refusals and the words of Warehouse. `projects` trust the job. `interfere(what)` is
 * called with "mint" or a file's name once that has had its effect, and may return a status to answer with.
 */
export async function startWarehouse(projects, sigstore = undefined) {
  const [spent, tokens] = [new Set(), new Map()];
  const index = {
    url: '',
    projects,
    /** Projects that exist, and do not trust the job. */
    others: [],
    files: new Map(),
    tokens,
    refusals: [],
    isEnabled: true,
    life: 900,
    /** Seconds by which its clock is ahead. */
    ahead: 0,
    interfere: () => undefined,
    names: () => [...index.files.keys()].sort(),
  };
  const now = () => seconds() + index.ahead;

  function mint(body, response) {
    const refuse = (code, description) =>
      sendJson(response, 422, { message: 'Token request failed', errors: [{ code, description }] });
    const [head, payload, signature] = JSON.parse(body).token.split('.');
    const { aud, exp, jti, iss } = JSON.parse(Buffer.from(payload, 'base64url').toString());
    if (signature !== signatureOf(`${head}.${payload}`) || aud !== 'pypi' || exp < seconds()) {
      return refuse('invalid-token', 'malformed or invalid token');
    }
    if (spent.has(jti)) return refuse('invalid-reuse-token', 'invalid token: already used');
    if (index.projects.length === 0) return refuse('invalid-publisher', 'valid token, but no corresponding publisher');
    spent.add(jti);
    const [token, expires] = [`pypi-${randomBytes(90).toString('base64url')}`, now() + index.life];
    tokens.set(token, { expires, projects: [...index.projects], publisher: PUBLISHERS[iss] });
    sendJson(response, index.interfere('mint') ?? 200, { success: true, token, expires });
  }

  async function upload(body, headers, response) {
    const refuse = (status, reason) => {
      index.refusals.push(reason);
      response.writeHead(status, reason.replace(/\s+/g, ' ')).end(`<h1>${status} ${reason}</h1>`);
    };
    const [user, token] = atob((headers.authorization ?? '').slice('Basic '.length)).split(':');
    const grant = user === '__token__' && tokens.get(token);
    if (!grant) return refuse(403, 'Invalid or non-existent authentication information.');
    const form = await new Response(body, { headers: { 'content-type': headers['content-type'] } }).formData();
    const [project, content, attestations] = ['name', 'content', 'attestations'].map((key) => form.get(key));
    if (![...index.projects, ...index.others].includes(project)) {
      return refuse(400, 'Non-user identities cannot create new projects.');
    }
    if (now() >= grant.expires) return refuse(403, 'Invalid API Token: token is expired');
    if (!grant.projects.includes(project)) {
      return refuse(403, `Invalid API Token: project-scoped token is not valid for project: '${project}'`);
    }
    const bytes = Buffer.from(await content.arrayBuffer());
    const [{ name }, digest] = [content, createHash('sha256').update(bytes).digest('hex')];
    if (index.files.has(name)) {
      return index.files.get(name).digest === digest ? response.end() : refuse(400, 'File already exists');
    }
    const verdict = attestations && (await sigstore.ask('/verify', { ...grant, attestations, name, digest }));
    if (verdict?.message) return refuse(400, `Invalid attestations supplied during upload: ${verdict.message}`);
    index.files.set(name, { project, bytes, digest, attested: verdict?.kind });
    response.writeHead(index.interfere(name) ?? 200).end();
  }

  index.url = await serve(async (incoming, response) => {
    const body = Buffer.concat(await incoming.toArray().catch(() => []));
    const [, first, second] = incoming.url.split('/');
    response.setHeader('date', new Date(now() * 1000).toUTCString());
    if (incoming.url === '/_/oidc/audience') {
      if (index.isEnabled) return sendJson(response, 200, { audience: 'pypi' });
      return sendJson(response, 403, { message: 'Trusted publishing functionality not enabled' });
    }
    if (incoming.url === '/_/oidc/mint-token') return mint(body, response);
    if (first === 'legacy') return upload(body, incoming.headers, response);
    if (first === 'files') return response.end(index.files.get(second).bytes);
    if (!second) return response.end('<html><head><title>Simple index</title></head><body></body></html>');
    const files = [...index.files].filter(([, { project }]) => project === second);
    if (files.length === 0) return response.writeHead(404).end();
    response.end(files.map(([name, { digest }]) => `<a href="/files/${name}#sha256=${digest}">${name}</a>`).join(''));
  });
  return index;
}
