import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { queued } from '../../support/execution.ts';
import { Sandbox } from '../../support/sandbox.ts';

test('init --recommended adds a flat name to the naming that is there, and init and doctor advise on it', async () => {
  const settings = 'prefixes:\n  local: TRAY\nnaming:\n  # Ours\n  branch: "{type}/{n}-{slug}"\n';
  const sandbox = new Sandbox({ settings, files: { '.prettierrc': '{}' } });
  assert.match(await sandbox.ok(['init', '--recommended']), /prettier also reads.*\n +\/\.claude\/worktrees\/\n/);
  assert.match(sandbox.read('.claude/pathways.yml'), /# Ours/);
  const { branch, worktree } = await sandbox.json(['start', 'Retry', '--make-issue']);
  assert.deepEqual([branch, worktree], ['feat/1-retry', sandbox.path('.claude/worktrees/tray-1-retry')]);
  const notes = async () => (await sandbox.json(['doctor'])).notes.map(({ file }) => file);
  assert.deepEqual(await notes(), ['.prettierignore']);
  sandbox.write('.prettierignore', '/.claude/worktrees/\n');
  assert.deepEqual(await notes(), []);
});

test('a commit is tried again after a hook has mended its file', async () => {
  const sandbox = new Sandbox();
  const mend = 'f=$(git diff --cached --name-only)\ngrep -q mended "$f" || { echo mended >> "$f"; exit 1; }';
  fs.chmodSync(sandbox.write('.git/hooks/pre-commit', `#!/bin/sh\n${mend}\n`), 0o755);
  await sandbox.ok(['journal', 'add', 'Back off', '--why', 'It is asked for']);
  assert.match(sandbox.git('show'), /^\+mended$/m);
  assert.equal(sandbox.git('status', '--short'), '');
});

test('an item whose worktree git could not make is given here', async () => {
  const { sandbox } = await queued({ a: {} });
  sandbox.write('.worktrees', 'a file in the way');
  assert.equal((await sandbox.run(['queue', 'next'])).code, 1);
  assert.equal((await sandbox.json(['queue', 'next', '--here'])).worktree, sandbox.dir);
});
