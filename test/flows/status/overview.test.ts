import assert from 'node:assert/strict';
import { test } from 'node:test';
import { repoWithBacklog, STORE } from '../../support/backlog.ts';
import { plan, queued, task } from '../../support/execution.ts';
import { gatedPull } from '../../support/pulls.ts';
import { Sandbox } from '../../support/sandbox.ts';

test('status joins issues, branches and pull requests, and shows what it can without GitHub', async () => {
  const { sandbox, work, hub, repo } = await gatedPull({ isDraft: true });
  repo.addIssue({ title: 'Only on GitHub' });
  const { issues, branches, offline } = await sandbox.json(['status']);
  assert.deepEqual(issues.map(({ pid, state }) => `${pid} ${state}`).sort(), ['TRAY-1 in_progress', 'TRAY-3 open']);
  assert.deepEqual(
    [branches.map(({ pid, worktree, pull }) => [pid, worktree, pull.state]), offline],
    [[['TRAY-1', work.cwd, 'draft']], false],
  );

  hub.inject(() => true, '502-before', { times: Infinity });
  const { code, stdout, stderr } = await sandbox.run(['status']);
  assert.equal(code, 0);
  assert.match(stderr, /warning: .*Only what this clone knows/);
  assert.match(stdout, new RegExp(`${work.branch} +TRAY-1`));
});

test('an item that landed with nothing to check is called unverified', async () => {
  const repo = repoWithBacklog({ A: { files: ['a.js'] }, B: { files: ['b.js'] }, C: { files: ['c.js'] } });
  await repo.ok(['queue', 'form']);
  const [{ id }] = (await repo.json(['status'])).queues;
  const file = `${STORE}/queues/${id}.json`;
  const queue = JSON.parse(repo.read(file));
  Object.assign(queue.solutions[0], { status: 'completed', verified: false });
  Object.assign(queue.solutions[1], { status: 'completed' });
  repo.write(file, queue);
  assert.match(await repo.ok(['status']), /1 unverified, 1 completed, 1 ready\n +S-1 +unverified/);
});

test('the next step follows a queue from its claim, through a failure and a new plan, to its delivery', async () => {
  const shop = await queued({ a: {} });
  const { sandbox } = shop;
  const next = async () => (await sandbox.json(['status'])).next.command;
  await shop.claim('w1');
  assert.equal(await next(), 'pathways queue dag');
  await sandbox.ok(['queue', 'fail', 'S-1', '--worker', 'w1', '--reason', 'It cannot work.']);
  await sandbox.ok(['issue', 'solution', 'a', '--bind', '--data', { approach: 'Anew.', tasks: [task(['b.txt'])] }]);
  assert.equal(await next(), `pathways queue retry ${shop.id}:S-1`);
  assert.equal((await sandbox.json(['queue', 'retry', `${shop.id}:S-1`, '--dry-run'])).retried.length, 1);

  await sandbox.ok(['queue', 'add', 'a']);
  const { worktree } = await shop.claim('w1');
  sandbox.write(`${worktree}/b.txt`, 'b\n');
  sandbox.commit('Add b', worktree);
  await sandbox.ok(['queue', 'done', 'S-2', '--worker', 'w1']);
  assert.equal(await next(), `pathways queue finish ${shop.id}`);
  await sandbox.ok(['queue', 'finish']);
  assert.equal(await next(), 'pathways start "<what to do>"');
});

test('planned work is to be queued, but work that has started is neither planned nor queued unasked', async () => {
  const sandbox = new Sandbox();
  plan(sandbox, { a: {}, b: { status: 'registered' } });
  assert.equal((await sandbox.json(['status'])).next.command, 'pathways queue form');
  for (const id of ['a', 'b']) await sandbox.ok(['start', (await sandbox.json(['mint', id])).pid]);
  assert.deepEqual((await sandbox.json(['plan', 'batches'])).batches, []);
  assert.match((await sandbox.run(['queue', 'form'])).stderr, /a is left out: work on it has started/);
  assert.match(await sandbox.ok(['queue', 'form', '--issue', 'a']), /1 solution/);
});
