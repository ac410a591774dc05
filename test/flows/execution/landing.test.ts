import assert from 'node:assert/strict';
import { test } from 'node:test';
import { done, gate, queued, until } from '../../support/execution.ts';

test('16 workers at once get 16 different items, and all land', async () => {
  const ids = Array.from({ length: 16 }, (_, index) => `i${index + 10}`);
  const shop = await queued(Object.fromEntries(ids.map((id) => [id, {}])), { checks: ['test -f base.txt'] });
  const { sandbox } = shop;
  const claims = await Promise.all(ids.map((id) => shop.work(`w-${id}`)));
  assert.equal(new Set(claims.map(({ item_id }) => item_id)).size, 16);
  const outcomes = await Promise.all(claims.map((claim) => sandbox.json(done(claim))));
  assert.deepEqual(
    shop.landedFiles(),
    ids.map((id) => `${id}.txt`),
  );
  for (const { receipt } of outcomes) assert.equal(receipt.tree, sandbox.git('rev-parse', `${receipt.commit}^{tree}`));
  assert.deepEqual(
    [shop.record.status, shop.record.integration.tip],
    ['completed', sandbox.git('rev-parse', shop.branch)],
  );
  assert.equal(sandbox.git('worktree', 'list').split('\n').length, 1);
  assert.equal(sandbox.git('branch', '--format=%(refname:short)'), `main\n${shop.branch}`);
});

test('two items that pass alone and fail together do not both land, even when one is submitted during the checks of the other', async () => {
  const shop = await queued({ a: {}, b: {} });
  const { sandbox } = shop;
  const [arrived, proceed] = [gate(sandbox, 'arrived'), gate(sandbox, 'proceed')];
  const pause = `if [ ! -f a.txt ] && mkdir ${sandbox.temp}/paused; then echo > ${arrived.file}; cat ${proceed.file}; fi`;
  sandbox.write('.claude/pathways.yml', {
    checks: [pause, 'if [ -f a.txt ] && [ -f b.txt ]; then echo they clash; exit 3; fi'],
  });
  const [a, b] = [await shop.work('A'), await shop.work('B')];
  const first = sandbox.ok(done(b));
  await arrived.reached();
  const slow = sandbox.refused(done(a));
  await until(() => shop.items.a.submission);
  await proceed.open();
  await first;
  assert.match(
    await slow,
    /S-1 cannot land: a check failed on the merged tree[\s\S]*exit 3[\s\S]*\| they clash[\s\S]*queue done S-1 --worker A/,
  );
  assert.deepEqual([shop.landedFiles(), shop.statuses], [['b.txt'], { a: 'executing', b: 'completed' }]);
  assert.equal(sandbox.git('-C', a.worktree, 'rev-parse', 'HEAD'), a.commit);
});

test('done refuses no commit, an empty one and uncommitted work, but not what copy and setup made', async () => {
  const shop = await queued(
    { a: { commands: ['test -f .env && test -f made/x'] } },
    { copy: ['.env'], setup: ['mkdir made && echo > made/x && echo more >> base.txt'] },
  );
  const { sandbox } = shop;
  sandbox.write('.env', 'KEY=1');
  const claim = await shop.claim('w');
  const git = (...args) => sandbox.git('-C', claim.worktree, ...args);
  assert.match(await sandbox.refused(done(claim)), /it has no commit/);
  git('commit', '--allow-empty', '-m', 'Nothing');
  assert.match(await sandbox.refused(done(claim)), /change no file/);
  for (const file of ['a.txt', 'extra.txt']) sandbox.write(`${claim.worktree}/${file}`, 'x');
  assert.match(await sandbox.refused(done(claim)), /2 files in .* are not committed\.\n {2}a\.txt\n {2}extra\.txt\n/);
  git('add', 'a.txt', 'extra.txt');
  git('commit', '-m', 'Work');

  assert.equal((await sandbox.json(done(claim, 'verify'))).status, 'passed');
  assert.deepEqual([shop.landedFiles(), shop.statuses.a], [[], 'executing']);
  const { receipt, rescue_ref } = await sandbox.json(done(claim), { cwd: claim.worktree });
  assert.deepEqual(
    [receipt.undeclared_files, receipt.commits.length, receipt.commands[0].exit_code, rescue_ref],
    [['extra.txt'], 2, 0, undefined],
  );
  assert.deepEqual((await sandbox.json(done(claim))).receipt, receipt);
});

test('an executor cannot weaken the checks, by settings in its worktree or by a file that git ignores', async () => {
  const shop = await queued({ a: {} }, { checks: ['test -f built'] });
  const claim = await shop.work('w', { '.claude/pathways.yml': 'checks: []', '.gitignore': 'built', built: '' });
  assert.match(await shop.sandbox.refused(done(claim), { cwd: claim.worktree }), /test -f built \(exit 1\)/);
});

test('a conflict names its files and leaves the worktree alone; a check that hangs is stopped', async () => {
  const shop = await queued({ a: {}, b: {}, c: { commands: ['sleep 600'] } }, { limits: { check_minutes: 0.005 } });
  const { sandbox } = shop;
  const [a, b, c] = [
    await shop.work('A', { 'base.txt': 'A' }),
    await shop.work('B', { 'base.txt': 'B' }),
    await shop.work('C'),
  ];
  assert.match(await sandbox.ok(done(a)), /unverified/);
  assert.match(await sandbox.refused(done(b)), /conflicts with pathways\/.*\n {2}base\.txt\n/);
  assert.deepEqual(
    [sandbox.git('-C', b.worktree, 'status', '--porcelain'), sandbox.read(`${b.worktree}/base.txt`)],
    ['', 'B'],
  );
  assert.match(await sandbox.refused(done(c)), /sleep 600 \(stopped at the time limit\)/);
  for (const view of [
    ['queue', 'dag'],
    ['queue', 'dag', '--mermaid'],
    ['queue'],
    ['queue', 'detail', 'S-1'],
    ['issue', 'history'],
    ['issue', 'status', 'a'],
  ]) {
    assert.match(await sandbox.ok(view), /unverified/, view.join(' '));
  }
});

test('in the checkout itself: `issue next`, and CCW executors that call done with no claim', async () => {
  const shop = await queued({ a: {}, b: {}, c: {}, d: { depends_on: ['c'] } }, { checks: ['test ! -f broken'] });
  const { sandbox } = shop;
  const finish = (id, ...args) => ['issue', 'done', shop.items[id].item_id, ...args];
  assert.match(await sandbox.refused(finish('a')), /it has no commit/);
  assert.match(await sandbox.refused(finish('d')), /not ready: it is waiting \(needs S-3\)/);
  const commits = ['a', 'b'].map((id) => sandbox.write(`${id}.txt`, id) && sandbox.commit(`Do ${id}`));
  await sandbox.ok(finish('b', '--result', '{"tests_passed":true}'));
  assert.match(await sandbox.refused(finish('c')), /it has no commit/);
  await sandbox.ok(finish('a'));
  assert.deepEqual(
    [shop.items.a.receipt.commits, shop.items.b.receipt.commits, shop.items.b.result],
    [[commits[0]], [commits[1]], { tests_passed: true }],
  );

  const next = JSON.parse(await sandbox.ok(['issue', 'next']));
  assert.deepEqual(
    [next.issue_id, next.worktree, next.resumed, next.queue_progress.progress],
    ['c', sandbox.dir, false, '2/4'],
  );
  assert.equal(JSON.parse(await sandbox.ok(['issue', 'next'])).resumed, true);
  sandbox.write('broken', '');
  sandbox.commit('Break it');
  assert.match(await sandbox.refused(finish('c')), /a check failed on main/);
  await sandbox.ok(finish('c', '--fail', '--reason', '{"error_type":"test_failed","message":"It broke"}'));
  assert.equal(JSON.parse(await sandbox.ok(['issue', 'next'])).status, 'empty');
  assert.equal(JSON.parse(await sandbox.ok(['issue', 'detail', 'S-9'])).status, 'error');
  await sandbox.ok(['issue', 'retry', 'c']);
  assert.equal(shop.statuses.c, 'pending');
  assert.equal(sandbox.git('branch', '--format=%(refname:short)'), 'main');
});
