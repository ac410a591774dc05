import assert from 'node:assert/strict';
import test from 'node:test';
import { createSession } from '../src/auth/session.js';

test('a token is kept until it expires', async () => {
  let [clock, issued] = [0, 0];
  const refresh = async () => ({ value: `token-${++issued}`, expiresAt: clock + 60 });
  const session = createSession(refresh, () => clock);
  assert.deepEqual([await session.token(), await session.token()], ['token-1', 'token-1']);
  clock = 60;
  assert.equal(await session.token(), 'token-2');
});
