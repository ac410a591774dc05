import assert from 'node:assert/strict';
import { test } from 'node:test';
import { endpointsOf, findToken } from '../../lib/github/client/hosts.ts';
import { findRemotes } from '../../lib/github/remote.ts';
import { Sandbox } from '../support/sandbox.ts';
import { fakeProgram, refusalOf } from './setup.ts';

function checkout() {
  const sandbox = new Sandbox({ commit: false });
  fakeProgram(sandbox, 'ssh', '[ "$2" = work ] && echo "hostname ssh.github.com" || echo "hostname $2"');
  fakeProgram(sandbox, 'gh', '[ "$4" = github.logged-in.test ] && echo from-gh');
  return sandbox;
}

test('every form of address leads to its host and repository', async () => {
  const sandbox = checkout();
  sandbox.write('../home/.config/gh/hosts.yml', 'code.corp.test:\n  user: dev\n');
  sandbox.git('config', 'url.https://github.com/.insteadOf', 'hub:');
  sandbox.git('config', 'url.https://mirror.test/.insteadOf', 'https://github.mirrored.test/');
  for (const [url, host, env] of [
    ['git@github.com:acme/tray.git', 'github.com'],
    ['ssh://git@ssh.github.com:443/acme/tray', 'github.com'],
    ['git+ssh://git@GitHub.com/acme/tray.git', 'github.com'],
    ['git://github.com/acme/tray.git', 'github.com'],
    ['https://dev:secret@www.github.com/acme/tray/', 'github.com'],
    ['work:acme/tray.git', 'github.com'],
    ['hub:acme/tray', 'github.com'],
    ['https://github.mirrored.test/acme/tray', 'github.mirrored.test'],
    ['https://acme.ghe.com/acme/tray', 'acme.ghe.com'],
    ['git@code.corp.test:acme/tray', 'code.corp.test'],
    ['https://git.test/acme/tray', 'git.test', { GH_HOST: 'git.test' }],
    ['https://git.test/acme/tray', 'git.test', { GITHUB_API_URL: 'https://git.test/api/v3' }],
    ['https://git.test/acme/tray', undefined],
    ['/srv/tray.git', undefined, { GITHUB_API_URL: 'https://git.test/api/v3' }],
  ]) {
    sandbox.git('config', 'remote.origin.url', url);
    const remotes = await findRemotes(sandbox.dir, { ...sandbox.env, ...env });
    assert.deepEqual(remotes?.base, host && { remote: 'origin', host, owner: 'acme', name: 'tray' }, url);
  }
});

test('in a fork, issues live upstream and branches go to origin, unless git or gh was told otherwise', async () => {
  const sandbox = checkout();
  const owners = async () => Object.values(await findRemotes(sandbox.dir, sandbox.env)).map(({ owner }) => owner);
  assert.equal(await findRemotes(sandbox.dir, sandbox.env), undefined);
  for (const [remote, owner] of Object.entries({ origin: 'dev', upstream: 'acme', Team: 'team' })) {
    sandbox.git('remote', 'add', remote, `git@github.com:${owner}/tray.git`);
  }
  assert.deepEqual(await owners(), ['acme', 'dev']);
  sandbox.git('config', 'remote.origin.gh-resolved', 'base');
  sandbox.git('config', 'remote.pushDefault', 'Team');
  assert.deepEqual(await owners(), ['dev', 'team']);
  sandbox.git('config', 'remote.origin.gh-resolved', 'parent/tray');
  assert.deepEqual(await owners(), ['parent', 'team']);
});

test('endpoints follow the host, and either override implies the other', () => {
  const server = { graphql: 'https://git.test/api/graphql', rest: 'https://git.test/api/v3' };
  const local = { graphql: 'http://127.0.0.1:9/graphql', rest: 'http://127.0.0.1:9' };
  assert.equal(endpointsOf('github.com', {}).graphql, 'https://api.github.com/graphql');
  assert.equal(endpointsOf('acme.ghe.com', {}).rest, 'https://api.acme.ghe.com');
  assert.deepEqual(endpointsOf('git.test', {}), server);
  for (const endpoints of [server, local]) {
    assert.deepEqual(endpointsOf('github.com', { GITHUB_GRAPHQL_URL: endpoints.graphql }), endpoints);
    assert.deepEqual(endpointsOf('github.com', { GITHUB_API_URL: `${endpoints.rest}/` }), endpoints);
  }
  for (const url of ['http://git.test', 'http://127.0.0.1.git.test', 'nonsense']) {
    assert.throws(() => endpointsOf('github.com', { GITHUB_API_URL: url }), /GITHUB_API_URL must be an https address/);
  }
});

test('the token is found as gh finds it, and that of github.com goes to no other host', async () => {
  const sandbox = checkout();
  sandbox.write('../home/.config/gh/hosts.yml', 'github.com:\n  oauth_token: from-file\n');
  const token = async (host, env) => (await findToken(host, { ...sandbox.env, ...env })).value;
  assert.equal(await token('github.com', { GH_TOKEN: 'first', GITHUB_TOKEN: 'second' }), 'first');
  assert.equal(await token('acme.ghe.com', { GH_TOKEN: '', GITHUB_TOKEN: 'second\n' }), 'second');
  assert.equal(await token('github.com', { GH_ENTERPRISE_TOKEN: 'server' }), 'from-file');
  assert.equal(await token('git.test', { GH_TOKEN: 'first', GH_ENTERPRISE_TOKEN: 'server' }), 'server');
  assert.equal(await token('git.test', { GH_TOKEN: 'first', GITHUB_API_URL: 'https://git.test/api/v3' }), 'first');
  assert.equal(await token('github.logged-in.test', { GH_TOKEN: 'first' }), 'from-gh');
  assert.match(
    await refusalOf(token('github.other.test', { GH_TOKEN: 'first' })),
    /no GitHub token.*\nSet GH_ENTERPRISE_TOKEN/,
  );
  assert.match(await refusalOf(token('github.com', { GH_TOKEN: 'two\nlines' })), /characters that no token has/);
});
