import assert from 'node:assert/strict';
import { test } from 'node:test';
import { judgeCi, sight } from '../../../lib/flows/pull/ci.ts';
import { nextAction } from '../../../lib/flows/pull/next.ts';

const reported = (states) => ({
  kind: 'some',
  checks: Object.entries(states).map(([name, state]) => ({ name, state })),
});
const NONE = { kind: 'none' };

test('CI is green only when all that should report has passed, or the user says that there is none', () => {
  const cases = [
    [NONE, { isEarly: true }, 'pending'],
    [NONE, {}, 'none'],
    [NONE, { hasNoCi: true, isEarly: true }, 'waived'],
    [NONE, { hasNoCi: true, required: ['test'] }, 'missing'],
    [{ kind: 'unreadable' }, { hasNoCi: true }, 'unreadable'],
    [reported({ lint: 'passed' }), { required: ['test'] }, 'missing'],
    [reported({ lint: 'passed' }), { usual: ['test'], isEarly: true }, 'pending'],
    [reported({ lint: 'passed' }), { usual: ['test'] }, 'passed'],
    [reported({ lint: 'passed', test: 'pending' }), {}, 'pending'],
    [reported({ lint: 'failed', test: 'pending' }), { hasNoCi: true }, 'failed'],
  ];
  for (const [checks, given, state] of cases)
    assert.equal(judgeCi(checks, { required: [], usual: [], ...given }).state, state, JSON.stringify([checks, given]));
});

test('a new commit starts the grace period again, and expects the checks of the one before', () => {
  const first = sight(sight(undefined, 'a', NONE, 1), 'a', reported({ test: 'passed' }), 2);
  assert.equal(first.at, 1);
  assert.deepEqual(sight(first, 'b', NONE, 3), { commit: 'b', at: 3, checks: [], expected: ['test'] });
});

function factsWith({ pull, remote, fixes = 0, ...facts }) {
  const green = { state: 'open', isDraft: false, mergeable: 'MERGEABLE', mergeStateStatus: 'CLEAN' };
  return {
    ...{ branch: 'b', base: 'main', remotes: { base: 'origin', push: 'origin' }, sync: 'same', gate: 'go' },
    rounds: { fixes, max_fixes: 5 },
    remote: remote === null ? undefined : { pull: { ...green, ...pull }, ci: 'passed', ...remote },
    ...facts,
  };
}

test('each obstacle has its action, and only their absence gives merge', () => {
  const cases = [
    ['merge', {}],
    ['merge', { fixes: 5 }],
    ['merge', { remote: null, remotes: undefined }],
    ['finish', { isMerged: true, uncommitted: 1 }],
    ['closed', { pull: { state: 'closed' } }],
    ['commit', { uncommitted: 1, remote: { ci: 'failed' } }],
    ['open', { remote: null }],
    ['pull', { sync: 'behind' }],
    ['push', { sync: 'ahead', remote: { ci: 'failed' } }],
    ['gate', { sync: 'ahead', gate: 'not-run' }],
    ['gate', { gate: 'not-run' }],
    ['fix-gate', { gate: 'no-go' }],
    ['fix-findings', { gate: 'no-go', openP0s: 1 }],
    ['resolve-conflicts', { hasConflicts: true, remote: { ci: 'none' } }],
    ['fix-checks', { fixes: 4, gate: 'not-run', remote: { ci: 'failed' } }],
    ['out-of-rounds', { fixes: 5, remote: { ci: 'failed' } }],
    ['answer-threads', { remote: { unanswered: 1, ci: 'pending' } }],
    ['make-changes', { remote: { changes: 'to-make' } }],
    ['request-review', { remote: { changes: 'made' } }],
    ['wait-for-review', { remote: { changes: 'under-review' } }],
    ['wait-for-review', { remote: { answered: 1 } }],
    ['wait-for-review', { remote: { awaitsBots: true } }],
    ['wait-for-review', { pull: { reviewDecision: 'REVIEW_REQUIRED' } }],
    ['wait-for-checks', { remote: { ci: 'pending' } }],
    ['no-checks', { remote: { ci: 'none' } }],
    ['missing-checks', { remote: { ci: 'missing' } }],
    ['unreadable-checks', { remote: { ci: 'unreadable' } }],
    ['wait-for-github', { pull: { mergeable: 'UNKNOWN' } }],
    ['update-branch', { pull: { mergeStateStatus: 'BEHIND' } }],
    ['blocked', { pull: { mergeStateStatus: 'BLOCKED' } }],
    ['ready', { pull: { isDraft: true, reviewDecision: 'REVIEW_REQUIRED' } }],
    ['ready', { proposedAdrs: 1 }],
  ];
  for (const [action, given] of cases) assert.equal(nextAction(factsWith(given)).action, action, JSON.stringify(given));
});

test("a branch's name stays one word in a command", () => {
  assert.equal(nextAction(factsWith({ sync: 'ahead', branch: 'a;b' })).command, "git push origin 'a;b'");
});
