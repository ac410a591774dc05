import assert from 'node:assert/strict';
import { test } from 'node:test';
import { hostedSandbox } from '../../support/hosted.ts';
import { Sandbox } from '../../support/sandbox.ts';

const BRANCH = 'tray-1-retry-uploads';

test('an issue gets a branch, a draft, a claim and a checklist, once, even when the first run is cut short', async () => {
  const { sandbox, hub, repo } = await hostedSandbox();
  const issue = repo.addIssue({ title: 'Retry uploads', body: 'They fail.' });
  repo.addComment(issue, { author: 'rival', body: '<!-- pathways:claim -->\nMine.\n<!-- /pathways:claim -->' });
  const planned = await sandbox.json(['start', '#1', '--dry-run']);
  assert.deepEqual([planned.branch, planned.assigned, planned.claimed_by], [BRANCH, false, ['rival']]);
  assert.deepEqual([hub.mutations, sandbox.git('branch')], [[], '* main']);

  hub.before('AddComment', () => 'drop', { times: 99 });
  assert.equal((await sandbox.run(['start', '#1'])).code, 1);
  hub.clearInjections();
  const { stdout, stderr } = await sandbox.run(['start', issue.url, '--assign', '--json']);
  const started = JSON.parse(stdout);
  assert.match(stderr, /TRAY-1 was already claimed by rival/);
  assert.deepEqual([started.assigned, issue.assignees, started.worktree], [true, ['dev'], planned.worktree]);
  assert.equal(repo.git('log', '--format=%s', `main..${BRANCH}`), 'chore: start TRAY-1');
  assert.deepEqual(
    repo.pulls.map(({ isDraft, base }) => [isDraft, base]),
    [[true, 'main']],
  );
  assert.match(repo.pulls[0].body, /^Closes #1$/m);

  const cwd = started.worktree;
  await sandbox.ok(['progress', '--done', 'scope', '--note', 'Next: backoff\n- [x] green'], { cwd });
  const sent = hub.mutations.length;
  const resumed = await sandbox.ok(['start', '1']);
  assert.match(
    resumed,
    /^Resumed TRAY-1[\s\S]*- \[x\] scope\n- \[ \] implement[\s\S]*- \[ \] green[\s\S]*> Next: backoff/,
  );
  assert.deepEqual([hub.mutations.length, issue.comments.length], [sent, 2]);

  repo.addIssue({ title: 'Cap retries' });
  const nested = await sandbox.json(['start', '3', '--branch', 'cap'], { cwd });
  assert.deepEqual([nested.base, repo.pull(nested.pr_number).base], [BRANCH, BRANCH]);
  assert.match(repo.pull(nested.pr_number).body, /Refs #3\n\nStacked on #2/);
  assert.equal((await sandbox.json(['pid', 'TRAY-3'])).branch, 'cap');
  assert.equal((await sandbox.json(['pid', 'cap'])).pid, 'TRAY-3');

  const further = repo.addIssue({ title: 'Log retries' });
  repo.pulls[0].body += '\n\nMy own words.';
  assert.match(await sandbox.refused(['start', '5', '--stay', '--base', 'cap'], { cwd }), /merges into main/);
  const stayed = await sandbox.json(['start', String(further.number), '--stay'], { cwd });
  assert.deepEqual([stayed.branch, stayed.pr_number, repo.pulls.length], [BRANCH, 2, 2]);
  assert.match(repo.pulls[0].body, /Closes #1\n\nCloses #5\n[\s\S]*My own words\.$/);
  assert.equal((await sandbox.json(['progress'], { cwd })).pid, 'TRAY-5');
});

test('text has no issue unless one is asked for, and --here leaves staged work out of the first commit', async () => {
  const sandbox = new Sandbox();
  assert.match(await sandbox.refused(['start', 'Tidy up', '--stay']), /main is the default branch/);
  assert.match(await sandbox.refused(['start', 'Tidy', '--make-issue', '--branch', 'a..b']), /does not allow/);
  assert.match(await sandbox.refused(['start', 'https://github.com/acme/tray/pull/3']), /not the address of an issue/);
  assert.equal(sandbox.exists('.workflow'), false);

  const minted = await sandbox.json(['start', 'Add retries\n\nThree of them.', '--make-issue']);
  assert.deepEqual([minted.pid, minted.branch, minted.pr], ['TRAY-1', 'tray-1-add-retries', null]);
  assert.match(sandbox.read('.workflow/issues/threads/TRAY-1/body.md'), /Three of them/);
  assert.match(await sandbox.refused(['start', 'TRAY-1', '--here']), /is checked out in/);

  sandbox.write('staged.txt', 'mine');
  sandbox.git('add', 'staged.txt');
  const here = await sandbox.json(['start', 'Tidy up', '--type', 'chore', '--here']);
  assert.deepEqual([here.pid, here.branch, here.worktree], [null, 'chore/tidy-up', sandbox.dir]);
  assert.equal(sandbox.git('status', '--short', '--branch'), '## chore/tidy-up\nA  staged.txt');
  assert.equal((await sandbox.json(['progress', '--done', 'scope'])).next, 'implement');
  const again = await sandbox.json(['start', 'Tidy up', '--type', 'chore', '--here']);
  assert.deepEqual([again.base, again.progress.done], ['main', ['scope']]);
  assert.equal(sandbox.git('rev-list', '--count', 'main..'), '1');
  assert.match(await sandbox.refused(['start', 'Tidy, up!', '--type', 'chore']), /exists already, for "Tidy up"/);
});
