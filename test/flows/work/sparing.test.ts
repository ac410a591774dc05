import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { done, queued, RUN, scripted, WORK } from '../../support/execution.ts';
import { gatedPull, workIn } from '../../support/pulls.ts';
import { Sandbox } from '../../support/sandbox.ts';

const FILES = { '.gitignore': '.env*\n*.db\nbuild\nnode_modules\n', 'base.txt': 'base\n' };
const SETTINGS = {
  prefixes: { local: 'TRAY' },
  copy: ['.env', '.env.test'],
  setup: ['echo $$ > seeded.db; echo $$ > used.db'],
  checks: ['mkdir -p build; cp base.txt build/out'],
};

function furnished() {
  const sandbox = new Sandbox({ settings: JSON.stringify(SETTINGS), files: FILES });
  for (const file of SETTINGS.copy) sandbox.write(file, 'KEY=1');
  return sandbox;
}

const LEFT = { '.env': 'KEY=2', 'used.db': 'rows', 'data/orders.db': 'rows' };
function leaveFiles(sandbox, worktree) {
  for (const [file, text] of Object.entries({ ...LEFT, 'build/out': 'base\n', 'node_modules/a/index.js': '' }))
    sandbox.write(`${worktree}/${file}`, text);
}

test("what exists only in an item's worktree is kept and named, but not what copy, setup and the checks made", async () => {
  const shop = await queued({ a: {} }, {}, furnished());
  const claim = await shop.work('w');
  leaveFiles(shop.sandbox, claim.worktree);
  const folder = /3 files that existed only in the worktree \(.*\.env.*\) are kept in (.+)/.exec(
    await shop.sandbox.ok(done(claim)),
  )[1];
  assert.deepEqual([shop.sandbox.snapshot(folder), shop.sandbox.exists(claim.worktree)], [LEFT, false]);
});

test("so it is on pr merge, which leaves a worktree of the user's own", async () => {
  const sandbox = furnished();
  const own = sandbox.path('../mine');
  sandbox.git('worktree', 'add', '--quiet', '-b', 'mine', own);
  const cleanings = [];
  for (const args of [['Ours'], ['Theirs', '--branch', 'mine']]) {
    const work = workIn(sandbox, await sandbox.json(['start', ...args]));
    work.commit(`${args[0]}.txt`, '');
    leaveFiles(sandbox, work.cwd);
    await work.ok(['pr', 'gate']);
    cleanings.push((await work.json(['pr', 'merge'])).cleaning);
  }
  assert.deepEqual(sandbox.snapshot(cleanings[0].removed[0].spared.folder), LEFT);
  assert.deepEqual([cleanings[1].removed, sandbox.read(`${own}/.env`)], [[], 'KEY=2']);
});

test('the hook acts only on the branch that the merge was about', async () => {
  const { sandbox, work, repo, pull } = await gatedPull();
  repo.merge(pull);
  const hook = (command) =>
    sandbox.ok(['hook'], {
      input: { hook_event_name: 'PostToolUseFailure', cwd: sandbox.dir, tool_name: 'Bash', tool_input: { command } },
    });
  for (const command of ['gh pr merge 99', 'gh pr merge', 'gh pr merge 2 -R other/repo', 'gh pr merge $N'])
    assert.deepEqual([await hook(command), sandbox.exists(work.cwd)], ['', true], command);
  assert.match(await hook('gh pr merge -t "A subject" 2'), /Removed/);
});

test('a queue goes on after the repository is moved, a worktree is moved and the integration branch is deleted', async () => {
  const shop = await queued({ a: {}, b: {}, c: {}, d: {} }, { checks: ['true'] });
  const { sandbox } = shop;
  const [a, b, c, d] = [await shop.work('A'), await shop.work('B'), await shop.work('C'), await shop.work('D')];
  await sandbox.ok(done(a));
  sandbox.write(`${b.worktree}/b.txt`, 'whole');
  fs.rmSync(d.worktree, { recursive: true });
  const old = sandbox.dir;
  sandbox.dir = sandbox.path('../home/renamed');
  fs.renameSync(old, sandbox.dir);
  assert.match(await sandbox.refused(done(b)), /renamed.* is not committed/);
  sandbox.commit('Whole', (await shop.claim('B')).worktree);
  assert.ok((await shop.claim('D')).worktree.startsWith(sandbox.dir));
  sandbox.git('worktree', 'move', c.worktree.replace(old, sandbox.dir), '../elsewhere');
  for (const claim of [b, c, d]) {
    await sandbox.ok(done(claim));
    sandbox.git('branch', '-D', shop.branch);
  }
  await sandbox.ok(['queue', 'finish']);
  assert.deepEqual(
    ['a', 'b', 'c', 'd'].map((id) => sandbox.read(`${id}.txt`)),
    ['a\n', 'whole', 'c\n', 'd\n'],
  );
  assert.deepEqual([fs.existsSync(old), sandbox.git('worktree', 'list').split('\n').length], [false, 1]);
});

test('work in the middle of a rebase or a merge does not land, however clean its files are', async () => {
  const shop = await queued({ a: {} });
  const { sandbox } = shop;
  const claim = await shop.work('w');
  const git = (...args) => sandbox.git('-C', claim.worktree, ...args);
  sandbox.commit('Second half', claim.worktree);
  git('-c', 'sequence.editor=sed -i.old 1s/pick/edit/', 'rebase', '--interactive', 'main');
  assert.match(await sandbox.refused(done(claim)), /middle of a rebase[\s\S]*git rebase --continue/);
  git('rebase', '--abort');
  git('merge', '--no-commit', '--no-ff', sandbox.commit('Nothing'));
  assert.match(await sandbox.refused(done(claim)), /middle of a merge/);
});

test("an executor's commit in the main checkout is reported, and the user's is not", async () => {
  const script = `MAIN="$HOME/../tray"; echo > "$MAIN/stray.txt"; git -C "$MAIN" add stray.txt; git -C "$MAIN" commit -qm Stray
    env -u GIT_REFLOG_ACTION git -C "$MAIN" commit -q --allow-empty -m Mine; ${WORK}`;
  const shop = await queued(
    { a: {}, b: { depends_on: ['a'] } },
    scripted(`[ $PATHWAYS_ISSUE = a ] || exit 0; ${script}`),
  );
  const { sandbox } = shop;
  const { stdout } = await sandbox.run(RUN);
  assert.match(
    stdout,
    new RegExp(
      `S-1 was committed in the main checkout, .*worktree: ${sandbox.git('rev-parse', '--short=7', 'main^')}\\. `,
    ),
  );
  await sandbox.ok(['queue', 'retry']);
  const claim = await shop.claim('w');
  sandbox.write('b.txt', '');
  sandbox.commit('Do b, in the wrong place');
  assert.match(await sandbox.refused(done(claim)), /no commit[\s\S]*S-2 was committed in the main checkout/);
});
