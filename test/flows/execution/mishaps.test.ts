import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { STORE } from '../../support/backlog.ts';
import { done, plan, queued } from '../../support/execution.ts';
import { Sandbox } from '../../support/sandbox.ts';

test('an integration branch that was reset is neither landed on nor delivered', async () => {
  const shop = await queued({ a: {}, b: {} });
  const { sandbox } = shop;
  const [a, b] = [await shop.work('A'), await shop.work('B')];
  await sandbox.ok(done(a));
  sandbox.git('branch', '--force', shop.branch, 'main');
  for (const command of [done(b), ['queue', 'finish', '--partial']])
    assert.match(await sandbox.refused(command), new RegExp(`no longer holds[\\s\\S]*git merge ${a.commit}`));
  sandbox.git('branch', '--force', shop.branch, a.commit);
  await sandbox.ok(done(b));
  assert.deepEqual(shop.landedFiles(), ['a.txt', 'b.txt']);
});

test('a landing counts when git is interrupted just after it moved the branch', async () => {
  const shop = await queued({ a: {} });
  const { sandbox } = shop;
  const claim = await shop.work('w');
  const hook = '#!/bin/sh\nif [ $1 = committed ] && grep -q /integration; then kill -INT $PPID; fi\n';
  fs.chmodSync(sandbox.write('.git/hooks/reference-transaction', hook), 0o755);
  await sandbox.ok(done(claim));
  assert.deepEqual([shop.statuses.a, shop.landedFiles()], ['completed', ['a.txt']]);
});

test("a plain folder in place of a worktree does not land the user's commits", async () => {
  const shop = await queued({ a: {} });
  const { sandbox } = shop;
  const claim = await shop.claim('w');
  fs.rmSync(claim.worktree, { recursive: true });
  sandbox.write(`${claim.worktree}/a.txt`, 'a');
  sandbox.write('mine.txt', '');
  sandbox.commit('Mine');
  assert.match(await sandbox.refused(done(claim)), /no longer a worktree[\s\S]*queue next S-1 --worker w/);
});

test("with no claim, neither an unrelated commit nor another item's completes an item", async () => {
  const shop = await queued({ a: {}, b: { files: ['a.txt'] } });
  const { sandbox } = shop;
  // CCW's queues of tasks list no files.
  const solutions = shop.record.solutions.map((item) => ({ ...item, files_touched: undefined }));
  sandbox.write(`${STORE}/queues/${shop.id}.json`, { ...shop.record, solutions });
  sandbox.write('unrelated.txt', '');
  sandbox.commit('Something else');
  assert.match(await sandbox.refused(['issue', 'done', 'S-1']), /no commit[\s\S]*Issue-ID: a/);
  sandbox.write('a.txt', 'a');
  sandbox.commit('Do a');
  await sandbox.ok(['issue', 'done', 'S-1']);
  assert.match(await sandbox.refused(['issue', 'done', 'S-2']), /no commit/);
});

test('in the checkout, a retried item lands on the commits of its earlier attempt', async () => {
  const shop = await queued({ a: {} });
  const { sandbox } = shop;
  const { commit } = await shop.work('default', undefined, '--here');
  for (const words of [['fail', 'S-1'], ['retry'], ['next'], ['done', 'S-1']]) await sandbox.ok(['issue', ...words]);
  assert.deepEqual(shop.items.a.receipt.commits, [commit]);
});

test('work begun after a failed setup is not taken for what setup made', async () => {
  const shop = await queued({ a: {} }, { setup: ['echo $$ > made; test -f a.txt'] });
  const { sandbox } = shop;
  await sandbox.refused(['queue', 'next', '--worker', 'first']);
  sandbox.write(`${shop.items.a.workplace.worktree}/a.txt`, 'begun');
  await sandbox.ok(['queue', 'release', 'S-1', '--force']);
  assert.match(
    await sandbox.refused(done(await shop.claim('second'))),
    /1 file in .* is not committed\.\n {2}a\.txt\n/,
  );
});

test('a worktree stays while a submodule in it has the only copy of a commit', async () => {
  const [library, sandbox] = [new Sandbox(), new Sandbox()];
  sandbox.git('config', '--global', 'protocol.file.allow', 'always');
  sandbox.git('submodule', 'add', library.dir, 'library');
  sandbox.commit('Add the library');
  const shop = await queued({ a: { files: ['library'] }, b: {} }, {}, sandbox);
  const [a, b] = [await shop.claim('A'), await shop.work('B')];
  const commit = sandbox.commit('Change the library', `${a.worktree}/library`);
  await sandbox.ok(['queue', 'fail', 'S-1', '--worker', 'A', '--reason', 'No']);
  assert.match((await sandbox.run(['queue', 'retry', '--fresh'])).stderr, /is kept, because a submodule/);
  assert.equal(sandbox.git('-C', `${a.worktree}/library`, 'rev-parse', 'HEAD'), commit);
  assert.notEqual((await shop.claim('A')).worktree, a.worktree);
  await sandbox.ok(done(b));
  assert.ok(!sandbox.exists(b.worktree));
});

test('finish does not guess a base that lacks the detached commit, and remembers a partial delivery', async () => {
  const shop = await queued({ a: {}, b: {} });
  const { sandbox } = shop;
  sandbox.git('switch', '--detach');
  sandbox.commit('An experiment');
  await sandbox.ok(done(await shop.work('w')));
  const partial = ['queue', 'finish', '--partial'];
  assert.match(await sandbox.refused(partial), /detached HEAD[\s\S]*--base/);
  assert.equal((await sandbox.json([...partial, '--base', 'main'])).how, 'merge');
  assert.equal((await sandbox.json(partial)).how, 'already');
  await sandbox.ok(done(await shop.work('w')));
  await sandbox.ok(['queue', 'finish']);
  assert.equal(sandbox.git('diff', '--name-only', 'HEAD', 'main'), 'a.txt\nb.txt');
});

test('the work of an archived or a deleted queue can still be found', async () => {
  const shop = await queued({ a: {}, b: {} });
  const { sandbox } = shop;
  await sandbox.ok(done(await shop.work('w')));
  const { worktree } = await shop.work('w');
  await sandbox.ok(['queue', 'archive', '--force']);
  assert.ok((await sandbox.ok(['doctor'])).includes(`S-2 is still in ${worktree}`));
  await sandbox.ok(['queue', 'delete', shop.id, '--force']);
  plan(sandbox, { c: { depends_on: ['a'] } });
  assert.ok((await sandbox.run(['queue', 'add', 'c'])).stderr.includes(`git merge ${shop.branch}`));
});
