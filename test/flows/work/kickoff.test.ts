import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Sandbox } from '../../support/sandbox.ts';

const PREFIX = 'prefixes:\n  local: TRAY\n';

describe('kickoff', { concurrency: 2 }, () => {
  test("commits an ADR on a branch from the user's own, and repeats nothing on a second run", async () => {
    const settings = `${PREFIX}copy: [.env]\nsetup: ["cat .env >> ran"]\n`;
    const box = new Sandbox({
      name: 'my trày',
      settings,
      files: { 'src/mé nu/a.js': '', '.gitignore': '.env\nran\n' },
    });
    box.git('switch', '--quiet', '--create', 'develop');
    const tip = box.commit('Develop');
    box.write('.env', 'A=1\n');
    const args = ['kickoff', 'Fix Café Race', '--feature', 'src/mé nu'];
    const first = await box.json(args);
    const { pid, branch, worktree, adr } = first;
    assert.deepEqual(
      [pid, branch, worktree, adr, first.base],
      [
        'TRAY-1',
        'tray-1-fix-cafe-race',
        box.path('.worktrees/tray-1-fix-cafe-race'),
        'src/mé nu/docs/adr/TRAY-1-fix-cafe-race.md',
        'develop',
      ],
    );
    assert.deepEqual(await box.json(args), first);
    assert.equal(box.git('rev-parse', `${branch}^`), tip);
    assert.equal(box.read(`${worktree}/ran`), 'A=1\n');
    assert.equal(box.git('status', '--porcelain') + box.git('-C', worktree, 'status', '--porcelain'), '');
    assert.deepEqual((await box.json(['lint'], { cwd: worktree })).files, [adr]);
    const names = await box.json(['pid', worktree]);
    assert.deepEqual([names.pid, names.branch, names.adr, names.pr_title], [pid, branch, adr, 'TRAY-1 Fix Café Race']);
  });

  test('follows naming templates, from a detached HEAD', async () => {
    const naming =
      'naming:\n  branch: "{type}/issue-{n}-{slug}"\n  pr: "{type}({scope}): {title} (#{n})"\n  worktree: "../worktrees/{repo}/{branch}"\n';
    const box = new Sandbox({ settings: PREFIX + naming, files: { 'src/auth/a.js': '' } });
    box.git('switch', '--quiet', '--detach');
    const tip = box.commit('Detached');
    const result = await box.json(['kickoff', 'UTF-8 breaks', '--type', 'fix', '--feature', 'src/auth']);
    assert.equal(result.worktree, box.path('../worktrees/tray/fix/issue-1-utf-8-breaks'));
    assert.equal(result.pr_title, 'fix(auth): UTF-8 breaks (#1)');
    assert.equal(box.git('rev-parse', `${result.branch}^`), tip);
    assert.equal((await box.json(['pid', result.pr_title])).branch, 'fix/issue-1-utf-8-breaks');
  });

  test('finishes after a failed setup, and brings submodules', async () => {
    const library = new Sandbox({ files: { 'lib.js': 'one' } });
    const box = new Sandbox({ settings: `${PREFIX}setup: ["test -f ../../ready"]\n` });
    box.git('config', '--global', 'protocol.file.allow', 'always');
    box.git('submodule', '--quiet', 'add', library.dir, 'vendor');
    box.commit('Add a submodule');
    assert.match(await box.refused(['kickoff', 'Fix it']), /setup line/);
    box.write('ready', '');
    const { pid, worktree, adr } = await box.json(['kickoff', 'Fix it']);
    assert.equal(pid, 'TRAY-1');
    assert.equal(box.read(`${worktree}/vendor/lib.js`), 'one');
    assert.equal(box.git('show', '--name-only', '--format=', 'tray-1-fix-it'), adr);
  });

  test('changes nothing in a dry run, without a commit, or for a folder outside', async () => {
    const box = new Sandbox({ commit: false });
    assert.match(await box.refused(['kickoff', 'Fix it']), /no commit/);
    box.commit('Start');
    assert.match(await box.refused(['kickoff', 'Fix it', '--feature', '../out']), /not a folder of this repository/);
    assert.equal((await box.json(['kickoff', 'Fix it', '--dry-run'])).branch, 'tray-1-fix-it');
    assert.deepEqual(box.snapshot(), {});
    assert.equal(box.git('branch'), '* main');
  });
});
