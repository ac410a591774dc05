import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isStatic, mentions, onlyLooks, programsOf, withScripts } from '../../lib/proof/commands.ts';

test('linters and type checkers are known, and anything else may run tests', () => {
  const known = ['npm run lint', 'pnpm typecheck', 'npx tsc --noEmit', 'uv run ruff check .', 'cd a && cargo clippy'];
  for (const line of known) assert.equal(isStatic(line), true, line);
  for (const line of ['npm test', 'eslint . && mocha', 'make lint test', 'npm run check', 'sh all.sh', ''])
    assert.equal(isStatic(line), false, line);
});

test('a line that only looks at files is told from one that runs them', () => {
  assert.equal(onlyLooks('test -f a.js && grep -q retry a.js'), true);
  assert.equal(onlyLooks('node a.js | grep -q retry'), false);
});

test('a line leads to scripts, their hooks and the scripts that they call', () => {
  const scripts = { pretest: 'tsc', test: 'npm run unit', unit: 'mocha', release: 'npm publish' };
  assert.deepEqual(withScripts(['npm test'], scripts).sort(), ['mocha', 'npm run unit', 'npm test', 'tsc']);
});

test('the programs of a line are its scripts and configuration, not what it looks at', () => {
  assert.deepEqual(programsOf(['sh ./all.sh', 'mocha --config=ci/m.json test/', 'grep -c x a.txt', './check']), [
    'all.sh',
    'ci/m.json',
    'check',
  ]);
});

test('a line mentions a file by a whole ending of its path', () => {
  assert.equal(mentions('pytest tests/test_a.py::test_b', 'api/tests/test_a.py'), true);
  assert.equal(mentions('node a.js', 'test/data.js'), false);
});
