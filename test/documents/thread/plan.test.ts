import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readPlan } from '../../../lib/documents/thread/plan.ts';

test('headings that were pasted with no-break spaces still divide the plan', () => {
  const pasted = '#\u00a0Plan\n\nShare it.\n\n##\u00a0Acceptance\u00a0criteria\n\n- One refresh\n';
  assert.deepEqual(readPlan(pasted, 'plan.md'), { solution: 'Share it.', acceptance: '- One refresh' });
});
