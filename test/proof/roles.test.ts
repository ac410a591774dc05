import assert from 'node:assert/strict';
import { test } from 'node:test';
import { roleFinder } from '../../lib/proof/roles.ts';

const ROLES = {
  test: [
    'test/a.js',
    'test.js',
    'packages/a/src/index.spec.ts',
    'src/__tests__/a.ts',
    'src/__snapshots__/a.test.ts.snap',
    'pkg/cart_test.go',
    'test_cart.py',
    'src/CartTest.java',
    'test/fixtures/app/package.json',
  ],
  runner: ['tests/conftest.py', '.mocharc.json', 'packages/a/vitest.config.ts', 'pytest.ini', 'Makefile'],
  manifest: ['package.json', 'packages/a/package.json', 'pyproject.toml', '.npmrc'],
  dependencies: ['pnpm-lock.yaml', 'uv.lock', 'requirements-dev.txt', 'go.mod', 'patches/a.patch'],
  note: ['.github/workflows/test.yml', 'CHANGELOG.md', '.claude/pathways.yml'],
  source: ['src/contest.js', 'src/latest/a.js', 'src/testing.py', 'README.md'],
};

for (const [role, files] of Object.entries(ROLES)) {
  test(`a path tells that a file is of the role ${role}`, () => {
    const roleOf = roleFinder({ tests: [], programs: [] });
    for (const file of files) assert.equal(roleOf(file), role, file);
  });
}

test('what a check runs is a runner, unless it is the product', () => {
  const roleOf = roleFinder({ tests: [], programs: ['all.sh', 'bin/tool.js'] });
  assert.deepEqual(['all.sh', 'install.sh', 'bin/tool.js'].map(roleOf), ['runner', 'source', 'source']);
});

test('the tests setting replaces the usual names, or only takes some out', () => {
  const files = ['checks/a.js', 'src/a.check.js', 'test/a.js', 'spec/api.yml'];
  const rolesWith = (...tests) => files.map(roleFinder({ tests, programs: [] }));
  assert.deepEqual(rolesWith('checks/', '*.check.js'), ['test', 'test', 'source', 'source']);
  assert.deepEqual(rolesWith('!spec/'), ['source', 'source', 'test', 'source']);
});
