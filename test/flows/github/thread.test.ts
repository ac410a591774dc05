import assert from 'node:assert/strict';
import { test } from 'node:test';
import { jsonLines, STORE } from '../../support/backlog.ts';
import { exampleSandbox } from '../../support/example.ts';
import { startGitHub } from '../../support/github/index.ts';
import { assessmentOf, hostedSandbox } from '../../support/hosted.ts';
import { Sandbox } from '../../support/sandbox.ts';

const BODY = '## Problem\r\n\r\nIt breaks.\r\n';

test('compaction reads a long thread to its end, and folds only what people with write access wrote', async () => {
  const { sandbox, hub, repo } = await hostedSandbox();
  const issue = repo.addIssue({ title: 'Fix', body: BODY });
  repo.addComment(issue, { body: assessmentOf('a stranger says so'), author: 'stranger', permission: 'read' });
  repo.addComment(issue, { body: assessmentOf('a stranger edited this'), editor: 'stranger' });
  for (let index = 0; index < 130; index++) repo.addComment(issue, { body: 'Me too', author: `user${index}` });
  repo.addComment(issue, {
    body: assessmentOf('it races').replaceAll('\n', '\r\n'),
    author: 'maintainer',
    permission: 'write',
  });
  const { stderr } = await sandbox.run(['issue', 'compact', 'TRAY-1']);
  assert.equal(stderr.match(/without write access/g).length, 2);
  assert.deepEqual(issue.body.match(/^- .* — src.*/gm), ['- it races — src/a.js:1']);
  assert.equal(hub.operations.filter(({ name }) => name === 'Permission').length, 2);
  repo.editBody(issue, issue.body.replaceAll('\n', '\r\n'), 'maintainer');
  assert.equal((await sandbox.json(['issue', 'compact', issue.url])).changed, false);
  assert.deepEqual(hub.mutations, ['UpdateIssue']);
});

for (const moment of ['ReadIssueBody', 'UpdateIssue']) {
  test(`an edit that a person saves just before ${moment} is merged`, async () => {
    const { sandbox, hub, repo } = await hostedSandbox();
    const issue = repo.addIssue({ title: 'Fix', body: BODY });
    hub.before(moment, () => repo.editBody(issue, `${BODY}\r\nOnly on Mondays.\r\n`, 'maintainer'));
    await sandbox.ok(['issue', 'comment', '1', '--body', assessmentOf('it races')]);
    assert.match(issue.body, /Only on Mondays\.[\s\S]*- it races/);
  });
}

test("a plan that meets a person's edit at the last moment puts their text back", async () => {
  const { sandbox, hub, repo } = await hostedSandbox();
  const issue = repo.addIssue({ title: 'Fix', body: '## Problem\n\nIt breaks.\n' });
  const theirs = '## Problem\n\nIt breaks.\n\n## Proposed solution\n\nTheirs.\n';
  hub.before('UpdateIssue', () => repo.editBody(issue, theirs, 'maintainer'));
  assert.match(
    await sandbox.refused(['issue', 'edit', '1', '--plan', sandbox.write('plan.md', 'Ours.')]),
    /-Theirs\.\n\s*\+Ours\./,
  );
  assert.equal(issue.body, theirs);
});

test('near the size limit the comment is posted, and the body is left as it is', async () => {
  const { sandbox, repo } = await hostedSandbox();
  const body = `## Problem\n\n${'word '.repeat(11_980)}\n`;
  const issue = repo.addIssue({ title: 'Fix', body });
  assert.match(
    await sandbox.refused(['issue', 'comment', '1', '--body', assessmentOf('it races')]),
    /is posted at[\s\S]*size limit[\s\S]*issue compact TRAY-1/,
  );
  assert.deepEqual([issue.body, issue.comments.length], [body, 1]);
});

test('a write that landed behind a 502, a cut-off reply or a rate limit is made once', async () => {
  const { sandbox, hub, repo } = await hostedSandbox();
  hub.inject('CreateIssue', '502-after');
  hub.inject('AddComment', 'cut-off');
  hub.inject('UpdateIssue', 'secondary-limit', { seconds: 0 });
  await sandbox.ok(['mint', 'Fix', '--type', 'fix']);
  await sandbox.ok(['issue', 'comment', '1', '--body', assessmentOf('it races')]);
  assert.deepEqual(
    repo.issues.map(({ comments, labels }) => [comments.length, labels]),
    [[1, ['planning', 'bug']]],
  );
  assert.match(repo.issue(1).body, /- it races/);
});

test('pulling never resets local planning, and blocked-by links order the queue', async () => {
  const { sandbox, repo } = await hostedSandbox();
  const [first, second] = ['First', 'Second'].map((title) => repo.addIssue({ title, body: 'x'.repeat(900) }));
  assert.equal((await sandbox.json(['issue', 'pull'])).imported, 2);
  for (const id of ['GH-1', 'GH-2']) {
    sandbox.write(
      `${STORE}/solutions/${id}.jsonl`,
      jsonLines([{ id: `SOL-${id}`, tasks: [{ id: 'T1', title: 'Do', files: [`${id}.js`] }] }]),
    );
    await sandbox.ok(['issue', 'bind', id, `SOL-${id}`]);
  }
  await sandbox.ok(['issue', 'update', '#1', '--priority', 'critical']);
  first.title = 'Renamed';
  repo.addIssue({ title: 'Third' });
  const { imported, updated, skipped } = await sandbox.json(['issue', 'pull']);
  assert.deepEqual([imported, updated, skipped], [1, 1, 1]);
  const { title, status, priority, bound_solution_id, pid, context } = (await sandbox.json(['issue', 'status', 'GH-1']))
    .issue;
  assert.deepEqual(
    [title, status, priority, bound_solution_id, pid, context.length],
    ['Renamed', 'planned', 1, 'SOL-GH-1', 'TRAY-1', 900],
  );

  first.blockedBy.push(second);
  assert.deepEqual((await sandbox.json(['queue', 'form'])).issues_queued, ['GH-2', 'GH-1']);
});

test('a planner gets the context of an issue that this clone has never seen', async () => {
  const { sandbox, repo } = await hostedSandbox();
  repo.addIssue({ title: 'Fix', body: BODY });
  assert.match(await sandbox.ok(['context', 'TRAY-1']), /GH-1[\s\S]*> It breaks\./);
});

test('--repo and a bare PID find a checkout beside this one', async () => {
  const { sandbox, hub } = await hostedSandbox();
  const api = hub.addRepository({ name: 'backend' });
  const sibling = new Sandbox({ settings: 'prefixes:\n  acme/backend: API\n' });
  hub.attach(sibling, api);
  sandbox.git('clone', '--quiet', '--origin=mirror', api.bare, '../server');
  sandbox.git('-C', '../server', 'remote', 'add', 'origin', `${api.url}.git`);
  sandbox.git('-C', '../server', 'config', `url.${api.bare}.insteadOf`, `${api.url}.git`);
  const pids = [];
  for (const name of ['acme/backend', 'backend', 'api'])
    pids.push((await sandbox.json(['mint', `Via ${name}`, '--repo', name])).pid);
  assert.deepEqual(pids, ['API-1', 'API-2', 'API-3']);
  assert.equal((await sandbox.json(['issue', 'body', 'API-2'])).title, 'Via backend');
  assert.equal(
    (await sandbox.json(['kickoff', 'API-1'])).worktree,
    sandbox.path('../server/.worktrees/api-1-via-acme-backend'),
  );
  assert.match(await sandbox.refused(['mint', 'Lost', '--repo', 'nowhere']), /No repository here is called nowhere/);
  assert.equal(hub.repo.issues.length, 0);
});

test('init takes the GitHub remote, and an area is promoted there once', async () => {
  const sandbox = exampleSandbox({ settings: false });
  const { repo } = await startGitHub(sandbox);
  const { tracker, prefix } = await sandbox.json(['init']);
  assert.deepEqual([tracker, prefix], ['acme/tray', 'TRAY']);
  await sandbox.ok(['survey', 'mint', 'auth']);
  assert.equal((await sandbox.json(['survey', 'promote', 'auth'])).pr, repo.pulls[0].url);
  assert.deepEqual(
    repo.issues.map(({ title }) => title),
    ['Token refresh'],
  );
});

test('the ruleset needs a yes, spares our own branches, and explains a plan that lacks it', async () => {
  const { sandbox, hub, repo } = await hostedSandbox();
  assert.match(await sandbox.refused(['ruleset']), /needs your word/);
  assert.deepEqual(hub.mutations, []);
  repo.refuses.rulesets = true;
  assert.match(await sandbox.refused(['ruleset', '--yes']), /GitHub plan of acme\/tray does not allow/);
  repo.refuses.rulesets = false;
  const { pattern, exclude } = await sandbox.json(['ruleset', '--yes']);
  assert.deepEqual(
    ['tray-4-fix-it', 'fix/typo', 'wip', 'api-4-x'].map((name) => new RegExp(pattern).test(name)),
    [true, true, false, false],
  );
  assert.deepEqual(exclude.slice(0, 2), ['~DEFAULT_BRANCH', 'pathways/**/*']);
  assert.equal((await sandbox.json(['ruleset', '--yes'])).created, false);
});
