import assert from 'node:assert/strict';
import { test } from 'node:test';
import { call, refuse } from '../support/model.ts';
import { benchOf, testContract } from './contract.ts';

const shell = (cmd) => call('exec_command', { cmd });

testContract('codex', { shell, write: shell('echo a > a.txt') });

test('codex can still commit after a resume', async (t) => {
  const { play, shop, assignment } = await benchOf('codex', t);
  const { conversation } = await play([]);
  await play([shell('git commit --allow-empty -m Again')], { resume: conversation });
  assert.equal(shop.sandbox.git('log', '-1', '--format=%s', assignment.branch), 'Again');
});

test("codex's trouble is told from its own errors", async (t) => {
  const { play, model } = await benchOf('codex', t);
  const troubleOf = async (step, env) => (await play([step], { env, timeoutMs: 15_000 })).trouble;
  assert.equal((await troubleOf(refuse(429, { message: 'Slow down' }))).kind, 'rate');
  assert.equal((await troubleOf(refuse(500, { message: 'Oops' }))).kind, 'rate');
  assert.equal(
    (await troubleOf(refuse(429, { type: 'insufficient_quota', code: 'insufficient_quota' }))).kind,
    'credit',
  );
  assert.equal((await troubleOf(refuse(401, { message: 'Incorrect API key' }))).kind, 'signed-out');
  assert.equal((await troubleOf('Done.', { SCRIPTED_KEY: undefined })).kind, 'signed-out');
  assert.equal(await troubleOf(shell('echo unexpected status 401; false')), undefined);
  for (const resets_at of [1_900_000_000, Math.round(Date.now() / 1000) + 120]) {
    const { kind, resetAt } = await troubleOf(
      refuse(429, { type: 'usage_limit_reached', plan_type: 'plus', resets_at }),
    );
    assert.equal(kind, 'limit');
    assert.ok(resetAt >= resets_at * 1000 && resetAt <= resets_at * 1000 + 60_000);
  }
  model.stop();
  const offline = await play([], { timeoutMs: 8000 });
  assert.deepEqual([offline.timedOut, offline.trouble?.kind], [true, 'rate']);
});
