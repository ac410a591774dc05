import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { readerFor } from '../../lib/executors/vendors.ts';

function play(vendor, output, exitCode = 0) {
  const reader = readerFor(vendor);
  const lines = output.flatMap((line) => reader.read(typeof line === 'string' ? line : JSON.stringify(line)));
  return { lines: [...lines, ...reader.flush()], ...reader.report(exitCode) };
}

const ALL = ['claude', 'codex', 'gemini', undefined];
const assistant = (...content) => ({ type: 'assistant', message: { content } });

test('output that is not structured is shown, may answer blocked, and is never trouble or a cost', () => {
  for (const vendor of ALL) {
    const output = ['API Error: 429, you hit your usage limit', '**BLOCKED:** no API'];
    const { lines, blocked, trouble, costUsd, tokens } = play(vendor, output, 1);
    assert.deepEqual([lines, blocked, trouble, costUsd, tokens], [output, 'no API', undefined, undefined, undefined]);
    assert.equal(play(vendor, ['BLOCKED']).blocked, 'it gave no reason.');
    assert.equal(play(vendor, ['It was BLOCKED: but no more']).blocked, undefined);
  }
});

test('no event, whatever its fields hold, breaks a reader', () => {
  const types = ['system', 'assistant', 'user', 'result', 'item.completed', 'turn.failed', 'message', 'tool_result'];
  const keys = ['message', 'item', 'error', 'errors', 'result', 'usage', 'is_error', 'content', 'stats', 'cost_usd'];
  const event = fc.record(
    { type: fc.constantFrom(...types), ...Object.fromEntries(keys.map((key) => [key, fc.jsonValue({ maxDepth: 2 })])) },
    { requiredKeys: ['type'] },
  );
  fc.assert(
    fc.property(fc.constantFrom(...ALL), fc.array(event, { maxLength: 5 }), (vendor, events) => {
      const { lines, costUsd = 0 } = play(vendor, events);
      assert.ok(lines.every((line) => typeof line === 'string') && costUsd >= 0);
    }),
  );
});

test("what a tool printed is neither Claude's answer nor its trouble", () => {
  const { lines, blocked, trouble } = play('claude', [
    assistant({ type: 'tool_use', id: '1', name: 'Bash', input: { command: 'npm test' } }),
    { type: 'user', message: { content: [{ type: 'tool_result', is_error: true, content: 'Exit 1\nBLOCKED: 429' }] } },
    'a warning',
    { type: 'result', is_error: false, result: 'Credit balance is too low' },
  ]);
  assert.deepEqual(lines, ['Run npm test', '  failed: BLOCKED: 429', 'Credit balance is too low']);
  assert.deepEqual([blocked, trouble], [undefined, undefined]);
});

test('Claude, stopped before its result, has a conversation and no cost', () => {
  const init = { type: 'system', subtype: 'init', session_id: 'c' };
  const { conversation, costUsd, trouble, lines } = play('claude', [init, '{"type":"assis', 'Stopped.'], 124);
  assert.deepEqual([conversation, costUsd, trouble, lines], ['c', undefined, undefined, ['Stopped.']]);
  assert.equal(
    play('claude', [init, { type: 'system', subtype: 'api_retry', error_status: 529 }]).trouble.kind,
    'rate',
  );
});

test('the time of a reset may come in seconds or in milliseconds', () => {
  for (const resetsAt of [1_900_000_000, 1_900_000_000_000]) {
    const { trouble } = play('claude', [
      { type: 'rate_limit_event', rate_limit_info: { status: 'rejected', resetsAt } },
      { type: 'result', is_error: true, api_error_status: 429, result: 'No' },
    ]);
    assert.deepEqual(trouble, { kind: 'limit', message: 'No', resetAt: 1_900_000_000_000 });
  }
});

test('an error that Codex got over is no trouble', () => {
  const waiting = { type: 'error', message: 'Reconnecting... (Connection failed: error sending request)' };
  assert.equal(play('codex', [waiting]).trouble.kind, 'rate');
  assert.equal(play('codex', [waiting, { type: 'turn.completed' }]).trouble, undefined);
});

test("an executor of the user's own may end with an answer, or with Claude's result", () => {
  const answer = { status: 'blocked', reason: 'No API', cost_usd: 0.1, tokens: 5, conversation: 'c' };
  const own = play(undefined, ['Looking', answer]);
  assert.deepEqual(
    [own.lines, own.blocked, own.costUsd, own.tokens, own.conversation],
    [['Looking', 'Answered blocked: No API'], 'No API', 0.1, 5, 'c'],
  );
  assert.equal(play(undefined, [answer, ...Array(10).fill('more')]).blocked, undefined);
  assert.equal(play(undefined, [{ status: 'done', cost_usd: -1 }]).costUsd, undefined);
  assert.deepEqual(play(undefined, [{ status: 'ok' }]).lines, ['{"status":"ok"}']);

  const result = {
    type: 'result',
    result: 'BLOCKED: no',
    total_cost_usd: 2,
    usage: { input_tokens: 3 },
    session_id: 's',
  };
  const passed = play(undefined, [result]);
  assert.deepEqual([passed.blocked, passed.costUsd, passed.tokens, passed.conversation], ['no', 2, 3, 's']);
  assert.equal(play(undefined, [{ ...result, is_error: true, api_error_status: 429 }], 1).trouble.kind, 'rate');
});
