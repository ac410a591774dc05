import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { inStyleOf } from '../../lib/planning/commit-style.ts';
import { mayClaim, resumeTime, shareOf } from '../../lib/planning/queue/patience.ts';
import { afterFailure, afterPass, nextBatch, trainOf } from '../../lib/planning/queue/train.ts';

/** Plays a train to its end. `flakes` holds the numbers of the runs that fail for no reason. */
function play(cars, flakes = new Set()) {
  const played = { landed: [], blamed: [], runs: 0 };
  for (let train = trainOf(cars); train.waiting.length > 0; played.runs++) {
    const batch = nextBatch(train, ({ isLoner }) => isLoner);
    assert.ok(batch.length === 1 || !batch.some(({ isLoner }) => isLoner));
    if (batch.some(({ isBad }) => isBad) || flakes.has(played.runs)) {
      const next = afterFailure(train, batch.length);
      if (next.culprit) played.blamed.push(next.culprit);
      train = next.train;
    } else {
      played.landed.push(...batch);
      train = afterPass(train, batch.length);
    }
  }
  return played;
}

const rarely = fc.nat(5).map((n) => n === 0);
const cars = fc.array(fc.record({ isBad: rarely, isLoner: rarely }), { minLength: 1, maxLength: 40 });

test('the sound cars land in their order, and exactly the bad ones are blamed, whichever one run flakes', () => {
  fc.assert(
    fc.property(cars, fc.nat(30), (all, flake) => {
      const { landed, blamed } = play(all, new Set([flake]));
      const indexes = (some) => some.map((car) => all.indexOf(car));
      assert.deepEqual(indexes(landed), indexes(all.filter(({ isBad }) => !isBad)));
      assert.deepEqual(indexes(blamed), indexes(all.filter(({ isBad }) => isBad)));
    }),
    { seed: 12, numRuns: 1000 },
  );
});

test('sixteen sound cars take one run, and with one bad one at most seven', () => {
  const withBad = (bad) => Array.from({ length: 16 }, (_, index) => ({ isBad: index === bad }));
  assert.equal(play(withBad(-1)).runs, 1);
  assert.equal(Math.max(...Array.from({ length: 16 }, (_, bad) => play(withBad(bad)).runs)), 7);
});

test('a run waits for a reset, backs off without one, and stops where waiting cannot help', () => {
  const at = (trouble, waits = 0) => resumeTime({ message: '', ...trouble }, waits, 1000);
  assert.equal(at({ kind: 'limit', resetAt: 5000 }), 6000);
  assert.deepEqual(
    [0, 1, 9, 28].map((waits) => at({ kind: 'rate' }, waits)),
    [11_000, 31_000, 901_000, undefined],
  );
  for (const trouble of [{ kind: 'credit' }, { kind: 'signed-out' }, { kind: 'limit', resetAt: 3 * 86_400_000 }])
    assert.equal(at(trouble), undefined);
});

test('only the first wave is claimed until the base answers, and on a red one an item at a time', () => {
  const load = { parallel: 3, busy: 0, inFlight: 3, claimedSoFar: 3 };
  assert.deepEqual(
    ['unknown', 'green', 'red'].map((base) => mayClaim({ ...load, base })),
    [false, true, false],
  );
  assert.equal(mayClaim({ ...load, inFlight: 0, base: 'red' }), true);
});

test('shares never add up to more than the budget', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 500 }), fc.array(fc.nat(8), { maxLength: 20 }), (budget, takers) => {
      const given = takers.reduce((committed, count) => committed + (shareOf(budget, committed, count) ?? 0), 0);
      assert.ok(given <= budget + 1e-9);
    }),
    { seed: 12 },
  );
});

test("a title takes a type only where the repository's commits have one", () => {
  const usual = ['fix(ui): a', 'feat: b', 'chore!: c'];
  assert.equal(inStyleOf(usual, 'Land 2 items', ['test: x', 'fix: y']), 'fix: land 2 items');
  assert.equal(inStyleOf(usual, 'API keys', []), 'chore: API keys');
  assert.equal(inStyleOf(['Add a', 'fix: b'], 'Land 2 items', []), 'Land 2 items');
});
