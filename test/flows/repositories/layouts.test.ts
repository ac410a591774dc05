import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { test } from 'node:test';
import { done, plan, queued } from '../../support/execution.ts';
import { Sandbox } from '../../support/sandbox.ts';

const settingsWith = (check) => `prefixes:\n  local: TRAY\nchecks: [${JSON.stringify(check)}]\n`;

/** Moves the sandbox into the worktree of `branch` in a bare clone of itself. */
function inBareClone(sandbox, bare, branch = 'main') {
  sandbox.git('clone', '--quiet', '--bare', '.', `../${bare}`);
  const folder = sandbox.path('../shop', branch);
  sandbox.git('-C', `../${bare}`, 'worktree', 'add', '--quiet', '-B', branch, folder, 'main');
  return Object.assign(sandbox, { dir: folder });
}

async function assertGateSaysNoGo(sandbox, worktree) {
  sandbox.write(`${worktree}/broken.txt`, 'x\n');
  sandbox.git('-C', worktree, 'add', 'broken.txt');
  sandbox.git('-C', worktree, 'commit', '--quiet', '--message', 'Break it');
  const { code, stdout } = await sandbox.run(['pr', 'gate'], { cwd: worktree });
  assert.equal(code, 1);
  assert.match(stdout, /test ! -f broken.txt/);
}

test("in a bare clone the default branch's worktree has the settings, and the store outlasts it", async () => {
  const sandbox = inBareClone(new Sandbox({ settings: settingsWith('test ! -f broken.txt') }), 'shop/.bare');
  sandbox.write('../.git', 'gitdir: ./.bare\n');
  const { worktree } = await sandbox.json(['kickoff', 'Race'], { cwd: '..' });
  assert.ok(sandbox.exists('../.workflow/issues/threads/TRAY-1/body.md'));
  sandbox.write(`${worktree}/.claude/pathways.yml`, settingsWith('true'));
  sandbox.commit('Choose my own rules', worktree);
  await assertGateSaysNoGo(sandbox, worktree);
});

test('a bare clone with no worktree of the default branch goes by the committed settings', async () => {
  const sandbox = inBareClone(new Sandbox({ settings: settingsWith('test ! -f broken.txt') }), 'shop.git', 'topic');
  await assertGateSaysNoGo(sandbox, '.');
  assert.match(await sandbox.refused(['init', '--recommended']), /git worktree add \S+shop.git\/main main/);
  assert.equal(sandbox.exists('../../shop.git/.claude'), false);
});

test("a bare clone's prefix comes from the repository's name", async () => {
  const sandbox = inBareClone(new Sandbox({ settings: false }), 'shop.git');
  assert.equal((await sandbox.json(['init'])).prefix, 'SHOP');
  assert.ok(sandbox.exists('.claude/pathways.yml'));
});

test("worktrees find the main checkout where git's folder lies apart from it", async () => {
  const sandbox = new Sandbox();
  sandbox.git('init', '--quiet', '--separate-git-dir', '../apart.git');
  const { worktree } = await sandbox.json(['start', 'Race', '--make-issue']);
  assert.match(await sandbox.ok(['issue', 'list'], { cwd: worktree }), /TRAY-1.*Race/);
});

test('a sparse checkout keeps its settings, can commit to its ADR, and gives queue items every file', async () => {
  const files = { 'web/a.js': '\n', 'api/b.js': '\n', 'docs/adr/TRAY-7-old.md': '# Old\n' };
  const sandbox = new Sandbox({ settings: settingsWith('test -f api/b.js'), files });
  sandbox.git('sparse-checkout', 'set', 'web');
  const { worktree } = await sandbox.json(['kickoff', 'Race']);
  sandbox.write(`${worktree}/docs/adr/TRAY-8-race.md`, 'edited\n');
  sandbox.commit('Edit the ADR', worktree);
  assert.equal(sandbox.git('-C', worktree, 'show', 'HEAD:docs/adr/TRAY-8-race.md'), 'edited');
  assert.equal(sandbox.exists(`${worktree}/api`), false);

  const shop = await queued({ a: { files: ['api/b.js'] } }, {}, sandbox);
  const { receipt } = await sandbox.json(done(await shop.work('A')));
  assert.equal(receipt.commands[0].command, 'test -f api/b.js');
  assert.deepEqual(shop.landedFiles(), ['api/b.js']);
  assert.deepEqual([sandbox.git('sparse-checkout', 'list'), sandbox.exists('api')], ['web', false]);
});

const skip = spawnSync('git-crypt', ['--version']).error && 'git-crypt is not installed';

test('under git-crypt, worktrees and rooms get plain text, and commits do not', { skip }, async () => {
  const sandbox = new Sandbox({
    settings: settingsWith('grep -q hush secret.txt && touch secret.txt && git diff --quiet'),
  });
  sandbox.git('crypt', 'init');
  sandbox.write('.gitattributes', 'secret.txt filter=git-crypt diff=git-crypt\n');
  sandbox.write('secret.txt', 'hush\n');
  sandbox.commit('Add a secret');
  const shop = await queued({ a: { files: ['secret.txt'] } }, {}, sandbox);
  await sandbox.ok(done(await shop.work('A', { 'secret.txt': 'hush hush\n' })));
  assert.match(sandbox.git('cat-file', 'blob', `${shop.branch}:secret.txt`), /^\0GITCRYPT/);
  assert.ok(sandbox.exists('.git/git-crypt/keys/default'));
});

test('settings that do not count are reported, but not those of a worktree that is merely older', async () => {
  const sandbox = new Sandbox();
  sandbox.git('worktree', 'add', '--quiet', '../other');
  sandbox.write('.claude/pathways.yml', settingsWith('true'));
  const warnings = async (cwd) => (await sandbox.run(['mint', 'Race', '--dry-run'], { cwd })).stderr;
  assert.equal(await warnings('../other'), '');
  sandbox.write('../other/.claude/pathways.yml', settingsWith('false'));
  assert.match(await warnings('../other'), /other\/.claude\/pathways.yml is not read, because settings come from/);

  sandbox.write('api/.claude/pathways.yml', settingsWith('false'));
  sandbox.write('examples/demo/.claude/pathways.yml', settingsWith('false'));
  sandbox.write('.claude/pathways.local.yaml', settingsWith('false'));
  const { problems } = JSON.parse((await sandbox.run(['doctor', '--json'])).stdout);
  assert.deepEqual(
    problems.map(({ kind, file }) => `${kind} ${file}`),
    ['unread-settings .claude/pathways.local.yaml', 'unread-settings api/.claude/pathways.yml'],
  );
  const input = { hook_event_name: 'SessionStart', session_id: 's', cwd: sandbox.path('api') };
  assert.match(await sandbox.ok(['hook'], { input }), /api\/.claude\/pathways.yml is not read/);
});

test('two clones of a committed store share its numbers, and do not take up one queue', async () => {
  const first = new Sandbox();
  plan(first, { a: {}, b: {} });
  first.commit('Share the store');
  first.git('clone', '--quiet', '.', '../second');
  const second = { cwd: '../second' };
  await first.ok(['mint', 'Ours']);
  await first.ok(['queue', 'form']);
  await first.ok(['queue', 'next', '--worker', 'A']);
  first.commit('Begin');
  assert.match(await first.ok(['mint', 'Theirs', '--dry-run'], second), /TRAY-2/);

  first.git('-C', '../second', 'pull', '--quiet');
  assert.match(await first.refused(['queue', 'next', '--worker', 'B'], second), /in another clone/);
  assert.equal(first.git('-C', '../second', 'status', '--porcelain'), '');
});

test('a PID that two clones each minted is refused, not guessed', async () => {
  const sandbox = new Sandbox();
  await sandbox.ok(['mint', 'Ours']);
  const file = '.workflow/issues/issues.jsonl';
  const theirs = { ...JSON.parse(sandbox.read(file)), title: 'Theirs', created_at: '2020-01-01T00:00:00Z' };
  fs.appendFileSync(sandbox.path(file), `${JSON.stringify(theirs)}\n`);
  assert.match(await sandbox.refused(['kickoff', 'TRAY-1']), /names several issues[\s\S]*Ours\s+Theirs/);
});

test('issue list --status completed looks in the history', async () => {
  const sandbox = new Sandbox();
  plan(sandbox, { a: {}, b: {} });
  await sandbox.ok(['issue', 'update', 'a', '--status', 'completed']);
  const { issues } = await sandbox.json(['issue', 'list', '--status', 'completed']);
  assert.deepEqual(
    issues.map(({ id }) => id),
    ['a'],
  );
});

test('a filter that works only in the main checkout is refused before anything is minted or claimed', async () => {
  const sandbox = new Sandbox({ files: { '.gitattributes': 'secret filter=vault\n', secret: 'hush\n' } });
  const filter = { clean: 'cat', smudge: 'test -d .git && cat', required: 'true' };
  for (const [key, value] of Object.entries(filter)) sandbox.git('config', `filter.vault.${key}`, value);
  await queued({ a: {} }, {}, sandbox);
  const before = sandbox.snapshot();
  assert.match(await sandbox.refused(['kickoff', 'Race']), /filter vault failed/);
  assert.match(await sandbox.refused(['queue', 'next']), /filter vault failed/);
  assert.deepEqual([sandbox.snapshot(), sandbox.git('worktree', 'list').split('\n').length], [before, 1]);
  await sandbox.ok(['queue', 'next', '--here']);
});

test('a committed store outside a sparse checkout is not taken for an empty one', async () => {
  const sandbox = new Sandbox({ files: { 'web/a.js': '\n' } });
  plan(sandbox, { a: {} });
  sandbox.commit('Share the store');
  sandbox.git('sparse-checkout', 'set', 'web');
  assert.match(await sandbox.refused(['mint', 'Race']), /git sparse-checkout add .workflow/);
});
