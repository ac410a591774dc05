import assert from 'node:assert/strict';
import { test } from 'node:test';
import { repoWithBacklog, STORE } from '../../support/backlog.ts';
import { gatedPull } from '../../support/pulls.ts';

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
