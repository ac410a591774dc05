import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { concernsOf, gradeOf } from '../../lib/proof/grade.ts';
import { rule } from '../../lib/proof/ruling.ts';

const outcomes = fc.constantFrom('passed', 'failed', 'inconclusive', 'not-run');
const casualties = fc.record({
  file: fc.constantFrom('a.test.js', 'b.test.js', 'conftest.py'),
  fate: fc.constantFrom('adapted', 'deleted', 'skipped', 'left-out'),
  output: fc.constant(['not ok']),
  failedBefore: fc.boolean(),
});
const evidences = fc
  .record({
    checks: fc.constantFrom('passed', 'passed', 'failed', 'none'),
    red: outcomes,
    kept: outcomes,
    casualties: fc.array(casualties, { maxLength: 3 }),
  })
  .map((evidence) => (evidence.casualties.length > 0 ? { ...evidence, kept: 'failed' } : evidence));
const kinds = fc.subarray(['not-isolated', 'untouched-task', 'unfinished-task', 'blocked', 'changed-settings']);
const hearings = fc.record({
  mode: fc.constantFrom('enforce', 'report'),
  evidence: evidences,
  concerns: kinds.map((some) => some.map((kind) => ({ kind, files: [], message: kind }))),
});
const acceptance = { why: 'It pinned the bug', by: 'Ada', at: '2026-01-01' };

const holds = (name, ...parts) => test(name, () => fc.assert(fc.property(...parts), { seed: 1, numRuns: 500 }));

holds('only passing checks and a failed red prove anything', evidences, (evidence) => {
  if (gradeOf(evidence) === 'proved') assert.deepEqual([evidence.checks, evidence.red], ['passed', 'failed']);
});

holds('nothing covers for a dropped test', evidences, casualties, (evidence, casualty) => {
  fc.pre(casualty.fate !== 'adapted');
  const all = [...evidence.casualties, { ...casualty, failedBefore: false }];
  assert.equal(gradeOf({ ...evidence, checks: 'passed', casualties: all }), 'weakened');
});

holds('an adapted test is sound exactly beside a real fix', outcomes, casualties, (red, casualty) => {
  const adapted = { ...casualty, fate: 'adapted', failedBefore: false };
  const grade = gradeOf({ checks: 'passed', red, kept: 'failed', casualties: [adapted] });
  assert.equal(grade, red === 'failed' ? 'proved' : 'weakened');
});

holds('what the base fails too changes no grade', evidences, casualties, (evidence, casualty) => {
  const all = [...evidence.casualties, { ...casualty, failedBefore: true }];
  assert.equal(gradeOf({ ...evidence, casualties: all }), gradeOf(evidence));
});

holds('every casualty is named in a concern', evidences, (evidence) => {
  const concerns = concernsOf(evidence);
  for (const { file, failedBefore } of evidence.casualties)
    assert.ok(
      concerns.find(({ kind }) => kind === (failedBefore ? 'failing-base' : 'changed-tests')).files.includes(file),
    );
});

holds('what enforce refuses is never verified under report', hearings, (hearing) => {
  const [enforced, reported] = ['enforce', 'report'].map((mode) => rule({ ...hearing, mode }));
  if (enforced.grade === 'weakened') assert.notEqual(enforced.objections.length, 0);
  if (enforced.objections.length > 0) assert.equal(reported.verified, false);
  for (const objection of reported.objections) assert.ok(enforced.objections.includes(objection));
});

holds('accepting lifts objections, but changes no grade and verifies no failure', hearings, (hearing) => {
  const { grade, objections, verified } = rule({ ...hearing, acceptance });
  assert.deepEqual([grade, objections], [rule(hearing).grade, []]);
  if (hearing.evidence.checks !== 'passed') assert.equal(verified, false);
  if (hearing.concerns.some(({ kind }) => kind === 'not-isolated')) assert.equal(verified, false);
});
