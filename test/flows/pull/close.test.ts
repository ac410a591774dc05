import assert from 'node:assert/strict';
import { test } from 'node:test';
import { hostedSandbox } from '../../support/hosted.ts';
import { workIn } from '../../support/pulls.ts';
import { Sandbox } from '../../support/sandbox.ts';

test('close --issue gives up the issue too, and keeps the work', async () => {
  const { sandbox, repo } = await hostedSandbox();
  const issue = repo.addIssue({ title: 'Retry uploads' });
  const work = workIn(sandbox, await sandbox.json(['start', '1']));
  const head = work.commit('src/a.js', 'retry\n');
  await work.ok(['pr', 'close', '--issue', '--dry-run']);
  assert.deepEqual([repo.pulls[0].state, issue.state], ['OPEN', 'OPEN']);
  assert.deepEqual((await work.json(['pr', 'close', '--issue'])).closed, ['TRAY-1']);
  assert.deepEqual([repo.pulls[0].state, issue.state, issue.stateReason], ['CLOSED', 'CLOSED', 'NOT_PLANNED']);
  assert.equal(sandbox.git('-C', work.cwd, 'rev-parse', 'HEAD'), head);
});

test('without GitHub, close gives the issue back with no ticks', async () => {
  const sandbox = new Sandbox();
  const work = workIn(sandbox, await sandbox.json(['start', 'Retry uploads', '--make-issue']));
  await work.ok(['progress', '--done', 'scope']);
  assert.match(await work.refused(['pr', 'close', '--comment', 'No.']), /no pull request to comment on/);
  assert.deepEqual((await work.json(['pr', 'close'])).open, ['TRAY-1']);
  const { done, note } = await work.json(['progress']);
  assert.deepEqual([done, note], [[], `${work.branch} was abandoned.`]);
});
