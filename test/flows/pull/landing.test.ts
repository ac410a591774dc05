import assert from 'node:assert/strict';
import { test } from 'node:test';
import { call, converse } from '../../support/claude.ts';
import { addEvent, addRun, dropFromQueue } from '../../support/github/actions.ts';
import { gatedPull, workIn } from '../../support/pulls.ts';

const MERGE = ['pr', 'merge'];

test("a maintainer's comment outlasts our answer, and the overruled merge follows the repository's rules", async () => {
  const message = 'Retry, which never fixes #9\n\nThree times.\n\nSigned-off-by: Dev <dev@example.com>';
  const { sandbox, work, repo, pull, head } = await gatedPull({ message });
  repo.settings.squashMergeCommitTitle = 'COMMIT_OR_PR_TITLE';
  repo.rules.push({ type: 'REQUIRED_LINEAR_HISTORY' });
  repo.requiredChecks.main = ['test'];
  repo.addCheck(head);
  repo.addStatus(head, { name: 'preview', state: 'FAILURE' });
  const theirs = repo.addPull({ head: 'main', base: work.branch, author: 'peer' });
  const hold = repo.addComment(pull, { author: 'lead', permission: 'admin', body: 'Do not merge' });
  await work.ok(['pr', 'reply', hold.id, 'Understood.']);
  assert.match(pull.comments.at(-1).body, /@lead, on \[your comment\].*\n\nUnderstood\./);
  const refusal = await work.refused([...MERGE, '--skip-optional']);
  const [, flags] = /> Do not merge\n.*pathways pr merge (--skip-optional --overrule \w+)/.exec(refusal);
  const overruling = [...MERGE, ...flags.split(' ')];
  hold.body = 'Do not merge, really';
  assert.match(await work.refused(overruling), /An answer is due to 1 comment/);
  hold.body = 'Do not merge';
  assert.match(await work.refused([...overruling, '--method', 'merge']), /Give --method as squash or rebase/);

  const command = `pathways ${overruling.join(' ')}`;
  const script = [`cd ${work.cwd}/src`, command, 'pwd'].map((line) => call('Bash', { command: line }));
  const [, merged, after] = (await converse(sandbox, { script, allow: ['Bash'] })).results;
  assert.equal(merged.isError, false, merged.text);
  assert.match(merged.text, /have not passed: "preview"\.\nOverruled: lead\./);
  assert.deepEqual([after.isError, sandbox.exists(work.cwd), theirs.base], [false, false, work.branch]);
  assert.equal(
    sandbox.git('log', '-1', '--format=%B', 'main'),
    'Retry, which never fixes issue #9 (#2)\n\nThree times.\n\nSigned-off-by: Dev <dev@example.com>',
  );
});

test('a merge queue is joined and waited for, and then the issue and the base catch up', async () => {
  const { sandbox, work, hub, repo, pull, head } = await gatedPull({ isDraft: true });
  repo.queue = [];
  addRun(repo, head, { jobs: { test: 'SKIPPED' } });
  const { green, next } = await work.json(['pr', 'status']);
  assert.deepEqual([green, next.action], [false, 'ready-for-checks']);
  await work.ok(['pr', 'ready']);
  assert.equal(await work.next(), 'wait-for-checks');
  addRun(repo, head, { jobs: { test: 'SUCCESS' } });
  assert.deepEqual([(await work.json(MERGE)).queued, repo.queue, repo.issue(1).state], [true, [pull], 'OPEN']);

  hub.after('ReadPassage', () => dropFromQueue(pull, 'CI failed'));
  assert.match(await work.ok(['pr', 'watch', '--interval', '1']), /> CI failed[\s\S]*Next: left-queue/);
  repo.merge(pull);
  repo.rename('basket');
  assert.deepEqual((await sandbox.json(['clean'])).closed, ['TRAY-1']);
  assert.deepEqual([repo.issue(1).labels, sandbox.read('src/a.js')], [['done'], 'retry\n']);

  addRun(repo, pull.mergeOid, { event: 'push', jobs: { test: { conclusion: 'FAILURE', log: 'not ok 7' } } });
  addRun(repo, pull.mergeOid, { workflow: 'Nightly', event: 'schedule', jobs: { night: null } });
  assert.match(await sandbox.ok(['pr', 'watch', '--merged', '2']), /1 failed\n[\s\S]*> not ok 7[\s\S]*CI has failed/);
});

test('an issue that is reopened after a merge goes on from that merge with fresh ticks, until it is abandoned', async () => {
  const { sandbox, work, repo, pull } = await gatedPull();
  await work.ok(['progress', '--done', 'green']);
  repo.merge(pull);
  const issue = Object.assign(repo.issue(1), { state: 'OPEN', labels: [repo.addLabel({ name: 'in review' }).name] });
  addEvent(issue, 'ReopenedEvent');
  const second = workIn(sandbox, await sandbox.json(['start', '1']));
  assert.deepEqual([second.branch, sandbox.read(`${second.cwd}/src/a.js`)], [`${work.branch}-2`, 'retry\n']);
  assert.doesNotMatch(issue.comments[0].body, /\[x\]/);
  assert.deepEqual(issue.labels, ['in progress']);
  assert.deepEqual([(await sandbox.json(['clean'])).closed, issue.state], [[], 'OPEN']);

  second.commit('README.md', 'Ours\n');
  await second.ok(['pr', 'gate']);
  sandbox.write('README.md', 'Theirs\n');
  sandbox.commit('Clash');
  sandbox.git('push', '--quiet', 'origin', 'main');
  assert.match(await second.refused(['pr', 'ready']), /conflicts with main, so it is not ready\.\n {2}README\.md/);
  await second.ok(['pr', 'close', '--comment', 'Not this way.']);
  const { state, labels, comments } = repo.pull(3);
  assert.deepEqual([state, labels.includes('abandoned'), comments.length], ['CLOSED', true, 1]);
  assert.deepEqual([issue.state, issue.labels, sandbox.exists(second.cwd)], ['OPEN', ['planning'], true]);
  assert.doesNotMatch(issue.comments[0].body, /Working on this/);
});

test('a contributor without write access asks again by a comment, and waits for a maintainer, whose merge with gh is caught up with', async () => {
  const { sandbox, work, repo, pull, head } = await gatedPull();
  repo.permissions.dev = 'read';
  const run = addRun(repo, head, { conclusion: 'ACTION_REQUIRED' });
  repo.addReview(pull, { state: 'CHANGES_REQUESTED', commitOid: repo.tip('main') });
  await work.ok(['pr', 'review', 'again']);
  assert.match(pull.comments[0].body, /^@reviewer This is ready for another look/);
  assert.match(await work.ok(['pr', 'status']), /"CI" is awaiting approval[\s\S]*Next: wait-for-maintainer/);
  run.conclusion = undefined;
  repo.addCheck(head);
  repo.addReview(pull);
  assert.match(await work.refused(MERGE), /Only someone with write access can merge/);

  repo.permissions.dev = 'write';
  repo.merge(pull);
  sandbox.git('worktree', 'remove', work.cwd);
  sandbox.git('branch', '-D', work.branch);
  const tool_input = { command: 'gh pr merge 2 --squash --delete-branch' };
  await sandbox.ok(['hook'], {
    input: { hook_event_name: 'PostToolUse', cwd: sandbox.path('.'), tool_name: 'Bash', tool_input },
  });
  assert.deepEqual(repo.issue(1).labels, ['done']);
});
