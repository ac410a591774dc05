import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { hostedSandbox } from '../../support/hosted.ts';
import { Sandbox } from '../../support/sandbox.ts';

/** A worktree as `claude -w` makes it, and the options to run in it as that conversation does. */
function isolate(sandbox, name, from) {
  const cwd = sandbox.path('.claude/worktrees', name);
  sandbox.git('worktree', 'add', '--quiet', '--no-track', '-b', `worktree-${name}`, cwd, from);
  return { cwd, env: { CLAUDECODE: '1' } };
}

test('an isolated conversation keeps its worktree and its work, and each start has the base that it was cut from', async () => {
  const sandbox = new Sandbox({ settings: 'setup: ["touch made"]\n', files: { '.gitignore': 'made\n' } });
  sandbox.git('switch', '--quiet', '-c', 'develop');
  sandbox.commit('Develop');
  const inside = isolate(sandbox, 'one', 'develop');
  const own = sandbox.commit('Begun', inside.cwd);
  sandbox.write(`${inside.cwd}/draft.txt`, 'draft\n');
  const first = await sandbox.json(['start', 'Retry uploads'], inside);
  assert.deepEqual([first.worktree, first.base], [inside.cwd, 'develop']);
  assert.deepEqual([sandbox.git('rev-parse', first.branch), sandbox.exists(`${inside.cwd}/made`)], [own, true]);

  assert.match(await sandbox.refused(['start', 'Cap retries'], inside), /cannot go from feat\/retry.*\n +draft\.txt/);
  sandbox.commit('Draft', inside.cwd);
  const second = await sandbox.json(['start', 'Cap retries'], inside);
  assert.deepEqual([second.base, sandbox.exists(`${inside.cwd}/draft.txt`)], ['develop', false]);

  const byHand = await sandbox.json(['start', 'Log retries'], { cwd: inside.cwd });
  assert.equal(byHand.worktree, sandbox.path('.worktrees/feat/log-retries'));
});

test('on GitHub the draft is against the default branch, without what was never pushed', async () => {
  const { sandbox, repo } = await hostedSandbox();
  sandbox.git('fetch', '--quiet', 'origin');
  sandbox.commit('Private');
  sandbox.git('switch', '--quiet', '-c', 'elsewhere');
  const { stdout, stderr } = await sandbox.run(['start', 'Tidy up.', '--json'], isolate(sandbox, 'a', 'origin/main'));
  assert.deepEqual([JSON.parse(stdout).base, repo.pulls[0].base, stderr], ['main', 'main', '']);
  assert.equal(repo.git('log', '--format=%s', 'main..feat/tidy-up'), 'chore: start work');
});

test("names are flat beside the host's own, and earlier worktrees are still found", async () => {
  const sandbox = new Sandbox();
  const earlier = await sandbox.json(['start', 'Retry uploads', '--make-issue', '--branch', 'fix/retry']);
  sandbox.write('.claude/pathways.local.yml', 'naming: { worktree: ".claude/worktrees/{branch}" }\n');
  assert.equal((await sandbox.json(['start', 'TRAY-1'])).worktree, earlier.worktree);
  assert.equal((await sandbox.json(['pid', earlier.worktree])).pid, 'TRAY-1');

  const { cwd } = isolate(sandbox, 'feat-tidy-up', 'main');
  assert.equal((await sandbox.json(['start', 'Tidy up'])).worktree, `${cwd}-2`);
  assert.equal((await sandbox.json(['start', 'Tidy up'])).worktree, `${cwd}-2`);
  assert.doesNotMatch(sandbox.git('status', '--short', '-uall'), /worktrees/);
});

test('a hook that refuses the empty commit delays only the draft', async () => {
  const { sandbox, repo } = await hostedSandbox();
  fs.chmodSync(sandbox.write('.git/hooks/commit-msg', '#!/bin/sh\necho "name a ticket"\nexit 1\n'), 0o755);
  const { code, stdout, stderr } = await sandbox.run(['start', 'Tidy up', '--json']);
  assert.deepEqual([code, JSON.parse(stdout).pr, repo.pulls.length], [0, null, 0]);
  assert.match(stderr, /name a ticket\n.*pathways pr open --draft/);
});
