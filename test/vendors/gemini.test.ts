import assert from 'node:assert/strict';
import { test } from 'node:test';
import { call, refuse } from '../support/model.ts';
import { benchOf, testContract } from './contract.ts';

const shell = (command) => call('run_shell_command', { command });

testContract('gemini', { shell, write: call('write_file', { file_path: 'a.txt', content: 'a\n' }) });

test('gemini may run the setup and what the settings allow, but never push or accept', async (t) => {
  const { play } = await benchOf('gemini', t, { setup: ['node --version'], executor_allow: ['git', 'pathways'] });
  const refused = ['make all', 'git push', 'pathways accept S-1'];
  const { denied } = await play(['node --version', 'git branch', ...refused].map(shell));
  assert.deepEqual(denied, refused);
});

test("gemini's trouble is told from its own errors", async (t) => {
  const { play, model } = await benchOf('gemini', t);
  const kindOf = async (code, message, details) =>
    (await play([refuse(code, { code, message, details })])).trouble?.kind;
  assert.equal(await kindOf(429, 'Resource has been exhausted (e.g. check quota).'), 'rate');
  const violations = [{ quotaId: 'GenerateRequestsPerDayPerProjectPerModel' }];
  const daily = [{ '@type': 'type.googleapis.com/google.rpc.QuotaFailure', violations }];
  assert.equal(await kindOf(429, 'You exceeded your current quota', daily), 'limit');
  assert.equal(await kindOf(429, 'Your prepayment credits are depleted.'), 'credit');
  assert.equal(await kindOf(400, 'API key not valid. Please pass a valid API key.'), 'signed-out');
  assert.equal((await play([], { env: { GEMINI_API_KEY: undefined } })).trouble.kind, 'signed-out');
  model.stop();
  assert.equal((await play([])).trouble?.kind, 'rate');
});
