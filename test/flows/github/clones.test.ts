import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { assessmentOf, hostedSandbox } from '../../support/hosted.ts';
import { Sandbox } from '../../support/sandbox.ts';

async function cloneWithOneIssue() {
  const world = await hostedSandbox();
  return { ...world, issue: world.repo.addIssue({ title: 'Fix', body: '## Problem\n\nIt breaks.\n' }) };
}

test("a URL on another host is not taken for this repository's issue", async () => {
  const { sandbox, hub, issue } = await cloneWithOneIssue();
  const elsewhere = issue.url.replace('github.com', 'git.example');
  for (const args of [
    ['issue', 'comment', elsewhere, '--body', 'Hi'],
    ['issue', 'pull', elsewhere],
    ['mint', elsewhere],
  ])
    assert.match(await sandbox.refused(args), /is on git\.example, and this project's issues are on github\.com/);
  assert.deepEqual(hub.operations, []);
  assert.equal((await sandbox.json(['issue', 'body', issue.url.replace('github', 'www.GitHub')])).title, 'Fix');
});

test('minting the name of an issue that this clone has never seen opens no second one', async () => {
  const { sandbox, repo, issue } = await cloneWithOneIssue();
  for (const name of ['TRAY-1', '#1', issue.url]) assert.equal((await sandbox.json(['mint', name])).url, issue.url);
  await sandbox.ok(['mint', 'SHA-256']);
  assert.deepEqual(
    repo.issues.map(({ title }) => title),
    ['Fix', 'SHA-256'],
  );
});

test('from a fork, kickoff opens the draft upstream, and nothing claims a change that was not allowed', async () => {
  const { hub, repo } = await hostedSandbox();
  const fork = hub.addRepository({ owner: 'dev', name: 'tray', parent: repo });
  repo.permissions.dev = 'read';
  const clone = new Sandbox({ settings: false, commit: false });
  hub.attach(clone, repo, 'upstream');
  clone.git('checkout', '--quiet', 'main');
  hub.attach(clone, fork);

  const { pr, branch } = await clone.json(['kickoff', 'Race']);
  assert.equal(pr, repo.pulls[0].url);
  assert.deepEqual([Boolean(fork.tip(branch)), Boolean(repo.tip(branch))], [true, false]);
  assert.match(await clone.refused(['issue', 'label', '1', 'in-review']), /may not set labels[\s\S]*was not changed/);
  const { stdout, stderr } = await clone.run(['issue', 'comment', '1', '--body', assessmentOf('it races')]);
  assert.match(stdout, /^Commented on TRAY-1: \S+\n$/);
  assert.match(stderr, /was not folded in/);
});

test('say puts no text into a file that is named like sound', async () => {
  const { sandbox } = await cloneWithOneIssue();
  assert.match(await sandbox.refused(['issue', 'say', '1', '--out', 'a.mp3'], { code: 2 }), /Name a \.wav file/);
  assert.equal(sandbox.exists('a.mp3'), false);
});

const skip = spawnSync('espeak-ng', ['--version']).error && 'espeak-ng is not installed';

test('say saves sound into a folder that is not there yet', { skip }, async () => {
  const { sandbox } = await cloneWithOneIssue();
  await sandbox.ok(['issue', 'say', '1', '--out', 'spoken/a.wav']);
  assert.match(sandbox.read('spoken/a.wav').slice(0, 4), /RIFF/);
});
