import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createPull, findPull, markReady, mergePull, readPull, updatePull } from '../../lib/github/pulls.ts';
import { readThreads, replyToThread, requestReviews, resolveThread } from '../../lib/github/reviews.ts';
import { pushBranch, refusalOf, setUp, times } from './setup.ts';

const DRAFT = { base: 'main', head: 'work', title: 'Start faster', body: 'Closes #1', draft: true };

test('a pull request needs pushed commits, and is opened once', async () => {
  const { sandbox, hub, repo, github } = await setUp();
  assert.match(await refusalOf(createPull(github, DRAFT)), /acme\/tray has no branch work.\nPush it/);
  sandbox.git('push', 'origin', 'main:work');
  assert.match(await refusalOf(createPull(github, DRAFT)), /work has no commit that main lacks/);
  const oid = pushBranch(sandbox, 'work');
  assert.match(await refusalOf(createPull(github, { ...DRAFT, base: 'next' })), /has no branch next/);
  hub.inject('CreatePullRequest', 'cut-off');
  const pull = await createPull(github, DRAFT);
  assert.deepEqual([pull.number, pull.isDraft, pull.headOid, pull.state], [1, true, oid, 'open']);
  assert.deepEqual(await createPull(github, DRAFT), pull);
  repo.pull(1).state = 'CLOSED';
  repo.refuses.drafts = true;
  assert.equal((await createPull(github, DRAFT)).isDraft, false);
  assert.equal(repo.pulls.length, 2);
});

test("a branch's pull request is the open one from its own repository", async () => {
  const { sandbox, hub, repo, github } = await setUp();
  const fork = hub.addRepository({ owner: 'dev', name: 'renamed', parent: repo });
  hub.attach(sandbox, fork, 'fork');
  pushBranch(sandbox, 'work', { remote: 'fork' });
  await createPull(github, { ...DRAFT, headRepo: fork });
  assert.equal(await findPull(github, 'work'), undefined);
  repo.addPull({ head: 'work', headRepo: fork, state: 'CLOSED' });
  assert.equal((await findPull(github, 'work', fork)).number, 1);
  repo.pull(1).state = 'CLOSED';
  assert.equal((await findPull(github, 'work', fork)).number, 2);
});

test('a pull request is read with its reviews, and mergeability is asked for again within a bound', async () => {
  const { sandbox, repo, github } = await setUp();
  const oid = pushBranch(sandbox, 'work', { file: 'a.txt' });
  const pull = repo.addPull({ head: 'work', unknownFor: 2, requestedReviewers: ['earlier'] });
  times(100, () => repo.addReview(pull, { author: 'stranger', permission: 'read' }));
  const { submittedAt } = repo.addReview(pull, { state: 'CHANGES_REQUESTED', body: 'No\r\n' });
  await requestReviews(github, pull.id, ['reviewer', 'helper[bot]', 'acme/core']);
  await updatePull(github, pull.id, { body: 'New' });
  const read = await readPull(github, 1);
  assert.deepEqual(
    [read.title, read.body, read.mergeable, read.reviewDecision],
    ['Untitled', 'New', 'MERGEABLE', 'CHANGES_REQUESTED'],
  );
  assert.deepEqual(read.requestedReviewers, ['earlier', 'reviewer', 'helper[bot]', 'acme/core']);
  assert.equal(read.reviews[0].canPush, false);
  assert.deepEqual(read.reviews[100], {
    author: 'reviewer',
    state: 'CHANGES_REQUESTED',
    commitOid: oid,
    submittedAt,
    body: 'No\n',
    canPush: true,
  });
  pull.unknownFor = 3;
  assert.equal((await readPull(github, 1)).mergeable, 'UNKNOWN');
  pushBranch(sandbox, 'main', { file: 'a.txt' });
  const { mergeable, mergeStateStatus } = await readPull(github, 1);
  assert.deepEqual([mergeable, mergeStateStatus], ['CONFLICTING', 'DIRTY']);
});

test('only the checked commit is merged, and issues close only from the default branch', async () => {
  const { sandbox, hub, repo, github } = await setUp();
  const issue = repo.addIssue();
  const checked = pushBranch(sandbox, 'work');
  const part = pushBranch(sandbox, 'part');
  const pull = await createPull(github, DRAFT);
  const nested = await createPull(github, { ...DRAFT, base: 'work', head: 'part', draft: false });
  await mergePull(github, nested, { expectedHeadOid: part, method: 'merge' });
  assert.deepEqual([issue.state, repo.git('rev-parse', 'work^2')], ['OPEN', part]);
  await markReady(github, pull);
  assert.match(
    await refusalOf(mergePull(github, pull, { expectedHeadOid: checked, method: 'squash' })),
    /has moved on/,
  );
  hub.inject('MergePullRequest', '502-after');
  await mergePull(github, pull, { expectedHeadOid: repo.tip('work'), method: 'squash', headline: 'Land it', body: '' });
  assert.equal(repo.git('log', '--format=%s', 'main'), 'Land it\nStart');
  assert.equal(repo.git('show', 'main:part.txt'), 'part');
  assert.deepEqual([issue.state, (await readPull(github, 2)).state], ['CLOSED', 'merged']);
});

test('threads and their comments are read to the end, answered once and resolved', async () => {
  const { sandbox, hub, repo, github } = await setUp();
  pushBranch(sandbox, 'work');
  const pull = repo.addPull({ head: 'work' });
  times(120, () => repo.addThread(pull));
  const last = repo.addThread(pull, {
    path: 'a.js',
    line: 7,
    isOutdated: true,
    comments: times(105, () => ({ body: 'Hm' })),
  });
  hub.inject(1, '502-after');
  await replyToThread(github, last.id, 'Fixed', 'key');
  await replyToThread(github, last.id, 'Fixed', 'key');
  await resolveThread(github, last.id);
  const threads = await readThreads(github, 1);
  const { comments, ...thread } = threads[120];
  assert.deepEqual(thread, { id: last.id, path: 'a.js', line: 7, isResolved: true, isOutdated: true });
  assert.deepEqual([threads.length, comments.length, comments.at(-1).body], [121, 106, 'Fixed']);
});
