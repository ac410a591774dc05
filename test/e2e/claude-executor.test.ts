import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { benchFor, GONE } from '../executors/bench.ts';
import { call, claudeEnvironment, refuse, ScriptedModel } from '../support/claude.ts';
import { done, queued } from '../support/execution.ts';

const bash = (command) => call('Bash', { command });
const DONE = call('StructuredOutput', { status: 'done' });

/** `play` starts Claude Code against a model of its own. */
async function claudeOn(shop) {
  const bench = await benchFor(shop, 'claude', claudeEnvironment(shop.sandbox, { url: 'http://127.0.0.1:0' }));
  async function play(script, job = {}) {
    const model = await ScriptedModel.start(script);
    try {
      const env = { ANTHROPIC_BASE_URL: model.url, CLAUDE_CODE_MAX_RETRIES: '0', ...job.env };
      return { ...(await bench.start({ ...job, env })), model };
    } finally {
      model.stop();
    }
  }
  return { ...bench, play };
}

test("Claude runs the project's tools and commits, and what it was denied is reported", async () => {
  const shop = await queued({ a: {} }, { setup: ['sh setup.sh'], executor_allow: ['sh extra.sh', 'git', 'pathways'] });
  const { sandbox } = shop;
  const scripts = { test: 'node --test test/', build: 'true', deploy: 'true' };
  sandbox.write('package.json', { scripts, devDependencies: { typescript: '1' } });
  for (const file of ['setup.sh', 'extra.sh', 'one.test.js']) sandbox.write(file, '');
  sandbox.write('.gitignore', 'node_modules\n');
  sandbox.commit('Set up');
  const { play, assignment } = await claudeOn(shop);
  fs.chmodSync(sandbox.write(`${assignment.worktree}/node_modules/.bin/tsc`, '#!/bin/sh\n'), 0o755);
  const allowed = ['sh setup.sh', 'sh extra.sh 1', 'npm run build', 'node --test one.test.js', 'npx tsc --noEmit'];
  const denied = ['npm run deploy', 'node one.test.js', 'git push', 'pathways accept S-1'];
  const result = await play(
    [
      [...allowed, ...denied].map(bash),
      call('Write', { file_path: `${assignment.worktree}/a.txt`, content: 'a\n' }),
      bash('git add a.txt && git commit -m "Add a"'),
      DONE,
    ],
    { env: { npm_config_offline: 'true', npm_config_update_notifier: 'false' } },
  );
  const failed = result.model.results.filter(({ isError }) => isError).map(({ input }) => input.command);
  assert.deepEqual([failed, result.denied, result.exitCode, result.blocked], [denied, denied, 0, undefined]);
  assert.match(
    await sandbox.ok(['queue', 'logs', 'S-1']),
    /Run npx tsc --noEmit\n[\s\S]*Write .*a\.txt\n[\s\S]*Answered done/,
  );
  await sandbox.ok(done(assignment));
  assert.deepEqual(shop.landedFiles(), ['a.txt']);
});

test('Claude answers blocked in either way, and as a reviewer only its last message counts', async () => {
  const { play } = await claudeOn(await queued({ a: {} }));
  assert.equal((await play([call('StructuredOutput', { status: 'blocked', reason: 'No API' })])).blocked, 'No API');
  assert.equal((await play(['I looked.\nBLOCKED: No API', DONE])).blocked, 'No API');
  const review = await play([['VERDICT: approve', bash('git status')], 'It has a fault.'], { role: 'review' });
  assert.deepEqual(review.lines, ['It has a fault.']);
});

test('Claude takes a model and a budget, and a resume counts only its own cost', async () => {
  const { play } = await claudeOn(await queued({ a: {} }));
  const model = 'claude-sonnet-4-5';
  const first = await play([DONE], { model, brief: 'The first brief.' });
  assert.deepEqual([first.model.requests[0].body.model, first.tokens, first.costUsd > 0], [model, 20, true]);
  const second = await play([DONE, DONE, DONE], { model, resume: first.conversation, attempt: 2 });
  assert.match(second.model.requests[0].text, /The first brief/);
  assert.deepEqual([second.conversation, second.tokens], [first.conversation, 20]);
  assert.ok(Math.abs(second.costUsd - first.costUsd) < 1e-9);

  const fresh = await play([DONE], { resume: GONE });
  assert.deepEqual([fresh.exitCode, fresh.tokens, fresh.conversation === GONE], [0, 20, false]);
  const capped = await play([bash('git status'), bash('git status')], { budgetUsd: 0.00001 });
  assert.deepEqual([capped.isOverBudget, capped.trouble, capped.tokens], [true, undefined, 20]);
});

test("Claude's trouble is told from its own errors, and never from what the model says", async () => {
  const { play } = await claudeOn(await queued({ a: {} }));
  const kindOf = async (step, env) => (await play([step], { env })).trouble?.kind;
  const tooMany = { type: 'rate_limit_error', message: 'Slow down' };
  assert.equal(await kindOf(refuse(429, tooMany)), 'rate');
  assert.equal(await kindOf(refuse(529, { type: 'overloaded_error', message: 'Overloaded' })), 'rate');
  const stopped = await ScriptedModel.start();
  const ANTHROPIC_BASE_URL = stopped.url;
  stopped.stop();
  assert.equal(await kindOf(DONE, { ANTHROPIC_BASE_URL }), 'rate');
  const noCredit = { type: 'invalid_request_error', message: 'Your credit balance is too low to access the API.' };
  assert.equal(await kindOf(refuse(400, noCredit)), 'credit');
  assert.equal(await kindOf(refuse(401, { type: 'authentication_error', message: 'invalid x-api-key' })), 'signed-out');
  assert.equal(await kindOf(DONE, { ANTHROPIC_API_KEY: undefined }), 'signed-out');
  assert.equal(await kindOf('Credit balance is too low. API Error: 429'), undefined);

  const headers = {
    'anthropic-ratelimit-unified-status': 'rejected',
    'anthropic-ratelimit-unified-reset': '1900000000',
    'anthropic-ratelimit-unified-representative-claim': 'five_hour',
  };
  const env = { ANTHROPIC_API_KEY: undefined, CLAUDE_CODE_OAUTH_TOKEN: 'not-a-token' };
  const { trouble } = await play([refuse(429, tooMany, headers)], { env });
  assert.deepEqual([trouble.kind, trouble.resetAt], ['limit', 1_900_000_000_000]);
});
