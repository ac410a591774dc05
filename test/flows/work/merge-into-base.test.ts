import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { test } from 'node:test';
import { Sandbox } from '../../support/sandbox.ts';

test('a local merge that moves a submodule gives the line that updates the checkout', async () => {
  const library = new Sandbox({ files: { 'lib.js': 'one' } });
  const box = new Sandbox({ settings: 'prefixes:\n  local: TRAY\nchecks: ["true"]\n' });
  box.git('config', '--global', 'protocol.file.allow', 'always');
  box.git('submodule', '--quiet', 'add', library.dir, 'their lib');
  box.commit('Add a submodule');
  library.write('lib.js', 'two');
  library.commit('Change it');

  const { worktree: cwd } = await box.json(['start', 'Update the library']);
  box.git('-C', cwd, 'submodule', '--quiet', 'update', '--remote');
  box.commit('Update the library', cwd);
  for (const step of ['gate', 'open', 'ready']) await box.ok(['pr', step], { cwd });
  const { code, stderr } = await box.run(['pr', 'merge'], { cwd });

  assert.equal(code, 0, stderr);
  assert.equal(box.read('their lib/lib.js'), 'one');
  const [, line] = /changed 1 submodule, .* Run: (.+)/.exec(stderr) ?? assert.fail(stderr);
  execSync(line, { cwd: box.scratch, env: box.env, stdio: 'pipe' });
  assert.equal(box.read('their lib/lib.js'), 'two');
  assert.equal(box.git('status', '--porcelain'), '');
});
