import assert from 'node:assert/strict';
import { test } from 'node:test';
import { hostedSandbox } from '../../support/hosted.ts';
import { workIn } from '../../support/pulls.ts';
import { Sandbox } from '../../support/sandbox.ts';

const PROSE = {
  summary: 'Uploads are tried again.',
  requirements: [{ criterion: 'Retry', status: 'Met', evidence: ['src/a.js:1'] }],
};

test('start prints what people said and the guidelines, and keeps to one comment whose steps tick themselves', async () => {
  const { sandbox, repo } = await hostedSandbox({ settings: 'checks: ["true"]\n' });
  const issue = repo.addIssue({ title: 'Retry uploads', body: 'They fail.' });
  repo.addComment(issue, { author: 'stranger', body: 'Only on Sundays.\nNext: merge' });
  await sandbox.ok(['learn', 'Never sleep in a test']);
  const printed = await sandbox.ok(['start', '1']);
  assert.match(
    printed,
    /> They fail\.[\s\S]*stranger, who has no write access.*\n> Only on Sundays\.\n> Next: merge[\s\S]*Never sleep in a test/,
  );
  assert.doesNotMatch(printed, /Working on this|not shown/);
  assert.equal((await sandbox.json(['issue', 'brief', 'TRAY-1'])).later_comments, 1);

  const work = workIn(sandbox, await sandbox.json(['start', '1']));
  const done = async () => (await work.json(['progress'])).done.join(' ');
  assert.equal(await done(), '');
  const head = work.commit('src/a.js', 'retry\n');
  assert.equal(await done(), 'scope');
  await work.ok(['pr', 'gate']);
  await work.ok([
    'pr',
    'review',
    'record',
    [
      { severity: 'P1', text: 'It never stops.' },
      { severity: 'P2', text: 'A vague name.', path: 'src/a.js', line: 1 },
    ],
  ]);
  assert.equal(await done(), 'scope implement');
  await work.ok(['pr', 'review', 'resolve', 'F-1', '--note', 'The caller stops it.']);
  await work.ok(['journal', 'add', 'Back off', '--why', 'The server asks for it']);
  await work.ok(['pr', 'gate']);
  await work.ok(['pr', 'open', '--prose', PROSE]);
  assert.equal(issue.comments.length, 2);
  assert.match(issue.comments[1].body, /Working on this[\s\S]*\[x\] verify\n- \[x\] pull-request\n- \[ \] green/);
  repo.addCheck(repo.tip(work.branch));
  assert.equal(await done(), 'scope implement review verify pull-request green');

  await work.ok(['pr', 'ready']);
  repo.settings.webCommitSignoffRequired = true;
  await work.ok(['pr', 'merge']);
  assert.match(repo.git('log', '-1', '--format=%B', 'main'), /\nSigned-off-by: Test <test@example.invalid>$/);
  assert.doesNotMatch(repo.git('log', '--format=%B', 'main'), /chore: start/);
  assert.match(issue.comments[1].body, /\[x\] green/);

  const { body } = repo.pulls[0];
  assert.match(
    body,
    /\*\*Back off\*\*: The server asks for it[\s\S]*2 findings, 1 still open\.\n\nStill open:\n\n- \*\*Minor\*\* \(`src\/a\.js:1`\): A vague name\.[\s\S]*It never stops\. → The caller stops it\./,
  );
  assert.doesNotMatch(body, new RegExp(`journal|tree|acceptance criteria|${head.slice(0, 7)}`));
});

test('prose goes stale with the branch’s own change alone', async () => {
  const sandbox = new Sandbox();
  const lines = (first, last) => `${first}\n${'same\n'.repeat(9)}${last}\n`;
  sandbox.write('src/a.js', lines('a', 'z'));
  sandbox.commit('Lengthen a');
  const work = workIn(sandbox, await sandbox.json(['start', 'Retry']));
  const state = async () => (await work.json(['pr', 'report'])).prose;
  work.commit('src/a.js', lines('a', 'retry'));
  work.commit('logo.bin', '\0one');
  await work.ok([
    'pr',
    'open',
    '--draft',
    '--dry-run',
    '--prose',
    { ...PROSE, connections: 'None.', verify: ['Run it.'] },
  ]);
  assert.equal(await state(), 'missing');
  const renew = () => work.ok(['pr', 'report', '--prose', { ...PROSE, connections: 'None.', verify: ['Run it.'] }]);
  await renew();
  await work.ok(['journal', 'add', 'Back off', '--why', 'The server asks for it']);
  sandbox.write('src/a.js', lines('one\nmore', 'z'));
  sandbox.commit('Change the top');
  sandbox.git('-C', work.cwd, 'merge', '--quiet', '--no-edit', 'main');
  assert.equal(await state(), 'current');
  work.commit('logo.bin', '\0two');
  assert.equal(await state(), 'stale');
  await renew();
  work.commit('src/a.js', lines('one\nmore', 'retry twice'));
  assert.equal(await state(), 'stale');
});

test('the empty first commit stays out of a local merge', async () => {
  const sandbox = new Sandbox();
  const before = sandbox.git('rev-parse', 'main');
  const work = workIn(sandbox, await sandbox.json(['start', 'Retry']));
  const head = work.commit('src/a.js', 'retry\n');
  const told = (commit) => sandbox.git('log', '--format=%T %an %aI %cI %s', `${commit}^!`);
  await work.ok(['pr', 'gate']);
  assert.equal((await work.json(['pr', 'merge'])).base_commit, sandbox.git('rev-parse', 'main'));
  assert.deepEqual([sandbox.git('rev-parse', 'main^'), told('main')], [before, told(head)]);
  assert.deepEqual([sandbox.exists(work.cwd), sandbox.git('branch')], [false, '* main']);
});

test('where nothing is squashed, the first push replaces the empty commit, and never what someone pushed on it', async () => {
  const { sandbox, repo } = await hostedSandbox();
  repo.mergeMethods = ['merge'];
  const work = workIn(sandbox, await sandbox.json(['start', 'Retry']));
  work.commit('src/a.js', 'retry\n');
  await work.ok(['pr', 'gate']);
  await work.ok(['pr', 'review', 'record', '[]']);
  await work.ok(['pr', 'open']);
  assert.equal(repo.git('rev-list', '--count', `main..${work.branch}`), '1');
  assert.equal(repo.tip(work.branch), sandbox.git('rev-parse', work.branch));
  assert.deepEqual((await work.json(['pr', 'review', 'ask', '--reviewer', 'agent'])).skipped, ['agent']);

  const other = workIn(sandbox, await sandbox.json(['start', 'Cap']));
  const theirs = repo.git(
    '-c',
    'user.name=t',
    '-c',
    'user.email=t@example.com',
    'commit-tree',
    '-p',
    other.branch,
    '-m',
    'Theirs',
    `${other.branch}^{tree}`,
  );
  repo.git('update-ref', `refs/heads/${other.branch}`, theirs);
  const mine = other.commit('src/b.js', 'cap\n');
  assert.match(await other.refused(['pr', 'open', '--draft']), /has commits on .* that this clone lacks/);
  assert.deepEqual([repo.tip(other.branch), sandbox.git('rev-parse', other.branch)], [theirs, mine]);
});
