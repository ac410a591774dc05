import { once } from 'node:events';
import http from 'node:http';
import { json } from 'node:stream/consumers';
import { connect } from '../../../lib/github/client/connect.ts';
import { FAULTS, matcher } from './faults.ts';
import { mutations } from './mutations.ts';
import { Repository } from './repository.ts';
import { executeRequest, fail } from './schema.ts';
import { queries } from './views.ts';

const NOT_FOUND = { status: 404, body: { message: 'Not Found' } };

/** Listens on loopback without keeping the test process alive, and gives the address. */
export async function listen(server) {
  server.on('connection', (socket) => socket.unref());
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

/** Starts a stand-in for GitHub, makes it the sandbox's origin, pushes main, and points the sandbox's commands at it. */
export async function startGitHub(sandbox, { owner = 'acme', name = 'tray', viewer = 'dev' } = {}) {
  const hub = new StandIn(sandbox, viewer);
  await hub.start();
  hub.repo = hub.addRepository({ owner, name });
  hub.attach(sandbox, hub.repo);
  return hub;
}

class StandIn {
  token = 'stand-in-token';
  /** False makes it an older server, without sub-issues and blocked-by links. */
  hasRelations = true;
  /** False makes it a token with only the scope repo. */
  mayReadOrg = true;
  /** True cuts every connection to the host that serves logs. */
  isStorageBlocked = false;
  repositories = [];
  nodes = new Map();
  /** Every request that bore the token, as `{name, isMutation, variables, at}`. */
  operations = [];
  /** The headers of each request for a log, which another origin serves. */
  downloads = [];
  #injections = [];

  constructor(sandbox, viewer) {
    Object.assign(this, { sandbox, viewer });
  }

  async start() {
    this.url = await listen(http.createServer((request, response) => this.#serve(request, response)));
    const storage = http.createServer((request, response) => {
      this.downloads.push(request.headers);
      if (this.isStorageBlocked) return request.socket.destroy();
      response.writeHead(200, { 'content-type': 'text/plain' }).end(this.node(request.url.slice(1)).log);
    });
    this.storageUrl = await listen(storage);
    this.env = {
      GITHUB_GRAPHQL_URL: `${this.url}/graphql`,
      GITHUB_API_URL: this.url,
      GH_TOKEN: this.token,
      PATHWAYS_GITHUB_PACE_MS: '0',
    };
  }

  /** With `parent` it is a fork of that repository. */
  addRepository({ owner = 'acme', name, parent }) {
    const repo = new Repository(this, { owner, name, parent });
    this.repositories.push(repo);
    this.nodes.set(repo.id, repo);
    return repo;
  }

  /** Gives a sandbox a remote with a github.com address that leads to the bare repository. */
  attach(sandbox, repo, remote = 'origin') {
    Object.assign(sandbox.env, this.env);
    sandbox.git('config', `url.${repo.bare}.insteadOf`, `${repo.url}.git`);
    sandbox.git('remote', 'add', remote, `${repo.url}.git`);
    if (repo.tip('main')) sandbox.git('fetch', '--quiet', remote);
    else sandbox.git('push', '--quiet', '--set-upstream', remote, 'main');
    sandbox.git('remote', 'set-head', remote, 'main');
  }

  /** The real client, in this process. */
  connect({ repo: { owner, name } = this.repo, env = {}, onWait } = {}) {
    return connect({ host: 'github.com', owner, name }, { env: { ...this.sandbox.env, ...env }, onWait });
  }

  findRepository(slug) {
    return this.repositories.find((repo) =>
      [repo.slug, ...repo.formerSlugs].some((name) => name.toLowerCase() === slug.toLowerCase()),
    );
  }

  node(id) {
    return this.nodes.get(id) ?? fail('NOT_FOUND', `Could not resolve to a node with the global id of '${id}'.`);
  }

  /** A user exists once some repository gives them a permission. */
  knows(login) {
    return this.repositories.some(({ permissions }) => login in permissions);
  }

  /** The names of the mutations that were sent. */
  get mutations() {
    return this.operations.filter(({ isMutation }) => isMutation).map(({ name }) => name);
  }

  /** Applies one of `FAULTS` to the next `times` operations that match. See `matcher` for `when`. */
  inject(when, fault, { times = 1, ...options } = {}) {
    const apply = typeof fault === 'function' ? fault : FAULTS[fault];
    if (!apply) throw new Error(`There is no fault named ${fault}.`);
    const injection = {
      matches: matcher(when),
      times,
      apply: (run, operation) => apply(run, { ...options, operation }),
    };
    this.#injections.push(injection);
  }

  /** Calls back, and waits, just before the operation. If the callback gives `'drop'`, the operation never happens. */
  before(when, callback, options) {
    this.inject(
      when,
      async (run, { operation }) => ((await callback(operation)) === 'drop' ? FAULTS['502-before']() : run()),
      options,
    );
  }

  /** Calls back, and waits, once the operation has landed and before its reply is sent. */
  after(when, callback, options) {
    const fault = async (run, { operation }) => {
      const reply = await run();
      await callback(operation);
      return reply;
    };
    this.inject(when, fault, options);
  }

  clearInjections() {
    this.#injections = [];
  }

  async #serve(request, response) {
    const { status = 200, headers, body = '', isCutOff } = await this.#answer(request);
    const bytes = Buffer.from(typeof body === 'string' ? body : JSON.stringify(body));
    response.writeHead(status, { 'content-type': 'application/json', 'content-length': bytes.length, ...headers });
    if (isCutOff) response.write(bytes.subarray(0, bytes.length >> 1), () => response.destroy());
    else response.end(bytes);
  }

  async #answer(request) {
    const [, token] = /^(?:bearer|token) (.*)/i.exec(request.headers.authorization ?? '') ?? [];
    if (token !== this.token) return { status: 401, body: { message: 'Bad credentials' } };
    const route = request.url.replace(/^\/api(\/v3)?/, '');
    // A client that is killed may leave half a request.
    const payload = route === '/graphql' ? await json(request).catch(() => undefined) : undefined;
    const { run, ...described } = payload ? this.#graphql(payload) : this.#rest(route);
    const operation = { isMutation: false, ...described, at: Date.now() };
    this.operations.push(operation);
    const due = this.#injections.filter((injection) => injection.times > 0 && injection.matches(operation));
    const wrap = (inner, injection) => () => {
      injection.times--;
      return injection.apply(inner, operation);
    };
    return due.reduceRight(wrap, async () => run())();
  }

  #graphql(payload) {
    const [, kind, name] = /^\s*(query|mutation) (\w+)/.exec(payload.query) ?? [];
    const isMutation = kind === 'mutation';
    const run = async () => ({
      body: await executeRequest(payload, isMutation ? mutations(this) : queries(this), this),
    });
    return { name, isMutation, variables: payload.variables, run };
  }

  #rest(route) {
    const [, slug = '', rest = ''] = /^\/repos\/([^/]+\/[^/]+)\/(.*)/.exec(route) ?? [];
    const repo = this.findRepository(slug);
    const [, login] = /^collaborators\/([^/]+)\/permission$/.exec(rest) ?? [];
    const [, jobId] = /^actions\/jobs\/(\d+)\/logs$/.exec(rest) ?? [];
    if (!repo || repo.refuses.access || !(login || jobId)) return { name: route, run: () => NOT_FOUND };
    if (login) return { name: 'Permission', run: () => permissionReply(repo, decodeURIComponent(login)) };
    const check = Object.values(repo.checks)
      .flat()
      .find((run) => run.jobId === Number(jobId));
    const redirect = { status: 302, headers: { location: `${this.storageUrl}/${check?.id}` } };
    return { name: 'JobLog', run: () => (check?.log === undefined ? NOT_FOUND : redirect) };
  }
}

function permissionReply(repo, login) {
  if (repo.refuses.permissions) return { status: 403, body: { message: 'Resource not accessible by integration' } };
  const role = repo.permissions[login];
  if (!role && login.endsWith('[bot]')) return NOT_FOUND;
  return { body: { permission: { maintain: 'write', triage: 'read' }[role] ?? role ?? 'read', role_name: role } };
}
