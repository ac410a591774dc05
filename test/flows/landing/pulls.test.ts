import assert from 'node:assert/strict';
import { test } from 'node:test';
import { done, queued } from '../../support/execution.ts';
import { hostedSandbox } from '../../support/hosted.ts';

const EACH = ['queue', 'finish', '--each'];

async function landed(plans, count = Object.keys(plans).length) {
  const { sandbox, repo } = await hostedSandbox();
  const shop = await queued(plans, {}, sandbox);
  for (let left = count; left > 0; left--) await sandbox.ok(done(await shop.work('w')));
  const pullOf = (id) => repo.pulls.findLast(({ title }) => title === `Issue ${id}`);
  const review = ({ head }, file) => {
    sandbox.git('worktree', 'add', '--detach', '../review', repo.tip(head));
    sandbox.write(`../review/${file}`, 'reviewed\n');
    sandbox.commit('Review', '../review');
    sandbox.git('-C', '../review', 'push', 'origin', `HEAD:refs/heads/${head}`);
  };
  return { sandbox, repo, shop, pullOf, review };
}

test('once a pull request is squashed, those stacked on it move down and still merge', async () => {
  const files = ['x.txt'];
  const { sandbox, repo, pullOf } = await landed({
    a: { files },
    b: { files, depends_on: ['a'] },
    c: { files, depends_on: ['b'] },
  });
  for (const id of ['a', 'b', 'c']) {
    await sandbox.ok(EACH);
    repo.merge(pullOf(id));
    assert.equal(repo.git('show', 'main:x.txt'), id);
  }
  assert.match(await sandbox.ok(EACH), /is on main already/);
  assert.equal(repo.pulls.length, 3);
});

test('work that was merged into a branch which had left already is proposed again, and only that', async () => {
  const { sandbox, repo, pullOf } = await landed({ a: {}, b: { depends_on: ['a'] }, c: { depends_on: ['a'] } });
  await sandbox.ok(EACH);
  repo.merge(pullOf('c'));
  assert.equal((await sandbox.json(EACH)).pulls.length, 2);
  for (const id of ['a', 'b']) repo.merge(pullOf(id));
  const { pulls } = await sandbox.json(EACH);
  assert.deepEqual([pulls.length, repo.pulls.length, pullOf('b').base], [1, 4, 'main']);
  repo.merge(pullOf('b'));
  assert.equal(repo.git('ls-tree', '--name-only', 'main', 'a.txt', 'b.txt', 'c.txt'), 'a.txt\nb.txt\nc.txt');
});

test("a reviewer's edit neither reopens a merged item, nor is pushed over", async () => {
  const { sandbox, repo, shop, pullOf, review } = await landed({ a: {}, b: { depends_on: ['a'] } });
  await sandbox.ok(EACH);
  review(pullOf('a'), 'a.txt');
  sandbox.git('worktree', 'remove', '../review');
  review(pullOf('b'), 'b.txt');
  const reviewed = repo.tip(pullOf('b').head);
  repo.merge(pullOf('a'));
  await sandbox.ok(EACH);
  assert.deepEqual(
    [shop.statuses.a, repo.pulls.length, pullOf('b').base, repo.tip(pullOf('b').head)],
    ['completed', 2, 'main', reviewed],
  );
});

test('a partial delivery that was edited and squashed is not landed again', async () => {
  const { sandbox, repo, shop, review } = await landed({ a: {}, b: {} }, 1);
  await sandbox.ok(['queue', 'finish', '--partial']);
  review(repo.pulls[0], 'a.txt');
  repo.merge(repo.pulls[0]);
  await sandbox.ok(done(await shop.work('w')));
  await sandbox.ok(['queue', 'finish']);
  repo.merge(repo.pulls[1]);
  assert.deepEqual([repo.git('show', 'main:a.txt'), repo.git('show', 'main:b.txt')], ['reviewed', 'b']);
});
