import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { gatedPull, workIn } from '../../support/pulls.ts';
import { Sandbox } from '../../support/sandbox.ts';

const MERGE = ['pr', 'merge'];

test('without CI it merges only when told so, only the checked commit, and closes no bystander', async () => {
  const settings = 'review:\n  grace_seconds: 0\n';
  const { sandbox, work, hub, repo, pull, head } = await gatedPull({
    settings,
    message: 'Retry, which never fixes #3',
  });
  const bystander = repo.addIssue();
  const stacked = repo.addPull({ head: 'main', base: work.branch });
  assert.match(await work.refused(MERGE), /not green[\s\S]*pr merge --no-ci/);
  const sent = hub.mutations.length;
  await work.ok([...MERGE, '--no-ci', '--dry-run']);
  assert.deepEqual([hub.mutations.length, sandbox.exists(work.cwd)], [sent, true]);

  const moveTo = (commit) => repo.git('update-ref', `refs/heads/${work.branch}`, commit);
  hub.before('MergePullRequest', () => moveTo(repo.git('commit-tree', `${head}^{tree}`, '-p', head, '-m', 'Late')));
  assert.match(await work.refused([...MERGE, '--no-ci']), /has moved on/);
  assert.equal(await work.next('--no-ci'), 'pull');
  moveTo(head);
  assert.match(await work.ok([...MERGE, '--no-ci']), /No CI has checked it/);
  assert.deepEqual([pull.state, bystander.state, stacked.base], ['MERGED', 'OPEN', 'main']);
});

test('a merge into another base that fails afterwards is finished by the next run, which closes the issue', async () => {
  const { sandbox, work, hub, repo, pull, head } = await gatedPull();
  repo.git('branch', 'release', 'main');
  pull.base = 'release';
  repo.addCheck(head);
  hub.inject('CloseIssue', () => ({ status: 401, body: { message: 'Bad credentials' } }));
  await work.refused(MERGE);
  assert.deepEqual([pull.state, repo.issue(1).state, sandbox.exists(work.cwd)], ['MERGED', 'OPEN', true]);
  assert.match(await work.ok(MERGE), /Already merged/);
  assert.deepEqual([repo.issue(1).state, sandbox.exists(work.cwd)], ['CLOSED', false]);
});

test('clean keeps whatever could be lost and says why, and the hook removes the rest', async () => {
  const { sandbox, work, repo, pull, head } = await gatedPull();
  const reason = async () => (await sandbox.json(['clean'])).kept[0].reason;
  assert.equal(await reason(), '#2 is still open');
  repo.merge(pull);
  repo.git('branch', '-D', work.branch);
  const note = sandbox.write(`${work.cwd}/notes.txt`, 'Mine');
  assert.match(await reason(), /uncommitted work in 1 file, such as notes\.txt/);
  sandbox.commit('Later', work.cwd);
  assert.match(await reason(), /commits that were not merged/);
  sandbox.git('-C', work.cwd, 'reset', '--hard', head);
  assert.equal(sandbox.exists(note), false);
  sandbox.git('worktree', 'lock', work.cwd);
  assert.equal(await reason(), 'it is locked');
  sandbox.git('worktree', 'unlock', work.cwd);

  const hook = (hook_event_name, command) =>
    work.ok(['hook'], { input: { hook_event_name, cwd: work.cwd, tool_name: 'Bash', tool_input: { command } } });
  assert.equal((await hook('PreToolUse', 'gh pr merge')) + (await hook('PostToolUse', 'echo gh pr merge')), '');
  assert.match(await hook('PostToolUse', 'gh pr merge 2 --squash'), /Removed .*The folder that you were in is gone/);
  assert.deepEqual([sandbox.exists(work.cwd), sandbox.git('branch')], [false, '* main']);
});

const LOCAL = 'prefixes:\n  local: TRAY\nchecks: ["test ! -f clash || test ! -f a.js"]\n';

test('with only git, the merged tree is checked first and uncommitted work is never disturbed', async () => {
  const sandbox = new Sandbox({ settings: LOCAL, files: { 'notes.txt': 'Old\n' } });
  const begun = await sandbox.json(['kickoff', 'Retry uploads', '--body', '## Proposed solution\n\nTry three times.']);
  const work = workIn(sandbox, begun);
  work.commit('a.js', 'retry\n');
  await work.ok(['pr', 'gate']);
  assert.match(await work.refused(MERGE), /not been marked ready/);
  const hook = sandbox.write('.git/hooks/pre-commit', '#!/bin/sh\nexit 1\n');
  fs.chmodSync(hook, 0o755);
  assert.match(await work.refused(['pr', 'ready']), /git commit failed/);
  fs.rmSync(hook);
  await work.ok(['pr', 'ready']);

  sandbox.write('clash', '');
  const moved = sandbox.commit('Clash');
  assert.match(await work.refused(MERGE), /A check failed on the merge of/);
  assert.equal(sandbox.git('rev-parse', 'main'), moved);
  sandbox.git('mv', 'clash', 'harmless');
  sandbox.commit('Mend');
  sandbox.write('notes.txt', 'Mine\n');
  sandbox.write('a.js', 'Mine too\n');
  assert.match(await work.refused(MERGE), /is in the way/);
  assert.equal(sandbox.read('a.js'), 'Mine too\n');
  fs.rmSync(sandbox.path('a.js'));

  assert.deepEqual((await work.json(MERGE)).closed, ['TRAY-1']);
  assert.deepEqual([sandbox.read('a.js'), sandbox.read('notes.txt')], ['retry\n', 'Mine\n']);
  assert.match(sandbox.read(begun.adr), /Accepted/);
  assert.equal(sandbox.git('worktree', 'list').split('\n').length, 1);
  assert.deepEqual((await sandbox.json(['status'])).issues, []);
});

test("with only git, clean sees a squash, and takes neither new work nor a queue's for merged", async () => {
  const sandbox = new Sandbox();
  const add = (branch, file) => {
    const worktree = sandbox.path('..', branch.replace('/', '-'));
    sandbox.git('worktree', 'add', '-b', branch, worktree);
    if (file) workIn(sandbox, { worktree, branch }).commit(file, 'Text\n');
    return worktree;
  };
  add('fresh');
  sandbox.commit('Start work', add('begun'));
  add('pathways/queue', 'q.js');
  const squashed = add('squashed', 'a.js');
  sandbox.git('merge', 'pathways/queue');
  sandbox.git('merge', '--squash', 'squashed');
  sandbox.commit('Squash');
  assert.match(await sandbox.ok(['clean']), /Kept .*squashed: Pathways did not make it/);
  const named = ['clean', 'begun', 'fresh', 'pathways/queue', 'squashed'];
  assert.equal((await sandbox.json([...named, '--dry-run'])).removed.length, 1);
  assert.ok(sandbox.exists(squashed));
  const { kept } = await sandbox.json(named);
  assert.deepEqual(
    [kept.map(({ branch }) => branch), sandbox.exists(squashed)],
    [['begun', 'fresh', 'pathways/queue'], false],
  );
});
