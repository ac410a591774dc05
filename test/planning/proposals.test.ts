import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isTelling, proposeSettings } from '../../lib/planning/proposals/proposals.ts';

/** As at a commit, only the telling files can be read. */
const propose = (files, hasVenv = true) =>
  proposeSettings({
    files: Object.keys(files),
    read: (file) => (isTelling(file) ? files[file] : undefined),
    hasVenv,
    isInstalled: () => false,
    included: [],
  });

const EXTRA = '[project]\n[project.optional-dependencies] # more\ntest = ["pytest"]\n';
const UNITTEST = { 'setup.py': '', 'tests/test_a.py': 'import unittest\n' };
const TEST_CASE = 'import unittest\n\nclass A(unittest.TestCase): pass\n';

const CHECKS: [name: string, files: object, check: string][] = [
  ['pip', { 'pyproject.toml': EXTRA }, 'pytest'],
  ['unittest', UNITTEST, 'python3 -m unittest discover -s tests'],
  ['tests at the top', { 'setup.py': '', 'test_spec.py': TEST_CASE }, 'python3 -m unittest'],
  ['test functions at the top', { 'setup.py': '', 'test_a.py': 'def test_a(): pass\n' }, 'pytest'],
  [
    'tests inside the package',
    { 'setup.py': '', 'app/__init__.py': '', 'app/tests/__init__.py': '', 'app/tests/test_a.py': TEST_CASE },
    'python3 -m unittest',
  ],
  ['plain test functions', { 'setup.py': '', 'tests/unit/test_a.py': 'def test_a(): pass\n' }, 'pytest'],
  ['code that is no package', { 'requirements.txt': 'pytest', 'tests/test_a.py': '' }, 'python3 -m pytest'],
  [
    'uv with a dev group',
    { 'uv.lock': '', 'pyproject.toml': '[dependency-groups]\ndev = ["pytest"]' },
    'uv run pytest',
  ],
  [
    'uv with an extra',
    { 'uv.lock': '', 'pyproject.toml': EXTRA.replaceAll('\n', '\r\n') },
    'uv run --extra test pytest',
  ],
  [
    'a uv workspace',
    { 'uv.lock': '', 'pyproject.toml': '[tool.uv.workspace]\n[tool.pytest]' },
    'uv run --all-packages pytest',
  ],
  ['Cargo', { 'Cargo.toml': '[package]' }, 'cargo test'],
  ['a Cargo workspace', { 'Cargo.toml': '\uFEFF[workspace]' }, 'cargo test --workspace'],
  ['Go', { 'go.mod': '' }, 'go test ./...'],
  [
    'a Go workspace',
    { 'go.work': 'use (\n\t. // top\n\tapi\n\t"./my cli/"\n\t../other\n)\nuse ./b\nreplace x => ./fork\n' },
    "go test ./... ./api/... './my cli/...' ./b/...",
  ],
];

for (const [name, files, check] of CHECKS)
  test(`the check for ${name}`, () => assert.deepEqual(propose(files), { checks: [check], setup: [], copy: [] }));

test('pip without a virtualenv makes one, again whenever a file of requirements changes', () => {
  const { setup } = propose({ 'pyproject.toml': EXTRA, 'requirements.txt': '', 'requirements/db.txt': '' }, false);
  const install = ".venv/bin/pip install -e '.[test]' -r requirements.txt pytest";
  assert.deepEqual(setup, [
    {
      run: `[ -n "$VIRTUAL_ENV" ] || { python3 -m venv .venv && ${install}; }`,
      inputs: ['pyproject.toml', 'requirements.txt', 'requirements/db.txt'],
    },
  ]);
});

test('Poetry installs what the tests need', () => {
  assert.deepEqual(propose({ 'pyproject.toml': EXTRA, 'poetry.lock': '' }), {
    checks: ['poetry run pytest'],
    setup: [{ run: 'poetry install --extras test', inputs: ['pyproject.toml', 'poetry.lock'] }],
    copy: [],
  });
});

test('no check is proposed that would find no test, and pass', () => {
  assert.deepEqual(propose({ 'setup.py': '', 'test.py': 'model.evaluate()\n' }).checks, []);
  assert.deepEqual(propose({ 'setup.py': '', 'tools/test_a.py': TEST_CASE }).checks, []);
});

test('a pnpm-workspace.yaml that holds only settings makes no workspace', () => {
  const manifest = {
    main: './dist/index.js',
    scripts: { test: 'jest', build: 'tsc' },
    devDependencies: { jest: '30' },
  };
  const builds = (yaml) =>
    propose({ 'package.json': JSON.stringify(manifest), 'pnpm-workspace.yaml': yaml }).setup.includes('pnpm run build');
  assert.equal(builds('onlyBuiltDependencies:\n  - esbuild\n'), false);
  assert.equal(builds('onlyBuiltDependencies: []\npackages:\n  - lib/*\n'), true);
  assert.equal(builds('# every folder\n'), true);
});
