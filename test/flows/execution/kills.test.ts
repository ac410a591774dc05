import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { done, queued } from '../../support/execution.ts';
import { withFault } from '../../support/faults.ts';

/** Kills `queue done` at its 1st, 2nd, … step until it gets through, each time from the same state. */
async function killAtEachStep(environmentFor) {
  const shop = await queued({ a: {}, b: {} }, { checks: ['true'] });
  const { sandbox } = shop;
  const [a, b] = [await shop.work('A'), await shop.work('B')];
  await sandbox.ok(done(b));
  const pristine = `${sandbox.scratch}/pristine`;
  fs.cpSync(sandbox.dir, pristine, { recursive: true });
  const seen = new Set();
  for (let step = 1; ; step++) {
    const { signal } = await sandbox.run(done(a), { env: environmentFor(sandbox, step) });
    if (!signal) return seen;
    await sandbox.ok(['issue', 'list']);
    const isOnBranch = shop.landedFiles().includes('a.txt');
    assert.equal(shop.statuses.a, isOnBranch ? 'completed' : 'executing', `step ${step}`);
    seen.add(shop.statuses.a);
    if (!isOnBranch) await sandbox.ok(done(a));
    assert.deepEqual(
      [shop.landedFiles(), shop.record.integration.tip],
      [['a.txt', 'b.txt'], sandbox.git('rev-parse', shop.branch)],
      `step ${step}`,
    );
    assert.equal(sandbox.git('worktree', 'list').split('\n').length, 1, `step ${step}`);
    fs.rmSync(sandbox.dir, { recursive: true });
    fs.cpSync(pristine, sandbox.dir, { recursive: true });
  }
}

test('killed after any git command that changes something, landing leaves the branch and the store in agreement', async () => {
  const seen = await killAtEachStep((sandbox, step) => {
    const count = sandbox.write('../temp/count', '');
    const script = `#!/bin/sh
PATH='${sandbox.env.PATH}' git "$@"; code=$?
case "$*" in *commit-tree*|*update-ref*|*"worktree add"*|*"worktree remove"*)
  echo >> ${count}; [ $(wc -l < ${count}) = ${step} ] && kill -9 $PPID;;
esac
exit $code`;
    fs.chmodSync(sandbox.write('../killer/git', script), 0o755);
    return { PATH: `${sandbox.path('../killer')}:${sandbox.env.PATH}` };
  });
  assert.deepEqual([...seen], ['executing', 'completed']);
});

test('so it does when killed between the renames of its transactions', async () => {
  // Every step within one transaction is covered by the store's own tests.
  const seen = await killAtEachStep((sandbox, step) =>
    withFault({ calls: ['rename'], at: step * 2, signal: 'SIGKILL', under: sandbox.path('.workflow') }),
  );
  assert.deepEqual([...seen], ['executing', 'completed']);
});
