import assert from 'node:assert/strict';
import { test } from 'node:test';
import { judgeCi, listed } from '../../../lib/flows/pull/ci.ts';
import { owedSinceDraft, sightPull, withoutEmptySums } from '../../../lib/flows/pull/drafts.ts';
import { quoteFailures } from '../../../lib/flows/pull/evidence.ts';
import { workflowsAt } from '../../../lib/flows/pull/workflows.ts';
import { readChecks } from '../../../lib/github/checks.ts';
import { setUp } from '../../github/setup.ts';
import { addRun } from '../../support/github/actions.ts';

const { sandbox, hub, repo, github } = await setUp();
const oid = repo.tip('main');

function checksAfter(...runs) {
  Object.assign(repo, { runs: [], checks: {} });
  for (const run of runs) addRun(repo, oid, run);
  return readChecks(github, oid);
}

const judged = (checks, given) => judgeCi(checks, { required: [], usual: [], ...given });
const LABELS = { workflow: 'Labels', jobs: { label: 'SUCCESS' } };

test('the newest run of each workflow counts, with or without jobs, and skipping hides no failure', async () => {
  const cancelled = { jobs: { build: 'CANCELLED', 'test (unexpanded)': 'CANCELLED' } };
  const passed = { jobs: { build: 'SUCCESS', 'test (linux)': 'SUCCESS' } };
  const failed = { jobs: { build: 'SUCCESS', 'test (linux)': 'FAILURE' } };
  const cases = [
    ['passed', cancelled, passed],
    ['passed', { ...cancelled, event: 'push' }, passed],
    ['passed', failed, passed],
    ['failed', { ...failed, event: 'push' }, passed],
    ['failed', failed, { jobs: { build: 'SKIPPED', test: 'SKIPPED' } }],
    ['failed', failed, { jobs: { build: 'SUCCESS', test: 'SKIPPED' } }],
    ['cancelled', LABELS, cancelled, { jobs: { build: 'SKIPPED' } }],
    ['pending', cancelled, { jobs: { build: 'SUCCESS' }, status: 'IN_PROGRESS' }],
    ['pending', LABELS, { status: 'QUEUED' }],
    ['unapproved', LABELS, { conclusion: 'ACTION_REQUIRED' }],
    ['failed', LABELS, { conclusion: 'STARTUP_FAILURE' }],
    ['skipped', { jobs: { test: 'SKIPPED' } }],
  ];
  for (const [state, ...runs] of cases)
    assert.equal(judged(await checksAfter(...runs)).state, state, JSON.stringify(runs));
});

test('only a check that the base does not require can be passed over', async () => {
  const checks = await checksAfter(
    { jobs: { test: 'SUCCESS' } },
    { workflow: 'Preview', jobs: { preview: 'FAILURE' } },
  );
  assert.deepEqual(judged(checks, { required: ['test'] }), { state: 'optional', missing: [], optional: ['preview'] });
  assert.deepEqual(judged(checks), { state: 'failed', missing: [], optional: [] });
  const skipping = (given, reported = checks) => judged(reported, { skipsOptional: true, ...given }).state;
  assert.deepEqual(
    [{}, { required: ['test'] }, { required: ['preview'] }, { required: ['e2e'] }, { isRequiredUnknown: true }].map(
      (given) => skipping(given),
    ),
    ['passed', 'passed', 'failed', 'missing', 'failed'],
  );
  assert.equal(skipping({}, await checksAfter({ jobs: { test: 'FAILURE' } })), 'failed');
  assert.equal(
    skipping({ required: ['test'] }, await checksAfter(LABELS, { jobs: { build: 'FAILURE', test: 'SKIPPED' } })),
    'failed',
  );
});

test('jobs that a draft put off are owed after it, unless their workflow ignores drafts', async () => {
  sandbox.write(
    '.github/workflows/ci.yml',
    'name: "CI" # all\njobs:\n  test:\n    uses: ./.github/workflows/test.yml\n  all:\n    if: always()\n    needs: test\n',
  );
  sandbox.write('.github/workflows/test.yml', 'jobs:\n  test:\n    if: github.event.pull_request.draft == false\n');
  sandbox.write(
    '.github/workflows/bump.yml',
    "name: Bump\njobs:\n  bump:\n    if: github.actor == 'dependabot[bot]'\n",
  );
  const workflows = await workflowsAt(sandbox.path('.'), sandbox.commit('Add CI'));
  const states = (checks) => {
    const onDraft = sightPull(undefined, { headOid: oid, isDraft: true }, checks, 1);
    const ready = sightPull(onDraft, { headOid: oid, isDraft: false }, checks, 2);
    assert.equal(ready.at, 2);
    const moments = [
      [onDraft, true],
      [ready, true],
      [ready, false],
    ];
    return moments.map(([sighting, isEarly]) => {
      const counted = withoutEmptySums(checks, { sighting, workflows });
      const owed = owedSinceDraft(listed(counted), { sighting, workflows });
      return judged(counted, { isEarly, isDraft: sighting.isDraft, ...owed }).state;
    });
  };
  const summed = (lint) => checksAfter({ jobs: { lint, test: 'SKIPPED', all: 'FAILURE' } });
  assert.deepEqual(states(await summed('SUCCESS')), ['skipped', 'pending', 'skipped']);
  assert.deepEqual(states(await summed('FAILURE')), ['failed', 'failed', 'failed']);
  assert.deepEqual(states(await checksAfter({ jobs: { lint: 'SUCCESS', test: 'SKIPPED' } })), [
    'skipped',
    'pending',
    'skipped',
  ]);
  assert.deepEqual(states(await checksAfter(LABELS, { workflow: 'Bump', jobs: { bump: 'SKIPPED' } })), [
    'passed',
    'passed',
    'passed',
  ]);
});

test('a log that a matrix repeats is quoted once, and a blocked log host is tried once', async () => {
  const job = (os, node, got, ms) => [
    `test (${os}, ${node})`,
    {
      conclusion: 'FAILURE',
      log: `2026-01-01T00:00:0${ms}.1Z node v${node}.1.0 on ${os}\nexpected 18, got ${got} (${ms}ms)\n##[error]Exit 1\n`,
    },
  ];
  const jobs = Object.fromEntries([job('ubuntu', 18, 20, 3), job('macos', 20, 20, 7), job('windows', 20, 19, 5)]);
  const failed = listed(await checksAfter({ jobs }));
  assert.deepEqual(
    (await quoteFailures(github, failed)).map(({ quoted, same_as }) => same_as ?? /got \d+/.exec(quoted)[0]),
    ['got 20', 'test (ubuntu, 18)', 'got 19'],
  );
  Object.assign(hub, { isStorageBlocked: true, downloads: [] });
  const blocked = await quoteFailures(hub.connect(), failed);
  assert.deepEqual(
    [blocked.map(({ quoted }) => quoted), hub.downloads.length],
    [Array(3).fill('Its log is not available.'), 1],
  );
});
