import assert from 'node:assert/strict';
import { test } from 'node:test';
import { form, scheduleWith } from '../support/formation.ts';

const creating = (path) => ({ path, action: 'create' });
const column = ({ solutions }, key) => solutions.map((item) => item[key]);

for (const [rule, plans, order] of [
  [
    'a declared dependency beats creation',
    { A: { files: [creating('a')], dependsOn: ['B'] }, B: { files: ['a'] } },
    'BA',
  ],
  ['creation beats priority', { A: { files: ['a'], priority: 1 }, B: { files: [creating('./A')], priority: 5 } }, 'BA'],
  ['priority beats fewer dependencies', { A: {}, B: { priority: 2, dependsOn: ['DONE'] } }, 'BA'],
  ['priorities 4 and 5 are equal', { A: { priority: 4 }, B: { priority: 5, taskCount: 2 } }, 'BA'],
  ['fewer dependencies beat more tasks', { A: { dependsOn: ['DONE'], taskCount: 9 }, B: {} }, 'BA'],
  ['more tasks beat age', { A: { createdAt: 1 }, B: { createdAt: 2, taskCount: 2 } }, 'BA'],
  ['the older goes first', { A: { createdAt: 2 }, B: { createdAt: 1 } }, 'BA'],
  [
    'two that create for each other still get an order',
    { A: { files: [creating('a'), 'b'] }, B: { files: [creating('b'), 'a'] } },
    'BA',
  ],
]) {
  test(rule, () => assert.equal(form(plans)[0].issue_ids.join(''), order));
}

test('turns at a file form a chain, a need is a direct edge, and groups go by depth', () => {
  const [queue] = form({
    A: { files: [creating('a')] },
    B: { files: ['a'] },
    C: { files: ['a'] },
    D: { files: ['d'] },
  });
  assert.deepEqual(column(queue, 'depends_on'), [[], ['S-1'], ['S-1', 'S-2'], []]);
  assert.deepEqual(column(queue, 'needs'), [[], ['S-1'], ['S-1'], []]);
  assert.deepEqual(column(queue, 'execution_group'), ['P1', 'S2', 'S3', 'P1']);
  const [{ file, resolution_order, rationale }, ...others] = queue.conflicts;
  assert.deepEqual([file, resolution_order, others], ['a', ['S-1', 'S-2', 'S-3'], []]);
  assert.match(rationale, /S-1 before S-2: it creates a/);
});

test('edges grow with the footprints, not with their square', () => {
  const plans = Array.from({ length: 2000 }, (_, n) => [
    `I${n}`,
    { files: [n % 2 ? 'src/' : `src/${n}.js`, 'all.js'] },
  ]);
  assert.ok(column(form(Object.fromEntries(plans))[0], 'depends_on').flat().length < 2 * 2000);
});

test('semantic_priority follows priority and the number of tasks', () => {
  for (const [priority, taskCount, expected] of [
    [1, 1, 0.9],
    [1, 5, 1],
    [2, 5, 0.8],
    [2, 3, 0.75],
    [3, 2, 0.5],
    [4, 4, 0.35],
    [5, 1, 0.3],
  ]) {
    assert.deepEqual(column(form({ A: { priority, taskCount } })[0], 'semantic_priority'), [expected]);
  }
});

test('several queues are balanced, and never more than can share nothing', () => {
  const plans = { A: { files: ['a'] }, B: { files: ['a'] }, C: { dependsOn: ['B'] }, D: {}, E: {}, F: {} };
  const shares = (count) => form(plans, count).map(({ issue_ids }) => issue_ids.join(''));
  assert.deepEqual(shares(2), ['ABC', 'DEF']);
  assert.deepEqual(shares(9), ['ABC', 'D', 'E', 'F']);
});

test('a cycle is shown, with a command that drops one dependency and keeps the others', () => {
  const plans = { A: { dependsOn: ['B', 'C'] }, B: { dependsOn: ['A', 'C'] }, C: {} };
  assert.throws(() => form(plans), /A → B → A\n.*pathways issue update A --depends-on C$/);
});

test('a failure blocks what needs it, and only passes the turn to the rest', () => {
  const [queue] = form({
    A: { files: ['a'] },
    B: { files: ['a'] },
    C: { files: ['c'], dependsOn: ['A'] },
    D: { dependsOn: ['C'] },
    E: { files: ['c'], priority: 4 },
  });
  const { slots } = scheduleWith(queue, { A: 'failed' });
  assert.deepEqual(
    slots.map(({ state }) => state),
    ['failed', 'ready', 'blocked', 'blocked', 'ready'],
  );
});
