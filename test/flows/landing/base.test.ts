import assert from 'node:assert/strict';
import { test } from 'node:test';
import { STORE } from '../../support/backlog.ts';
import { done, notedIn, queued, RUN, runJson, scripted, WORK } from '../../support/execution.ts';
import { hostedSandbox } from '../../support/hosted.ts';
import { Sandbox } from '../../support/sandbox.ts';

const FINISH = ['queue', 'finish'];
const filesOn = (sandbox, revision) =>
  sandbox
    .git('ls-tree', '-r', '--name-only', revision)
    .split('\n')
    .filter((file) => file.endsWith('.txt'));

test('a conflict with the base reopens only that item and what needs it, with their work', async () => {
  const resolve = `if [ $PATHWAYS_ISSUE = a ]; then grep -q '<<<<<<<' base.txt && echo both > base.txt; fi; git commit -qam Resolve; exit 0`;
  const shop = await queued(
    { a: { files: ['base.txt'] }, b: {}, c: { depends_on: ['a'] } },
    scripted(resolve, { checks: ['true'] }),
  );
  const { sandbox } = shop;
  for (const _ of [1, 2, 3]) await sandbox.ok(done(await shop.work('w')));
  sandbox.write('base.txt', 'theirs\n');
  sandbox.commit('Change the base');
  assert.match(
    await sandbox.refused(FINISH),
    /2 items[\s\S]*S-1 had landed, but main has changed since: it conflicts with main\.\s+base\.txt/,
  );
  assert.deepEqual(shop.statuses, { a: 'pending', b: 'completed', c: 'pending' });
  await sandbox.ok([...FINISH, '--partial']);
  assert.equal((await runJson(sandbox)).code, 0);
  assert.deepEqual(notedIn(sandbox, 'starts'), ['a']);
  await sandbox.ok(FINISH);
  assert.deepEqual([sandbox.read('base.txt'), filesOn(sandbox, 'main')], ['both\n', ['b.txt', 'base.txt', 'c.txt']]);
});

test('an item that merges with the base but fails on it is found among the rest', async () => {
  const shop = await queued({ a: {}, b: {} }, { checks: ['test ! -f a.txt || test ! -f clash'] });
  const { sandbox } = shop;
  for (const _ of [1, 2]) await sandbox.ok(done(await shop.work('w')));
  sandbox.write('clash', '');
  sandbox.commit('Clash');
  assert.match(await sandbox.refused(FINISH), /S-1 had landed.*a check failed/);
  assert.deepEqual(shop.statuses, { a: 'pending', b: 'completed' });
});

test('what the user amended away comes back neither with landed work nor with work that was under way', async () => {
  const sandbox = new Sandbox({ settings: JSON.stringify({ checks: ['test ! -f bad'] }) });
  for (const file of ['keys.txt', 'pay.txt']) sandbox.write(file, file);
  sandbox.commit('Payments');
  const shop = await queued({ a: {}, b: {}, c: {} }, {}, sandbox);
  const [a, b, c] = [await shop.work('A'), await shop.work('B'), await shop.work('C', { 'c.txt': '', bad: '' })];
  await sandbox.ok(done(a));
  sandbox.git('rm', '--quiet', 'keys.txt');
  sandbox.git('commit', '--amend', '-m', 'Payments');
  await sandbox.ok([...FINISH, '--partial']);
  sandbox.git('-C', b.worktree, 'merge', '--no-edit', shop.branch);
  await sandbox.ok(done(b));
  assert.match(await sandbox.refused(done(c)), /has been moved onto it/);
  sandbox.git('-C', c.worktree, 'rm', '--quiet', 'bad');
  sandbox.commit('Mend', c.worktree);
  await sandbox.ok(done(c));
  await sandbox.ok(FINISH);
  assert.deepEqual(filesOn(sandbox, 'main'), ['a.txt', 'b.txt', 'c.txt', 'pay.txt']);
  assert.equal(sandbox.git('log', '--full-history', '--oneline', 'main', '--', 'keys.txt'), '');
});

test('a delivery that the user has taken back is not said to be there', async () => {
  const shop = await queued({ a: {} });
  const { sandbox } = shop;
  const before = sandbox.git('rev-parse', 'main');
  await sandbox.ok(done(await shop.work('w')));
  await sandbox.ok(FINISH);
  sandbox.git('reset', '--hard', before);
  sandbox.git('merge', /git merge (\w+)/.exec(await sandbox.refused(FINISH))[1]);
  assert.match(await sandbox.ok(FINISH), /is on main already/);
});

test('linear history has no merge, keeps authors and messages, and needs no rescue, also when the base moves', async () => {
  const shop = await queued({ a: {}, b: {}, c: {} }, { history: 'linear', checks: ['true'] });
  const { sandbox } = shop;
  const [a, b, c] = [await shop.work('A'), await shop.work('B'), await shop.work('C')];
  sandbox.git(
    '-C',
    b.worktree,
    'commit',
    '--allow-empty',
    '--author',
    'Other <other@example.invalid>',
    '-m',
    'Say more\n\nTask-ID: T1',
  );
  await sandbox.ok(done(a));
  sandbox.git('-C', c.worktree, 'merge', '--no-edit', shop.branch);
  for (const claim of [b, c]) assert.equal((await sandbox.json(done(claim))).rescue_ref, undefined);
  sandbox.write('moved.txt', '');
  sandbox.commit('Move on');
  await sandbox.ok(FINISH);
  assert.deepEqual(sandbox.git('log', '--reverse', '--format=%s/%an', 'main').split('\n'), [
    'Start/Test',
    'Move on/Test',
    'Do a/Test',
    'Do b/Test',
    'Say more/Other',
    'Do c/Test',
  ]);
});

test('--each opens a pull request for each item, stacked where one needs another, and issues get their labels', async () => {
  const { sandbox, repo } = await hostedSandbox({
    settings: `checks: ["true"]\nexecutors:\n  script: ${JSON.stringify(['sh', '-c', WORK])}\n`,
  });
  const [open, closed] = [repo.addIssue({ title: 'A' }), repo.addIssue({ title: 'Gone', state: 'CLOSED' })];
  const plans = {
    a: { github_url: open.url },
    b: {},
    c: { depends_on: ['a'] },
    d: { depends_on: ['b', 'c'] },
    gone: { github_url: closed.url },
  };
  const shop = await queued(plans, {}, sandbox);
  assert.match((await runJson(sandbox, '--parallel', '1')).stderr, /gone was finished another way/);
  assert.deepEqual(open.labels, ['in progress']);
  for (const _ of [1, 2]) await sandbox.ok([...FINISH, '--each']);
  const branchOf = (id) => shop.branch.replace('integration', `pull-${shop.items[id].item_id.toLowerCase()}`);
  const shown = Object.fromEntries(repo.pulls.map(({ title, head, base }) => [title, [base, filesOn(sandbox, head)]]));
  assert.deepEqual(shown, {
    'Issue a': ['main', ['a.txt']],
    'Issue b': ['main', ['b.txt']],
    'Issue c': [branchOf('a'), ['a.txt', 'c.txt']],
    'Issue d': [branchOf('c'), ['a.txt', 'b.txt', 'c.txt', 'd.txt']],
  });
  assert.deepEqual([repo.pulls.length, open.labels], [4, ['in review']]);
});

test('a pull request whose branch is made anew is replaced, not added to', async () => {
  const { sandbox, repo } = await hostedSandbox({ settings: 'history: linear\n' });
  const shop = await queued({ a: {} }, {}, sandbox);
  await sandbox.ok(done(await shop.work('w')));
  await sandbox.ok(FINISH);
  sandbox.write('moved.txt', '');
  const moved = sandbox.commit('Move on');
  sandbox.git('push', '--quiet', 'origin', 'main');
  await sandbox.ok(FINISH);
  assert.deepEqual([repo.pulls.length, sandbox.git('rev-parse', `${repo.tip(shop.branch)}^`)], [1, moved]);
});

test('a queue that was begun before there was a train is finished by it, also on a base that was rewritten', async () => {
  const shop = await queued({ a: {}, b: {}, c: {}, d: {} }, scripted(WORK, { checks: ['true'] }));
  const { sandbox } = shop;
  const [a, b, c] = [await shop.work('A'), await shop.work('B'), await shop.work('C')];
  for (const claim of [a, b]) await sandbox.ok(done(claim));
  await sandbox.ok([...done(c, 'fail'), '--reason', { error_type: 'not_landed', message: 'A flake' }]);
  const NEWER = ['span', 'place', 'head', 'base', 'shared_with', 'grade', 'concerns'];
  const older = ({ receipt, ...item }) => ({
    ...item,
    receipt: receipt && Object.fromEntries(Object.entries(receipt).filter(([key]) => !NEWER.includes(key))),
  });
  sandbox.write(`${STORE}/queues/${shop.id}.json`, { ...shop.record, solutions: shop.record.solutions.map(older) });
  sandbox.git('rm', '--quiet', 'base.txt');
  sandbox.git('commit', '--amend', '-m', 'Start again');
  for (const command of [['queue', 'retry'], RUN, FINISH]) await sandbox.ok(command);
  assert.deepEqual(
    [filesOn(sandbox, 'main'), notedIn(sandbox, 'starts')],
    [['a.txt', 'b.txt', 'c.txt', 'd.txt'], ['d']],
  );
});
