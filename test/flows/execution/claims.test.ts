import assert from 'node:assert/strict';
import { test } from 'node:test';
import { STORE } from '../../support/backlog.ts';
import { done, plan, queued, task } from '../../support/execution.ts';

test('the longest chain goes first, asking again resumes, and detail changes nothing', async () => {
  const shop = await queued({ urgent: { priority: 1 }, root: { priority: 4 }, leaf: { depends_on: ['root'] } });
  const { sandbox } = shop;
  sandbox.write(
    'docs/adr/T-1-x.md',
    '# T-1 Rule\n\n**Status:** Accepted\n\n| ID | Smell |\n|-|-|\n| T-1.1 | x |\n\n## Proposals\n',
  );
  sandbox.git('switch', '--quiet', '-c', 'feature');
  const start = sandbox.commit('Decide');
  const first = await shop.claim('w');
  assert.deepEqual([first.issue_id, first.resumed, first.adrs.map(({ pid }) => pid)], ['root', false, ['T-1']]);
  assert.deepEqual(
    [sandbox.git('rev-parse', shop.branch), sandbox.git('-C', first.worktree, 'rev-parse', 'HEAD')],
    [start, start],
  );
  const again = await shop.claim('w');
  assert.deepEqual([again.item_id, again.worktree, again.resumed], [first.item_id, first.worktree, true]);
  assert.equal((await sandbox.json(['queue', 'next'])).issue_id, 'urgent');
  assert.equal((await shop.claim('x')).status, 'empty');
  assert.match(await sandbox.refused(['queue', 'next', shop.items.leaf.item_id, '--worker', 'x']), /not ready/);
  const before = sandbox.snapshot();
  await sandbox.ok(['queue', 'detail', `${shop.id}:S-3`]);
  assert.deepEqual(sandbox.snapshot(), before);
});

test('after a lease lapses or is released, another takes over the work so far, and the late done is refused', async () => {
  const shop = await queued({ a: {} }, { limits: { lease_minutes: 0.00001 } });
  const { sandbox } = shop;
  const first = await shop.work('first');
  sandbox.write('.claude/pathways.yml', {});
  const second = await shop.claim('second');
  assert.match(second.resume_note, /first began this item/);
  assert.equal(sandbox.read(`${second.worktree}/a.txt`), 'a\n');
  assert.match(await sandbox.refused(done(first)), /claimed by second/);
  await sandbox.ok(done(second, 'release'));
  assert.match(await sandbox.refused(done(second)), /was released/);
  await sandbox.ok(done(await shop.claim('third')));
  assert.match(await sandbox.refused(done(first)), /landed by third already/);
  assert.deepEqual(
    shop.items.a.attempts.map(({ worker, outcome }) => `${worker} ${outcome}`),
    ['first lapsed', 'second released', 'third completed'],
  );
});

test('a failure blocks needs alone and reaches the next planner; a retried item waits while an overlapping one runs', async () => {
  const shop = await queued({ a: { priority: 1 }, needs: { depends_on: ['a'] }, turn: { files: ['a.txt'] } });
  const { sandbox } = shop;
  const claim = await shop.work('w');
  const { blocks } = await sandbox.json([...done(claim, 'fail'), '--reason', 'The API is gone']);
  assert.deepEqual(blocks, [shop.items.needs.item_id]);
  assert.match(await sandbox.ok(['context', 'a']), /The API is gone/);
  assert.equal((await shop.claim('w')).issue_id, 'turn');
  await sandbox.ok(['queue', 'retry']);
  assert.deepEqual(
    [shop.statuses.a, shop.items.a.failure_history.map(({ message }) => message)],
    ['pending', ['The API is gone']],
  );
  assert.equal((await shop.claim('x')).status, 'empty');
});

test('items of different queues do not run at one file together', async () => {
  const shop = await queued({ a: {} });
  await shop.claim('w');
  await queued({ b: { files: ['./A.txt'] } }, {}, shop.sandbox);
  assert.equal((await shop.claim('x')).status, 'empty');
});

test('a worktree with unlanded work goes only with a rescue ref, when the item is planned anew', async () => {
  const shop = await queued({ a: {} });
  const { sandbox } = shop;
  const claim = await shop.work('w');
  sandbox.write(`${claim.worktree}/draft.txt`, 'not committed');
  await sandbox.ok([...done(claim, 'fail'), '--reason', 'Wrong way']);
  await sandbox.ok(['issue', 'bind', 'a', '--solution', { tasks: [task(['base.txt'])] }]);
  const ref = /kept at (\S+)\. /.exec(await sandbox.ok(['queue', 'retry', 'S-1']))[1];
  assert.deepEqual(
    [sandbox.git('show', `${ref}:draft.txt`), sandbox.git('rev-parse', `${ref}^`)],
    ['not committed', claim.commit],
  );
  const fresh = await shop.claim('w');
  assert.deepEqual([fresh.files, sandbox.exists(`${fresh.worktree}/a.txt`)], [['base.txt'], false]);
});

test('an issue waits for a dependency that landed in another queue until that reaches the base, by a squash too', async () => {
  const shop = await queued({ a: {}, b: { files: ['a.txt'] } });
  const { sandbox } = shop;
  for (const _ of [1, 2]) await sandbox.ok(done(await shop.work('w')));
  plan(sandbox, { later: { depends_on: ['a'] } });
  assert.match((await sandbox.json(['queue', 'form'])).left_out[0].reason, new RegExp(`queue finish ${shop.id}`));
  assert.equal((await sandbox.json(['queue', 'add', 'later', '--dry-run'])).added.length, 1);
  sandbox.git('merge', '--squash', shop.branch);
  sandbox.commit('Squash');
  sandbox.write('a.txt', 'edited since');
  sandbox.commit('Edit');
  assert.deepEqual((await sandbox.json(['queue', 'form'])).issues_queued, ['later']);
  assert.equal(sandbox.exists(`${STORE}/landing/${shop.id}.S-1.json`), false);
});

test('a queue with undelivered work is deleted only by force, and says which worktrees it leaves', async () => {
  const shop = await queued({ a: {}, b: {} });
  const { sandbox } = shop;
  await sandbox.ok(done(await shop.work('w')));
  const { worktree, ...claim } = await shop.work('w');
  await sandbox.ok(done(claim, 'release'));
  assert.match(await sandbox.refused(['queue', 'delete', shop.id]), /not delivered[\s\S]*queue finish/);
  assert.deepEqual((await sandbox.json(['queue', 'delete', shop.id, '--force'])).worktrees, [worktree]);
  assert.equal(sandbox.read(`${worktree}/b.txt`), 'b\n');
});
