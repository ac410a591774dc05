import assert from 'node:assert/strict';
import http from 'node:http';
import net from 'node:net';
import { test } from 'node:test';
import { inspect } from 'node:util';
import { query } from '../../lib/github/client/requests.ts';
import { addComment } from '../../lib/github/comments.ts';
import { closeIssue, createIssue, readIssueBody } from '../../lib/github/issues.ts';
import { findRemotes } from '../../lib/github/remote.ts';
import { readRepository } from '../../lib/github/repository.ts';
import { listen } from '../support/github/index.ts';
import { fakeProgram, refusalOf, setUp } from './setup.ts';

const { sandbox, hub, repo } = await setUp();
const issue = repo.addIssue({ title: 'Slow start' });
const read = (options) => readIssueBody(hub.connect(options), issue.number);

test.beforeEach(() => {
  hub.clearInjections();
  hub.operations.length = 0;
});

test('the stand-in is the origin, and holds requests to the schema and the page limit', async () => {
  assert.equal((await findRemotes(sandbox.dir, sandbox.env)).base.owner, 'acme');
  assert.equal(repo.tip('main'), sandbox.git('rev-parse', 'HEAD'));
  const ask = (fields) =>
    query(hub.connect(), `query Ask { repository(owner: "acme", name: "tray") { ${fields} } }`, {});
  assert.match(await refusalOf(ask('colour')), /Cannot query field "colour"/);
  assert.match(await refusalOf(ask('issues(first: 101) { totalCount }')), /exceeds the limit of 100/);
});

test('no token, a bad token, no access and no network are each one message without the token', async () => {
  fakeProgram(sandbox, 'gh', 'exit 1');
  const server = http.createServer();
  const closed = await listen(server);
  server.close();
  for (const [options, message] of [
    [{ env: { GH_TOKEN: '' } }, /^There is no GitHub token for github.com.\nSet GH_TOKEN/],
    [{ env: { GH_TOKEN: `${hub.token}-old` } }, /does not accept the token from GH_TOKEN/],
    [{ repo: { owner: 'acme', name: 'private' } }, /acme\/private[\s\S]*has access to the repository/],
    [{ env: { GITHUB_GRAPHQL_URL: `${closed}/graphql` } }, /^127.0.0.1:\d+ cannot be reached/],
  ]) {
    assert.match(await refusalOf(read(options)), message);
    assert.ok(!inspect(await read(options).catch((error) => error), { depth: 9 }).includes(hub.token));
  }
});

test('every form of rate limit is waited out, and a write is then sent again', async () => {
  for (const [fault, options] of [
    ['primary-limit', { type: 'RATE_LIMITED' }],
    ['primary-limit', { type: 'RATE_LIMIT' }],
    ['secondary-limit', { status: 403 }],
    ['secondary-limit', { status: 200 }],
    ['secondary-limit', { status: 429, seconds: 0 }],
    ['too-quickly'],
  ]) {
    const [subject, waits] = [repo.addIssue(), []];
    hub.inject('AddComment', fault, options);
    await addComment(hub.connect({ onWait: (message) => waits.push(message) }), subject.id, 'Hello');
    assert.deepEqual([waits.length, subject.comments.length], [1, 1], fault);
  }
});

test('retry-after is obeyed', async () => {
  hub.inject('ReadIssueBody', 'secondary-limit', { seconds: 0.2 });
  await read();
  assert.ok(hub.operations[1].at - hub.operations[0].at >= 195);
});

test('a long limit stops at once and says until when, and an endless one is given up on', async () => {
  hub.inject('ReadIssueBody', 'primary-limit', { seconds: 1800 });
  assert.match(await refusalOf(read()), /until [\d-]+ [\d:]+ UTC[\s\S]*again in 30 minutes/);
  assert.equal(hub.operations.length, 1);
  hub.inject('ReadIssueBody', 'secondary-limit', { times: 99 });
  assert.match(await refusalOf(read()), /rate limit/);
  assert.equal(hub.operations.length, 5);
});

for (const fault of ['502-before', '502-after', 'cut-off', 'html-after']) {
  test(`after ${fault}, a read is repeated and a write exists once`, async () => {
    for (const name of ['ReadIssueBody', 'CreateIssue', 'AddComment']) hub.inject(name, fault);
    assert.equal((await read()).title, 'Slow start');
    const created = await createIssue(hub.connect(), { title: fault, body: 'Text' });
    const comment = await addComment(hub.connect(), created.id, 'Hello');
    assert.deepEqual([created.body, comment.body], ['Text', 'Hello']);
    assert.deepEqual(
      repo.issues.filter(({ title }) => title === fault).map(({ comments }) => comments.length),
      [1],
    );
    assert.equal(hub.mutations.length, fault === '502-before' ? 4 : 2);
  });
}

test('a write that a list shows late is not repeated', async () => {
  const subject = repo.addIssue();
  const hidden = [];
  hub.inject('AddComment', '502-after');
  hub.after('AddComment', () => hidden.push(subject.comments.pop()));
  hub.after('Page_comments', () => subject.comments.push(...hidden));
  await addComment(hub.connect(), subject.id, 'Hello');
  assert.deepEqual(hub.mutations, ['AddComment']);
});

test('a write that cannot be looked for is not repeated', async () => {
  hub.inject('AddComment', '502-after');
  hub.inject('Page_comments', '502-before', { times: 99 });
  assert.match(await refusalOf(addComment(hub.connect(), issue.id, 'Hello')), /did not confirm a write/);
  assert.deepEqual(hub.mutations, ['AddComment']);
});

test('a failed read is not remembered', async () => {
  const github = hub.connect();
  hub.inject('ReadRepository', '502-before', { times: 4 });
  assert.match(await refusalOf(readRepository(github)), /gave no usable answer/);
  assert.equal((await readRepository(github)).slug, 'acme/tray');
});

test('requests go one at a time', async () => {
  const github = hub.connect();
  let seen = 0;
  hub.before('ReadIssueBody', async () => {
    await readRepository(hub.connect());
    seen = hub.operations.length;
  });
  await Promise.all([1, 2, 3].map(() => readIssueBody(github, issue.number)));
  assert.equal(seen, 2);
});

test('mutations are spaced, even between clients that share only the disk', async () => {
  const env = { PATHWAYS_GITHUB_PACE_MS: '150', XDG_CACHE_HOME: sandbox.temp };
  const [one, other] = [hub.connect({ env }), hub.connect({ env })];
  const started = Date.now();
  await Promise.all([one, one, other].map((github) => closeIssue(github, repo.addIssue().id)));
  assert.ok(hub.operations[2].at - started >= 295);
});

test('an injection can wait for the Nth mutation', async () => {
  const [first, second] = [repo.addIssue(), repo.addIssue()];
  const states = [];
  hub.before(2, () => states.push(first.state, second.state));
  for (const { id } of [first, second]) await closeIssue(hub.connect(), id);
  assert.deepEqual(states, ['CLOSED', 'OPEN']);
});

test('proxy variables are honoured', async () => {
  const tunnels = [];
  const proxy = http.createServer().on('connect', (request, client) => {
    tunnels.push(request.url);
    const upstream = net.connect(new URL(hub.url).port, '127.0.0.1').unref();
    client.write('HTTP/1.1 200 OK\r\n\r\n');
    client.pipe(upstream).pipe(client);
  });
  const HTTP_PROXY = await listen(proxy);
  await read({ env: { HTTP_PROXY, NO_PROXY: '127.0.0.1' } });
  assert.deepEqual(tunnels, []);
  assert.equal((await read({ env: { HTTP_PROXY } })).title, 'Slow start');
  assert.deepEqual(tunnels, [new URL(hub.url).host]);
});
