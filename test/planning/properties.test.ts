import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { form, scheduleWith } from '../support/formation.ts';

// The oracle shares no code with formation: each entry lists by hand the files of a small repository that it covers.
const FILES = ['src/a.js', 'src/b.js', 'src/a.css', 'src/ui/a.js', 'src/ui/c.css', 'docs/a.md', 'Makefile'];
const COVERS = {
  ...Object.fromEntries(FILES.map((file, index) => [file, [index]])),
  './SRC/A.js:3-9 - a remark': [0],
  'src\\ui\\a.js': [3],
  '/repo/Makefile': [6],
  src: [0, 1, 2, 3, 4],
  'src/ui/': [3, 4],
  'src/*.js': [0, 1],
  'src/[ab].js': [0, 1],
  'src/a.*': [0, 2],
  'src/*/a.js': [3],
  '**/*.css': [2, 4],
  '{docs,src}/a.{md,css}': [2, 5],
  '.': [0, 1, 2, 3, 4, 5, 6],
};
const covered = ({ files }) => files.flatMap(({ path }) => COVERS[path]);
const clash = (a, b) => covered(a).some((file) => covered(b).includes(file));
const pairsOf = (list) => list.flatMap((a, index) => list.slice(index + 1).map((b) => [a, b]));

const file = fc.record({ path: fc.constantFrom(...Object.keys(COVERS)), action: fc.constantFrom('modify', 'create') });
const plan = fc.record({
  files: fc.array(file, { maxLength: 2 }),
  priority: fc.integer({ min: 1, max: 5 }),
  taskCount: fc.integer({ min: 1, max: 3 }),
  dependsOn: fc.uniqueArray(fc.nat(20), { maxLength: 2 }),
  status: fc.constantFrom('pending', 'pending', 'pending', 'completed', 'failed', 'executing'),
});
const backlog = fc.array(plan, { minLength: 1, maxLength: 10, size: 'max' }).map((plans) =>
  Object.fromEntries(
    plans.map((fields, index) => {
      const dependsOn = fields.dependsOn.filter((other) => other < index).map((other) => `I${other}`);
      return [`I${index}`, { ...fields, dependsOn }];
    }),
  ),
);
const holds = (check) => fc.assert(fc.property(backlog, check), { seed: 2, numRuns: 500 });

test('edges point backwards, join every overlapping pair, and hold each declared dependency', () => {
  holds((plans) => {
    const [{ solutions }] = form(plans);
    assert.equal(solutions.length, Object.keys(plans).length);
    const ancestors = new Map();
    for (const { item_id, issue_id, depends_on, needs } of solutions) {
      assert.ok(depends_on.every((id) => ancestors.has(id)));
      ancestors.set(item_id, new Set(depends_on.flatMap((id) => [id, ...ancestors.get(id)])));
      const declared = solutions.filter((other) => plans[issue_id].dependsOn.includes(other.issue_id));
      for (const other of declared) assert.ok(needs.includes(other.item_id) && depends_on.includes(other.item_id));
    }
    for (const [a, b] of pairsOf(solutions)) {
      if (clash(plans[a.issue_id], plans[b.issue_id])) assert.ok(ancestors.get(b.item_id).has(a.item_id));
    }
  });
});

test('the order of the input does not matter', () => {
  holds((plans) => assert.deepEqual(form(Object.fromEntries(Object.entries(plans).reverse()), 2), form(plans, 2)));
});

test('split queues share no file and no dependency', () => {
  holds((plans) => {
    const homes = form(plans, 3).flatMap(({ issue_ids }, queue) =>
      issue_ids.map((id) => ({ id, queue, ...plans[id] })),
    );
    assert.deepEqual(homes.map(({ id }) => id).sort(), Object.keys(plans));
    for (const [a, b] of pairsOf(homes)) {
      if (clash(a, b) || a.dependsOn.includes(b.id) || b.dependsOn.includes(a.id)) assert.equal(a.queue, b.queue);
    }
  });
});

test('whatever has completed, failed or started, a ready item overlaps nothing that is ready or running', () => {
  holds((plans) => {
    const statuses = Object.fromEntries(Object.entries(plans).map(([id, { status }]) => [id, status]));
    const { slots, batches } = scheduleWith(form(plans)[0], statuses);
    const active = slots.filter(({ state }) => state === 'ready' || state === 'executing');
    for (const [a, b] of pairsOf(active)) {
      if (a.state === 'ready' || b.state === 'ready') assert.ok(!clash(plans[a.item.issueId], plans[b.item.issueId]));
    }

    const needsOf = (item) => slots.map((slot) => slot.item).filter(({ id }) => item.needs.includes(id));
    const isDoomed = (item) =>
      item.status === 'pending' && needsOf(item).some((need) => need.status === 'failed' || isDoomed(need));
    for (const { item, state } of slots) {
      assert.equal(state === 'blocked', isDoomed(item));
      assert.equal(batches.flat().includes(item), ['ready', 'waiting', 'executing'].includes(state));
      if (state === 'ready') assert.ok(needsOf(item).every(({ status }) => status === 'completed'));
    }
    assert.ok(active.length > 0 || batches.length === 0, 'work is left, and none of it can start');
  });
});
