import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export const TOKEN = 'token-of-the-stand-in';

export const answer = (status, body, headers = {}) => ({ status, body, headers });
const limitedFor = (seconds) => ({
  'x-ratelimit-remaining': '0',
  'x-ratelimit-reset': Math.ceil(Date.now() / 1000) + seconds,
});

/** The failures that GitHub documents. */
export const FAULTS = {
  badGateway: () => answer(502, '<html>Bad Gateway</html>', { 'content-type': 'text/html' }),
  primary: (seconds = 1) =>
    answer(200, { errors: [{ type: 'RATE_LIMITED', message: 'API rate limit exceeded' }] }, limitedFor(seconds)),
  primaryRest: () => answer(403, { message: 'API rate limit exceeded' }, limitedFor(1)),
  secondary: (status = 403) => {
    const error = { message: 'You have exceeded a secondary rate limit' };
    return answer(status, status === 200 ? { errors: [error] } : error, { 'retry-after': '1' });
  },
};

/**
 * The part of GitHub's API that wavecut uses, for acme/flow, on loopback.
 * `fault(request, number)` may return an answer to send instead; with `done: true` the request still takes effect.
 * `route(request)` may answer what is not known here.
 */
export async function startGitHub(pullOf) {
  const hub = { requests: [], issues: [], fault: () => undefined, route: () => undefined, page, url: '' };

  function graphql({ query, variables }) {
    if (variables.owner !== 'acme') {
      return answer(200, {
        data: { repository: null },
        errors: [{ type: 'NOT_FOUND', message: 'Could not resolve to a Repository' }],
      });
    }
    const fields = [...query.matchAll(/(\w+): pullRequest\(number: (\d+)\).*?\(first: (\d+)(?:, after: "(\d+)")?\)/g)];
    const errors = [];
    const entries = fields.map(([, alias, number, first, after = 0]) => {
      const pull = pullOf(Number(number));
      if (!pull)
        errors.push({ type: 'NOT_FOUND', path: ['repository', alias], message: 'Could not resolve to a PullRequest' });
      const { closes = [], ...rest } = pull ?? {};
      const end = Number(after) + Number(first);
      const pageInfo = { hasNextPage: end < closes.length, endCursor: String(end) };
      return [
        alias,
        pull ? { ...rest, closingIssuesReferences: { pageInfo, nodes: closes.slice(Number(after), end) } } : null,
      ];
    });
    return answer(200, { data: { repository: Object.fromEntries(entries) }, ...(errors.length > 0 && { errors }) });
  }

  function page(items, url) {
    const [size, number] = [
      Math.min(100, url.searchParams.get('per_page') ?? 30),
      Number(url.searchParams.get('page') ?? 1),
    ];
    url.searchParams.set('page', number + 1);
    const link = number * size < items.length ? { link: `<${url.href}>; rel="next"` } : {};
    return answer(200, items.slice((number - 1) * size, number * size), link);
  }

  hub.open = (fields) => {
    const number = hub.issues.length + 1;
    const html_url = `https://code.example.org/acme/flow/issues/${number}`;
    hub.issues.push({ number, html_url, state: 'open', user: { login: 'manager' }, posts: [], ...fields });
    return hub.issues.at(-1);
  };

  function handle(request) {
    const { method, url, body, authorization } = request;
    if (authorization !== `bearer ${TOKEN}`) return answer(401, { message: 'Bad credentials' });
    const routed = hub.route(request);
    if (routed) return routed;
    if (url.pathname.endsWith('/graphql')) return graphql(body);
    const [route, number, comments] = /\/repos\/acme\/flow\/issues(?:\/(\d+)(\/comments)?)?$/.exec(url.pathname) ?? [];
    const issue = hub.issues[number - 1];
    if (!route || (number && !issue)) return answer(404, { message: 'Not Found' });
    if (method === 'GET') {
      const states = url.searchParams.get('state') === 'all' ? ['open', 'closed'] : ['open'];
      return page(comments ? issue.posts : hub.issues.filter(({ state }) => states.includes(state)).reverse(), url);
    }
    if (body.body?.length > 65_536) return answer(422, { message: 'Body is too long (maximum is 65536 characters)' });
    if (method === 'PATCH') return answer(200, Object.assign(issue, body));
    return answer(
      201,
      comments ? issue.posts[issue.posts.push({ ...body, user: { login: 'manager' } }) - 1] : hub.open(body),
    );
  }

  const server = createServer(async (incoming, response) => {
    const sent = await buffer(incoming).catch(() => undefined);
    if (!sent) return;
    const { method, headers } = incoming;
    const request = {
      method,
      url: new URL(incoming.url, hub.url),
      headers,
      body: /json/.test(headers['content-type']) && sent.length > 0 ? JSON.parse(sent) : sent,
      authorization: headers.authorization,
      time: Date.now(),
    };
    const fault = await hub.fault(request, hub.requests.push(request));
    if (fault?.done) handle(request);
    const reply = fault ?? handle(request);
    response.writeHead(reply.status, { 'content-type': 'application/json', ...reply.headers });
    response.end(typeof reply.body === 'string' ? reply.body : JSON.stringify(reply.body));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  hub.url = process.env.GITHUB_API_URL = `http://127.0.0.1:${server.address().port}`;
  onTestFinished(() => new Promise((resolve) => server.close(resolve).closeAllConnections()));
  return hub;
}
