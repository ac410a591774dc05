import assert from 'node:assert/strict';
import { test } from 'node:test';
import { excerptOf, failureLinesIn, filesBlamedIn, hasNewFailure, whatFailed } from '../../lib/proof/output.ts';

test('a passing test and a count are no failures, whatever their words', () => {
  const output = ['  ✔ throws an error', 'ok 2 - fails well', 'not ok 3 - adds', '# fail 1', '1 failed, 2 passed'];
  assert.deepEqual(failureLinesIn(output), ['not ok 3 - adds']);
});

test('a failure is the same at another time, place or position', () => {
  const run = (n) => [`not ok ${n} - adds`, `  ✕ sums (${n} ms)`, `Error: no /tmp/run-${'x'.repeat(n)}/a at 0x${n}f`];
  assert.equal(hasNewFailure(run(1), run(2)), false);
});

test('another row of the same test is a new failure', () => {
  assert.equal(hasNewFailure(['FAILED t.py::test_a[2] - assert 0'], ['FAILED t.py::test_a[1] - assert 0']), true);
});

test('a linter and a coverage threshold are told from a failed test', () => {
  const coverage = 'ERROR: Coverage for lines (98%) does not meet global threshold (100%)';
  assert.equal(whatFailed(['  3:1  error  Unexpected var  no-var', '✖ 1 problem (1 error, 0 warnings)']), 'linter');
  assert.equal(whatFailed(['[warn] Code style issues found in the above file.']), 'linter');
  assert.equal(whatFailed(['# fail 0', coverage]), 'coverage');
  assert.equal(whatFailed(['FAIL Required test coverage of 100% not reached.', '3 passed']), 'coverage');
  assert.equal(whatFailed(['  1 failing', coverage]), 'tests');
  assert.equal(whatFailed([]), 'tests');
});

test('warnings of a linter do not explain a failure', () => {
  assert.equal(whatFailed(['✖ 2 problems (0 errors, 2 warnings)']), 'tests');
});

test('a failure points to files by any ending of their path', () => {
  const files = ['test/a.js', 'test/b.js', 'packages/p/src/c.spec.ts'];
  const output = ['PASS test/b.js', '    at Context.<anonymous> (/room/test/a.js:3:1)', ' FAIL  src/c.spec.ts > adds'];
  assert.deepEqual(filesBlamedIn(output, files), ['test/a.js', 'packages/p/src/c.spec.ts']);
});

test('an excerpt starts at the failure, or is the end', () => {
  assert.deepEqual(excerptOf(['start', 'not ok 1 - a', '  at x', 'got 2', 'end'], 2), ['not ok 1 - a', 'got 2']);
  assert.deepEqual(excerptOf(['a', 'b', 'c'], 2), ['b', 'c']);
});
